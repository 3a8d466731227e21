package render3d

import (
	"image"
	"math"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
)

// view is a camera fitted to a picture.
type view struct {
	right, up, eye r3.Vec
	frame
}

// frame is where the sphere lies in a picture, whichever way it is turned.
type frame struct {
	size   image.Point
	centre r2.Vec
	radius float64 // half the height
	flat   bool
}

func (c Camera) view(size image.Point) view {
	c = c.orHome()
	size = image.Pt(max(size.X, 1), max(size.Y, 1))
	f := frame{size: size, centre: r2.Vec{X: float64(size.X) / 2, Y: float64(size.Y) / 2}, flat: c.flat}
	f.radius = c.zoom * fill * float64(min(size.X, size.Y))
	if c.flat {
		f.radius = c.zoom * min(mapFill*float64(size.X), fill*float64(size.Y))
		azimuth, _, _ := c.Angles()
		c = LookFrom(azimuth, 0)
	}
	back := r3.Rotation(quat.Conj(c.turn))
	return view{right: back.Rotate(r3.Vec{X: 1}), up: back.Rotate(r3.Vec{Y: 1}), eye: back.Rotate(r3.Vec{Z: 1}), frame: f}
}

// halfWidth is the outline's longer half-axis.
func (f *frame) halfWidth() float64 {
	if f.flat {
		return 2 * f.radius
	}
	return f.radius
}

// disc returns a position in coordinates that make the outline the unit circle, with y up.
func (f *frame) disc(at r2.Vec) (x, y float64) {
	return (at.X - f.centre.X) / f.halfWidth(), (f.centre.Y - at.Y) / f.radius
}

func (v *view) project(p r3.Vec) (at r2.Vec, depth float64) {
	x, y, z := r3.Dot(p, v.right), r3.Dot(p, v.up), r3.Dot(p, v.eye)
	if v.flat {
		x, y = hammer(x, y, z)
		x, z = 2*x, 1
	}
	return r2.Vec{X: v.centre.X + v.radius*x, Y: v.centre.Y - v.radius*y}, z
}

// hammer maps a direction to the unit disc. It halves the longitude and projects the
// hemisphere that results with equal areas.
func hammer(x, y, z float64) (across, up float64) {
	norm := math.Sqrt(x*x + y*y + z*z)
	if norm == 0 {
		return 0, 0
	}
	x, y, z = x/norm, y/norm, z/norm
	rho := math.Sqrt(x*x + z*z)
	shrink := 1 / math.Sqrt(1+math.Sqrt(max(0, rho*(rho+z)/2)))
	return math.Copysign(math.Sqrt(max(0, rho*(rho-z)/2)), x) * shrink, y * shrink
}

// lift returns the visible point of the sphere at a point of the unit disc.
func (v *view) lift(x, y float64) r3.Vec {
	rr := x*x + y*y
	if !v.flat {
		return v.world(x, y, math.Sqrt(max(0, 1-rr)))
	}
	grow := math.Sqrt(max(0, 2-rr))
	x, y, z := x*grow, y*grow, 1-rr
	rho := math.Sqrt(x*x+z*z) + 1e-300
	return v.world(2*x*z/rho, y, (z*z-x*x)/rho)
}

func (v *view) world(x, y, z float64) r3.Vec {
	return r3.Vec{
		X: x*v.right.X + y*v.up.X + z*v.eye.X,
		Y: x*v.right.Y + y*v.up.Y + z*v.eye.Y,
		Z: x*v.right.Z + y*v.up.Z + z*v.eye.Z,
	}
}

// seam reports whether a step leaves a flat map by one side, and if so where it leaves and comes back.
func (v *view) seam(from, to r3.Vec) (out, in r2.Vec, crossed bool) {
	a, b := r3.Dot(from, v.right), r3.Dot(to, v.right)
	if math.Signbit(a) == math.Signbit(b) {
		return out, in, false
	}
	crossing := between(from, to, math.Abs(a)/(math.Abs(a-b)+1e-300))
	if r3.Dot(crossing, v.eye) >= 0 {
		return out, in, false
	}
	x, y := hammer(0, r3.Dot(crossing, v.up), r3.Dot(crossing, v.eye))
	x, y = math.Copysign(x, a)*v.halfWidth(), v.centre.Y-y*v.radius
	return r2.Vec{X: v.centre.X + x, Y: y}, r2.Vec{X: v.centre.X - x, Y: y}, true
}

// ball lifts a position to the sphere, continued by a hyperbolic sheet so that a drag
// stays smooth across the outline.
func (v *view) ball(at r2.Vec) r3.Vec {
	x, y := v.disc(at)
	rr := x*x + y*y
	if rr <= 0.5 {
		return r3.Vec{X: x, Y: y, Z: math.Sqrt(1 - rr)}
	}
	return r3.Unit(r3.Vec{X: x, Y: y, Z: 0.5 / math.Sqrt(rr)})
}

func between(a, b r3.Vec, fraction float64) r3.Vec {
	return r3.Add(a, r3.Scale(fraction, r3.Sub(b, a)))
}

// finite reports whether a point can be drawn. One absurdly far away cannot.
func finite(p r3.Vec) bool { return r3.Norm2(p) < 1e8 }
