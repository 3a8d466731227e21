package render3d

import (
	"image"
	"image/color"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
)

// Surface colours the sphere by direction.
type Surface struct{}

// NewSurface samples a colouring of the unit sphere.
func NewSurface(int, func(r3.Vec) color.NRGBA) *Surface { return &Surface{} }

// Hit is a point of a curve.
type Hit struct{ ID, Point int }

// Nearest returns the pickable curve nearest to a position.
func (s *Scene) Nearest(Camera, r2.Vec, image.Point, float64) (Hit, bool) { return Hit{}, false }
