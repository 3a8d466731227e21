package figure

import (
	"errors"
	"image"
	"image/color"
	"io"

	"gonum.org/v1/gonum/spatial/r2"

	"qocdesk/render3d"
)

// Palette holds the colours of one theme.
type Palette struct{ render3d.Theme }

// Light is the palette for a light theme.
func Light() *Palette { return &Palette{render3d.Theme{Background: color.NRGBA{255, 255, 255, 255}}} }

// Dark is the palette for a dark theme.
func Dark() *Palette { return &Palette{} }

// Figure is a Globe or a Plot.
type Figure interface{ At(t float64) Figure }

// Globe is a scene and its camera.
type Globe struct {
	Scene  render3d.Scene
	Camera render3d.Camera
}

// At returns the figure with its cursor at a time.
func (g *Globe) At(float64) Figure { return g }

// Plot is a graph.
type Plot struct{ Title string }

// At returns the figure with its cursor at a time.
func (p *Plot) At(float64) Figure { return p }

// WriteCSV writes the plot's data.
func (p *Plot) WriteCSV(io.Writer) error { return errors.ErrUnsupported }

// Globe draws the content on the sphere.
func (c *Content) Globe(*Palette) *Globe { return &Globe{} }

// PlotView is a named way to plot content.
type PlotView struct {
	Name, Title string
	Timed       bool
	Build       func(*Content, *Palette) (*Plot, error)
}

// PlotViews lists the plots.
func PlotViews() []PlotView {
	build := func(*Content, *Palette) (*Plot, error) { return &Plot{}, nil }
	return []PlotView{{"controls", "Controls", true, build}, {"state", "State", true, build}, {"switching", "Switching function", true, build}}
}

// Message is a plot that only says something.
func Message(text string, _ *Palette) *Plot { return &Plot{Title: text} }

// Renderer draws figures.
type Renderer struct{}

// Draw draws a figure.
func (r *Renderer) Draw(_ Figure, size image.Point, _ float64) *image.RGBA {
	return image.NewRGBA(image.Rectangle{Max: size})
}

// DataAt returns the coordinates at a pixel of the plot drawn last.
func (r *Renderer) DataAt(r2.Vec) (r2.Vec, bool) { return r2.Vec{}, false }
