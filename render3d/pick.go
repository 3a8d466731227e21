package render3d

import (
	"image"
	"math"

	"gonum.org/v1/gonum/spatial/r2"
)

// Hit is a point of a curve: the curve's ID, and an index into its Points.
type Hit struct{ ID, Point int }

// Nearest returns the curve with an ID that passes nearest to a position in a picture of the
// given size, if one passes within reach pixels. The near side wins over the far side.
func (s *Scene) Nearest(c Camera, at r2.Vec, size image.Point, reach float64) (Hit, bool) {
	v := c.view(size)
	var hit Hit
	best := math.Inf(1)
	for _, curve := range s.Curves {
		if curve.ID == 0 {
			continue
		}
		var last r2.Vec
		for i, p := range curve.Points {
			here, depth := v.project(p)
			if i == 0 || !finite(curve.Points[i-1]) || v.flat && math.Abs(here.X-last.X) > v.radius/2 {
				last = here
			}
			distance, along := fromSegment(at, last, here)
			last = here
			if !(distance <= reach) || depth < 0 && s.Surface.hides() && !curve.Halo {
				continue
			}
			if depth < 0 {
				distance += reach
			}
			if distance < best {
				best, hit = distance, Hit{ID: curve.ID, Point: i}
				if along < 0.5 {
					hit.Point--
				}
			}
		}
	}
	return hit, hit.ID != 0
}

// fromSegment returns the distance from a point to a segment, and how far along it the nearest point lies.
func fromSegment(p, a, b r2.Vec) (distance, along float64) {
	step := r2.Sub(b, a)
	along = 1
	if length := r2.Norm2(step); length > 0 {
		along = min(max(r2.Dot(r2.Sub(p, a), step)/length, 0), 1)
	}
	return math.Sqrt(r2.Norm2(r2.Sub(p, r2.Add(a, r2.Scale(along, step))))), along
}
