package ui

import "fyne.io/fyne/v2"

// exportItems is the top of the Export menu.
func (d *desk) exportItems() []*fyne.MenuItem { return nil }

// pulseItems is the Pulse menu.
func (d *desk) pulseItems() []*fyne.MenuItem {
	return []*fyne.MenuItem{{Label: "Import…", Disabled: true}}
}
