// Package render3d draws curves, markers and labels on and in a translucent unit
// sphere, in software, as pixels or as vector paths.
//
// Positions in a picture are in pixels from its top left corner. Widths and sizes
// are in units that a scale turns into pixels: 1 on an ordinary screen, 2 on a dense one.
package render3d

import (
	"image"
	"math"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
)

const (
	minZoom, maxZoom = 0.4, 12
	// fill is the sphere's radius over the picture's shorter side. It leaves room for the axes' labels.
	fill = 0.385
	// mapFill is a flat map's half-height over the picture's width.
	mapFill = 0.225

	homeAzimuth, homeElevation = 0.55, 0.33
)

// Camera is an orthographic view of the sphere. The zero Camera is the home view:
// z points up, x towards the viewer and to the left, and y to the right.
type Camera struct {
	turn quat.Number // from the world to the view, whose z points at the viewer
	zoom float64
	flat bool
}

// LookFrom returns the camera, with z up, at an azimuth from x towards y and an
// elevation above the equator, both in radians.
func LookFrom(azimuth, elevation float64) Camera {
	spin := quat.Number(r3.NewRotation(-azimuth-math.Pi/2, r3.Vec{Z: 1}))
	tilt := quat.Number(r3.NewRotation(elevation-math.Pi/2, r3.Vec{X: 1}))
	return Camera{turn: quat.Mul(tilt, spin), zoom: 1}
}

func (c Camera) orHome() Camera {
	if c.zoom == 0 {
		return LookFrom(homeAzimuth, homeElevation).Flattened(c.flat)
	}
	return c
}

// Flattened returns the camera showing the globe, or a flat map of both its sides. The map is
// Hammer's equal-area projection, with z up and the viewer's meridian in the middle.
func (c Camera) Flattened(flat bool) Camera {
	c.flat = flat
	return c
}

// Flat reports whether the camera shows a flat map.
func (c Camera) Flat() bool { return c.flat }

// Angles returns the azimuth and elevation of the viewer, and the roll about the
// line of sight, such that LookFrom(azimuth, elevation).Rolled(roll) has the same view.
func (c Camera) Angles() (azimuth, elevation, roll float64) {
	c = c.orHome()
	eye := r3.Rotation(quat.Conj(c.turn)).Rotate(r3.Vec{Z: 1})
	azimuth, elevation = math.Atan2(eye.Y, eye.X), math.Atan2(eye.Z, math.Hypot(eye.X, eye.Y))
	rest := quat.Mul(c.turn, quat.Conj(LookFrom(azimuth, elevation).turn))
	return azimuth, elevation, math.Remainder(2*math.Atan2(rest.Kmag, rest.Real), 2*math.Pi)
}

// Rolled returns the camera with the picture turned anticlockwise by an angle.
func (c Camera) Rolled(angle float64) Camera {
	return c.turned(quat.Number(r3.NewRotation(angle, r3.Vec{Z: 1})))
}

func (c Camera) turned(by quat.Number) Camera {
	c = c.orHome()
	turn := quat.Mul(by, c.turn)
	if norm := quat.Abs(turn); norm > 0 { // false for NaN too
		c.turn = quat.Scale(1/norm, turn)
	}
	return c
}

// Zoom returns the magnification, which is 1 in the home view.
func (c Camera) Zoom() float64 { return c.orHome().zoom }

// Zoomed returns the camera magnified by a factor, as far as is useful.
func (c Camera) Zoomed(factor float64) Camera {
	c = c.orHome()
	if factor > 0 {
		c.zoom = min(max(c.zoom*factor, minZoom), maxZoom)
	}
	return c
}

// Dragged returns the camera after the pointer has moved between two positions in a
// picture of the given size. It is an arcball: the point that was grabbed follows the pointer.
func (c Camera) Dragged(from, to r2.Vec, size image.Point) Camera {
	v := c.view(size)
	if c.flat {
		azimuth, elevation, _ := c.Angles()
		return LookFrom(azimuth-math.Pi/2*(to.X-from.X)/v.radius, elevation).Zoomed(c.Zoom()).Flattened(true)
	}
	a, b := v.ball(from), v.ball(to)
	axis := r3.Cross(a, b)
	return c.turned(quat.Number{Real: 1 + r3.Dot(a, b), Imag: axis.X, Jmag: axis.Y, Kmag: axis.Z})
}

// Toward returns the camera a fraction of the shortest way from c to another.
func (c Camera) Toward(other Camera, fraction float64) Camera {
	c, other = c.orHome(), other.orHome()
	step := quat.Mul(other.turn, quat.Conj(c.turn))
	if step.Real < 0 {
		step = quat.Scale(-1, step)
	}
	return c.turned(quat.PowReal(step, fraction)).Zoomed(math.Pow(other.zoom/c.zoom, fraction)).Flattened(other.flat)
}

// Project returns where a point appears in a picture of the given size, and its depth:
// 1 for the point of the sphere nearest to the viewer, and −1 for the farthest. All of a flat map has the depth 1.
func (c Camera) Project(p r3.Vec, size image.Point) (at r2.Vec, depth float64) {
	v := c.view(size)
	return v.project(p)
}

// Pick returns the point of the sphere's near side at a position in a picture of the
// given size. Outside the sphere it returns the nearest point of the outline, and false.
func (c Camera) Pick(at r2.Vec, size image.Point) (r3.Vec, bool) {
	v := c.view(size)
	x, y := v.disc(at)
	if r := math.Hypot(x, y); r > 1 {
		return v.lift(x/r, y/r), false
	}
	return v.lift(x, y), true
}
