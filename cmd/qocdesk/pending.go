package main

import "qocdesk/internal/cli"

var pendingWindow cli.Window
