package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"
)

const gripWidth = 7

// split is two panes side by side, parted by a hairline that can be dragged.
// It is the line's widget, and the layout of root.
type split struct {
	widget.BaseWidget
	root        *fyne.Container
	left, right fyne.CanvasObject
	// share points at the left pane's part of the width, which a drag changes.
	share *float64
}

func newSplit(left, right fyne.CanvasObject, share *float64) *split {
	s := &split{left: left, right: right, share: share}
	s.ExtendBaseWidget(s)
	s.root = container.New(splitLayout{s}, left, right, s)
	return s
}

func (s *split) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(inset(0, (gripWidth-1)/2, widget.NewSeparator()))
}

func (s *split) Cursor() desktop.Cursor { return desktop.HResizeCursor }

func (s *split) Dragged(e *fyne.DragEvent) {
	width := s.root.Size().Width
	*s.share = float64(s.fit(s.Position().X+e.Position.X, width) / width)
	s.root.Layout.Layout(nil, s.root.Size())
}

func (s *split) DragEnd() {}

// fit returns the position nearest to x at which both panes have room.
func (s *split) fit(x, width float32) float32 {
	return max(min(x, width-s.right.MinSize().Width), s.left.MinSize().Width)
}

type splitLayout struct{ split *split }

func (l splitLayout) MinSize([]fyne.CanvasObject) fyne.Size {
	left, right := l.split.left.MinSize(), l.split.right.MinSize()
	return fyne.NewSize(left.Width+right.Width, max(left.Height, right.Height))
}

func (l splitLayout) Layout(_ []fyne.CanvasObject, size fyne.Size) {
	s := l.split
	x := float32(int(s.fit(float32(*s.share)*size.Width, size.Width)))
	place(s.left, 0, 0, x, size.Height)
	place(s.right, x, 0, size.Width-x, size.Height)
	place(s, x-(gripWidth-1)/2, 0, gripWidth, size.Height)
}
