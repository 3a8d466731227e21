package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"qocdesk/problems"
)

// onGallery offers the examples.
func (d *desk) onGallery() {
	var items []*fyne.MenuItem
	for _, example := range problems.Examples() {
		items = append(items, fyne.NewMenuItem(example.Title, func() { d.open("example:" + example.Name) }))
	}
	widget.ShowPopUpMenuAtPosition(fyne.NewMenu("", items...), d.window.Canvas(), fyne.NewPos(80, 70))
}

// lessonItems is the Present menu.
func (d *desk) lessonItems() []*fyne.MenuItem {
	return []*fyne.MenuItem{{Label: "Lessons", Disabled: true}}
}

// exportFigure saves what a view shows. The name is "sphere" or that of a plot.
func (d *desk) exportFigure(name string, view *figureView) {}
