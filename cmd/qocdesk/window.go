//go:build cgo && !ci

package main

import "qocdesk/ui"

var window = ui.Run
