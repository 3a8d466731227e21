package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
)

// denseGap lets lines of text share their padding.
const denseGap = -7

// stack puts objects below one another, a gap apart.
func stack(gap float32, objects ...fyne.CanvasObject) *fyne.Container {
	return container.New(layout.NewCustomPaddedVBoxLayout(gap), objects...)
}

// inset surrounds an object with margins.
func inset(vertical, horizontal float32, object fyne.CanvasObject) *fyne.Container {
	return container.New(layout.NewCustomPaddedLayout(vertical, vertical, horizontal, horizontal), object)
}

// between gives the middle object the width that the other two, which may be nil, leave over.
func between(left, middle, right fyne.CanvasObject) *fyne.Container {
	return container.NewBorder(nil, nil, left, right, middle)
}

// frame is a border layout without gaps. Any edge may be nil.
func frame(top, bottom, left, middle fyne.CanvasObject) *fyne.Container {
	l := frameLayout{top, bottom, left, middle}
	c := container.New(l, middle)
	for _, edge := range []fyne.CanvasObject{left, top, bottom} {
		if edge != nil {
			c.Objects = append(c.Objects, edge)
		}
	}
	return c
}

type frameLayout struct{ top, bottom, left, middle fyne.CanvasObject }

func minSize(o fyne.CanvasObject) fyne.Size {
	if o == nil || !o.Visible() {
		return fyne.Size{}
	}
	return o.MinSize()
}

func place(o fyne.CanvasObject, x, y, width, height float32) {
	if o != nil {
		o.Move(fyne.NewPos(x, y))
		o.Resize(fyne.NewSize(width, height))
	}
}

func (l frameLayout) MinSize([]fyne.CanvasObject) fyne.Size {
	top, bottom, left, middle := minSize(l.top), minSize(l.bottom), minSize(l.left), minSize(l.middle)
	return fyne.NewSize(max(top.Width, bottom.Width, left.Width+middle.Width),
		top.Height+bottom.Height+max(left.Height, middle.Height))
}

func (l frameLayout) Layout(_ []fyne.CanvasObject, size fyne.Size) {
	top, bottom, left := minSize(l.top).Height, minSize(l.bottom).Height, minSize(l.left).Width
	place(l.top, 0, 0, size.Width, top)
	place(l.bottom, 0, size.Height-bottom, size.Width, bottom)
	place(l.left, 0, top, left, size.Height-top-bottom)
	place(l.middle, left, top, size.Width-left, size.Height-top-bottom)
}

// withWidth makes an object ask for a fixed width, whatever it holds.
func withWidth(width float32, object fyne.CanvasObject) *fyne.Container {
	return container.New(widthLayout(width), object)
}

type widthLayout float32

func (l widthLayout) MinSize(objects []fyne.CanvasObject) fyne.Size {
	return fyne.NewSize(float32(l), minSize(objects[0]).Height)
}

func (widthLayout) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	place(objects[0], 0, 0, size.Width, size.Height)
}

// heightAt returns the height of wrapped text at a width.
func heightAt(width float32, text fyne.CanvasObject) float32 {
	text.Resize(fyne.NewSize(width, text.MinSize().Height))
	return text.MinSize().Height
}

// setVisible shows or hides an object, and does nothing if it is so already.
func setVisible(object fyne.CanvasObject, visible bool) {
	switch {
	case visible == object.Visible():
	case visible:
		object.Show()
	default:
		object.Hide()
	}
}

// setEnabled enables or disables a widget, and does nothing if it is so already.
func setEnabled(w fyne.Disableable, enabled bool) {
	switch {
	case enabled != w.Disabled():
	case enabled:
		w.Enable()
	default:
		w.Disable()
	}
}

// replace gives a container new contents.
func replace(c *fyne.Container, objects ...fyne.CanvasObject) {
	c.Objects = objects
	c.Refresh()
}
