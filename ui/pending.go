package ui

import (
	"fyne.io/fyne/v2"

	"qocdesk/internal/workbench"
)

func newOperatorEditor(f *form, name string, field workbench.Field, of unit, _ ...fyne.CanvasObject) fyne.CanvasObject {
	return f.text(name, field, "", of)
}

func fieldHelp(key string) string { return key }
func (d *desk) templateItems() []*fyne.MenuItem {
	return []*fyne.MenuItem{{Label: "Qubit", Disabled: true}}
}
func (d *desk) onHelp()           {}
func (d *desk) onExpressionHelp() {}
func (d *desk) onAbout()          {}
