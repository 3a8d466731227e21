package figure

import (
	"image"
	"io"

	"gonum.org/v1/gonum/spatial/r2"

	"qocdesk/internal/formula"
	"qocdesk/internal/paint"
)

// Formula is a typeset formula, centred in its picture and made smaller if it does not fit.
type Formula struct {
	Box     *formula.Box
	Palette *Palette
}

const formulaSize, formulaMargin = 16, 0.5 // the margin is in units of the size

// At returns the formula, which has no cursor.
func (f *Formula) At(float64) Figure { return f }

func (f *Formula) extent() r2.Vec {
	return r2.Vec{X: f.Box.Width + 2*formulaMargin, Y: f.Box.Ascent + f.Box.Descent + 2*formulaMargin}
}

// Height returns the height that the formula needs in a picture of a width.
func (f *Formula) Height(width, scale float64) float64 {
	return f.extent().Y * min(formulaSize*scale, width/f.extent().X)
}

func (f *Formula) paint(canvas paint.Canvas, size image.Point, scale float64) {
	room := r2.Vec{X: float64(size.X), Y: float64(size.Y)}
	canvas.Rect(r2.Box{Max: room}, f.Palette.Background)
	canvas.Rect(r2.Box{Max: room}, paint.Faded(f.Palette.Family, 0.12))
	em := min(f.Height(room.X, scale), room.Y) / f.extent().Y
	f.Box.Draw(canvas, r2.Vec{X: (room.X - em*f.Box.Width) / 2, Y: (room.Y + em*(f.Box.Ascent-f.Box.Descent)) / 2}, em, f.Palette.Ink)
}

func (f *Formula) draw(r *Renderer, size image.Point, scale float64) *image.RGBA {
	r.raster.Resize(size)
	f.paint(&r.raster, size, scale)
	return r.raster.Image
}

func (f *Formula) writeVector(w io.Writer, format Format, size image.Point, scale float64) error {
	doc := format.document(size, "")
	f.paint(doc, size, scale)
	return doc.Finish(w)
}
