package ui

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

const (
	messageWidth = 460
	buttonWidth  = 84
)

// modal is a dialog in the window. Escape closes it.
type modal struct {
	d     *desk
	popUp *widget.PopUp
	// onClosed, if set, is called once, however the dialog is closed.
	onClosed func()
}

// showDialog opens a dialog of a size, or as near as fits the window. A height of 0 fits
// the content. A Cancel or Close button with the label dismiss comes before the other
// buttons, which close the dialog only if they call its Hide.
func (d *desk) showDialog(title, dismiss string, content fyne.CanvasObject, size fyne.Size, buttons ...*widget.Button) *modal {
	m := &modal{d: d}
	row := container.NewHBox(layout.NewSpacer())
	for _, button := range append([]*widget.Button{widget.NewButton(dismiss, m.Hide)}, buttons...) {
		row.Add(container.NewStack(withWidth(buttonWidth, layout.NewSpacer()), button))
	}
	top := heading(title)
	top.SizeName = theme.SizeNameSubHeadingText
	body := inset(6, 10, container.NewBorder(top, inset(4, 3, row), nil, nil, content))
	m.popUp = widget.NewModalPopUp(body, d.window.Canvas())
	m.popUp.Show()
	// Wrapped text knows its height only once it has its width.
	size = size.Min(d.window.Canvas().Size().SubtractWidthHeight(32, 24))
	m.popUp.Resize(size)
	m.popUp.Resize(size.Max(m.popUp.MinSize()))
	m.popUp.Refresh()
	d.dialogs = append(d.dialogs, m)
	return m
}

// Hide closes the dialog.
func (m *modal) Hide() {
	k := slices.Index(m.d.dialogs, m)
	if k < 0 {
		return
	}
	// Fyne closes whatever lies above an overlay along with it.
	closed := slices.Clone(m.d.dialogs[k:])
	m.d.dialogs = m.d.dialogs[:k]
	for _, above := range slices.Backward(closed) {
		above.popUp.Hide()
		if above.onClosed != nil {
			above.onClosed()
		}
	}
}

// choice is one answer to a question.
type choice struct {
	label  string
	action func()
}

// ask shows a message with answers, of which the last is the usual one. Each closes the dialog.
func (d *desk) ask(title, message, dismiss string, choices ...choice) *modal {
	var m *modal
	buttons := make([]*widget.Button, len(choices))
	for k, c := range choices {
		buttons[k] = widget.NewButton(c.label, func() {
			m.Hide()
			c.action()
		})
		if k == len(choices)-1 {
			buttons[k].Importance = widget.HighImportance
		}
	}
	text := paragraph(message)
	scroll := container.NewVScroll(text)
	scroll.SetMinSize(fyne.NewSize(0, min(heightAt(messageWidth-48, text)+8, 320)))
	m = d.showDialog(title, dismiss, scroll, fyne.NewSize(messageWidth, 0), buttons...)
	return m
}

// showError tells the user what went wrong.
func (d *desk) showError(err error) { d.ask("That did not work", sentence(err.Error()), "Close") }

// tell shows a passing note in the status bar.
func (d *desk) tell(note string) { d.status.tell(note) }
