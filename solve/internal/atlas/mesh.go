package atlas

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
)

// Mesh covers a surface with the strips of a family, in as many layers as the family makes.
type Mesh struct {
	surface   Surface
	strips    []Strip
	triangles []triangle
	// Each face has side×side buckets. Bucket k lists the triangles members[starts[k]:starts[k+1]], earliest first.
	side            int
	starts, members []int32
	// seam is how far outside a triangle a point may lie, and toll what that adds to its time. They
	// close the cracks between sheets that sample the same curve at different points.
	seam, toll float64
}

// triangle lies in the plane of one face.
type triangle struct {
	low, high r2.Vec
	// A point p has the weight ⟨gradients[k], p⟩ + offsets[k] on corner k.
	gradients    [3]r2.Vec
	offsets      [3]float64
	times        [3]float64
	earliest     float64
	strip, label int32
	face         uint8
	lastOnB      bool
}

// Arrival is the first visit of a family to a point.
type Arrival struct {
	Time  float64
	Label int
	// The point lies in a Strip, a fraction Across of the way from A to B.
	Strip  int
	Across float64
}

// NewMesh triangulates strips up to a time. Samples should be about a step apart, in distance and in time
// at the usual speed.
func NewMesh(surface Surface, strips []Strip, until, step, speed float64) *Mesh {
	m := &Mesh{surface: surface, strips: strips, seam: step * step / 2 / surface.Radius, toll: 2 * step / speed}
	m.side = min(max(int(2*surface.Radius/step), 8), 256)
	for k, s := range strips {
		s.triangles(until, func(corners [3]vertex, label int) { m.add(corners, k, label) })
	}
	m.index()
	return m
}

func (m *Mesh) add(corners [3]vertex, strip, label int) {
faces:
	for face := range m.surface.faces() {
		t := triangle{strip: int32(strip), label: int32(label), face: uint8(face), lastOnB: corners[2].side == 1}
		var at [3]r2.Vec
		for k, c := range corners {
			var near bool
			if at[k], near = m.surface.project(face, c.point); !near {
				continue faces
			}
			t.times[k] = c.time
		}
		t.low = r2.Vec{X: min(at[0].X, at[1].X, at[2].X) - m.seam, Y: min(at[0].Y, at[1].Y, at[2].Y) - m.seam}
		t.high = r2.Vec{X: max(at[0].X, at[1].X, at[2].X) + m.seam, Y: max(at[0].Y, at[1].Y, at[2].Y) + m.seam}
		area := r2.Cross(r2.Sub(at[1], at[0]), r2.Sub(at[2], at[0]))
		if !(math.Abs(area) > 1e-11) || max(t.low.X, t.low.Y) > 1 || min(t.high.X, t.high.Y) < -1 {
			continue
		}
		for k := range at {
			from, to := at[(k+1)%3], at[(k+2)%3]
			t.gradients[k] = r2.Vec{X: (from.Y - to.Y) / area, Y: (to.X - from.X) / area}
			t.offsets[k] = -r2.Dot(t.gradients[k], from)
		}
		t.earliest = slices.Min(t.times[:])
		m.triangles = append(m.triangles, t)
	}
}

func (m *Mesh) cell(x float64) int { return min(max(int((x+1)/2*float64(m.side)), 0), m.side-1) }

func (m *Mesh) index() {
	type entry struct {
		earliest float32
		triangle int32
	}
	order := make([]entry, len(m.triangles))
	for k := range order {
		order[k] = entry{float32(m.triangles[k].earliest), int32(k)}
	}
	slices.SortFunc(order, func(a, b entry) int { return cmp.Compare(a.earliest, b.earliest) })
	buckets := func(t *triangle, visit func(bucket int)) {
		for row := m.cell(t.low.Y); row <= m.cell(t.high.Y); row++ {
			for column := m.cell(t.low.X); column <= m.cell(t.high.X); column++ {
				visit((int(t.face)*m.side+row)*m.side + column)
			}
		}
	}
	m.starts = make([]int32, m.surface.faces()*m.side*m.side+1)
	for k := range m.triangles {
		buckets(&m.triangles[k], func(bucket int) { m.starts[bucket]++ })
	}
	for k := 1; k < len(m.starts); k++ {
		m.starts[k] += m.starts[k-1]
	}
	m.members = make([]int32, m.starts[len(m.starts)-1])
	for _, e := range slices.Backward(order) {
		buckets(&m.triangles[e.triangle], func(bucket int) {
			m.starts[bucket]--
			m.members[m.starts[bucket]] = e.triangle
		})
	}
}

// First returns the earliest arrival at a point of the surface. Its Time is infinite if there is none.
func (m *Mesh) First(p r3.Vec) Arrival {
	first := Arrival{Time: math.Inf(1), Label: -1}
	face := m.surface.faceOf(p)
	at, near := m.surface.project(face, p)
	if !near || !(max(at.X, -at.X, at.Y, -at.Y) <= 1) {
		return first
	}
	bucket := (face*m.side+m.cell(at.Y))*m.side + m.cell(at.X)
	for _, k := range m.members[m.starts[bucket]:m.starts[bucket+1]] {
		t := &m.triangles[k]
		if t.earliest >= first.Time {
			break
		}
		if at.X < t.low.X || at.X > t.high.X || at.Y < t.low.Y || at.Y > t.high.Y {
			continue
		}
		weights, outside, covered := t.weigh(at, m.seam)
		if !covered {
			continue
		}
		time := weights[0]*t.times[0] + weights[1]*t.times[1] + weights[2]*t.times[2]
		if outside {
			time += m.toll
		}
		if time < first.Time {
			first = Arrival{time, int(t.label), int(t.strip), weights[1]}
			if t.lastOnB {
				first.Across += weights[2]
			}
		}
	}
	return first
}

// weigh returns the barycentric coordinates of a point that is inside the triangle, or outside by at most seam.
func (t *triangle) weigh(at r2.Vec, seam float64) (weights [3]float64, outside, covered bool) {
	var sum float64
	for k, g := range t.gradients {
		w := g.X*at.X + g.Y*at.Y + t.offsets[k]
		if w < -1e-9 {
			if w*w > seam*seam*r2.Norm2(g) {
				return weights, false, false
			}
			w, outside = 0, true
		}
		weights[k], sum = w, sum+w
	}
	return [3]float64{weights[0] / sum, weights[1] / sum, weights[2] / sum}, outside, true
}

// Route is a few points on the way to an arrival. It changes smoothly with the
// end point, except where two different ways are equally quick.
type Route [3]r3.Vec

// Route returns the way to an arrival.
func (m *Mesh) Route(a Arrival) Route {
	var route Route
	s := m.strips[a.Strip]
	for k, fraction := range [...]float64{0.3, 0.55, 0.8} {
		route[k] = between(s.A.At(fraction*a.Time), s.B.At(fraction*a.Time), a.Across)
	}
	return route
}

// Distance returns how far apart two routes are.
func (r Route) Distance(other Route) float64 {
	return max(distance(r[0], other[0]), distance(r[1], other[1]), distance(r[2], other[2]))
}
