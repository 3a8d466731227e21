package ui

import (
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"qocdesk/internal/workbench"
	"qocdesk/solve"
)

// stalePause is how long a result may be stale unmarked. A quick solve replaces it
// sooner, so that the views do not flicker while a slider moves.
const stalePause = 350 * time.Millisecond

// staleMark calls show once the result has been stale for a moment, and again when that ends.
func (d *desk) staleMark(show func(stale bool)) {
	var waiting *time.Timer
	d.bench.On(workbench.Progressed, func() {
		switch {
		case !d.bench.Stale():
			show(false)
		case waiting == nil:
			result := d.bench.Result()
			waiting = time.AfterFunc(stalePause, func() {
				d.post(func() {
					waiting = nil
					show(d.bench.Stale() && (d.bench.Result() == result || !d.bench.Activity().Busy))
				})
			})
		}
	})
}

// newVeil returns a sheet that greys out what lies under it while the result is stale.
func newVeil(d *desk) fyne.CanvasObject {
	veil := newSwatch(colorVeil, 0)
	veil.Hide()
	d.staleMark(func(stale bool) { setVisible(veil, stale) })
	return veil
}

// notice lies over the sphere, and says why what it shows is not the optimum of the forms.
type notice struct {
	d      *desk
	root   fyne.CanvasObject
	banner fyne.CanvasObject
	text   *widget.Label
	stale  bool
}

func newNotice(d *desk) *notice {
	n := &notice{d: d, text: paragraph("")}
	n.banner = inset(2, 12, card(colorAlert, n.text))
	n.banner.Hide()
	n.root = container.NewStack(newVeil(d), container.NewVBox(n.banner))
	d.staleMark(func(stale bool) {
		n.stale = stale
		n.update()
	})
	d.bench.On(workbench.Progressed, n.update)
	return n
}

func (n *notice) update() {
	if text := n.message(); text != n.text.Text {
		n.text.SetText(text)
		setVisible(n.banner, text != "")
		n.root.Refresh()
	}
}

func (n *notice) message() string {
	activity, result := n.d.bench.Activity(), n.d.bench.Result()
	switch {
	case activity.Refusal != nil:
		return sentence(activity.Refusal.Error())
	case n.stale && len(n.d.bench.Faults()) > 0:
		return "Out of date: the forms have a mistake. This is the last result."
	case n.stale && activity.Busy:
		return "Out of date: solving the changed problem…"
	case n.stale:
		return "Out of date: the problem has changed. Press Solve."
	case result == nil || activity.Busy || result.Status == solve.Solved:
		return ""
	}
	return sentence(result.Message)
}
