//go:build !cgo || ci

package ui

import "errors"

// Run reports that this build has no window.
func Run(string) error {
	return errors.New("this build of qocdesk has no window: build it with cgo and without the ci tag, as `make run` does")
}
