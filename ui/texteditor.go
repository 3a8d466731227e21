package ui

import (
	"errors"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"qocdesk/problems"
)

// onEditText shows the problem as its file, for copying or for changing many keys at once.
func (d *desk) onEditText() {
	file := d.bench.Problem().Text()
	if len(file) > 5*longestText {
		d.showError(errors.New("this problem is too long to edit here: save it, and open the file in a text editor"))
		return
	}
	text := newEntry(d)
	text.MultiLine, text.Wrapping, text.TextStyle.Monospace = true, fyne.TextWrapOff, true
	text.SetText(file)
	fault := hint("")
	fault.Importance = widget.DangerImportance
	var m *modal
	apply := primaryButton("Apply", func() {
		parsed, err := problems.Parse([]byte(text.Text))
		if err != nil {
			fault.SetText(firstLine(err.Error()))
			return
		}
		m.Hide()
		d.bench.Edit(func(p *problems.Problem) { *p = *parsed })
	})
	m = d.showDialog("The problem as text", "Cancel", container.NewBorder(nil, fault, nil, nil, text), fyne.NewSize(720, 640), apply)
}
