package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"
)

const helpWidth = 340

// helpLabel is the name of a field. It lights up under the pointer, and a click explains the field.
type helpLabel struct {
	widget.Label
	key string
}

func newHelpLabel(name, key string) *helpLabel {
	l := &helpLabel{key: key}
	l.Text, l.Truncation = name, fyne.TextTruncateEllipsis
	l.ExtendBaseWidget(l)
	return l
}

func (l *helpLabel) setName(name string) { setText(&l.Label, name) }

func (l *helpLabel) Tapped(*fyne.PointEvent) {
	text := markdown(fieldHelp(l.key))
	popUp := widget.NewPopUp(inset(3, 3, text), fyne.CurrentApp().Driver().CanvasForObject(l))
	text.Resize(fyne.NewSize(helpWidth-12, 0))
	popUp.Resize(fyne.NewSize(helpWidth, popUp.MinSize().Height))
	popUp.ShowAtRelativePosition(fyne.NewPos(0, l.MinSize().Height), l)
}

func (l *helpLabel) Cursor() desktop.Cursor { return desktop.PointerCursor }

func (l *helpLabel) MouseIn(*desktop.MouseEvent) { l.light(widget.HighImportance) }

func (l *helpLabel) MouseMoved(*desktop.MouseEvent) {}

func (l *helpLabel) MouseOut() { l.light(widget.MediumImportance) }

func (l *helpLabel) light(importance widget.Importance) {
	l.Importance = importance
	l.Refresh()
}
