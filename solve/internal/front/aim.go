package front

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"qocdesk/solve/internal/flow"
	"qocdesk/solve/internal/reduced"
)

// aim is a goal as a distance: the length of the miss, whose components are ⟨rows[k], q⟩ − offsets[k].
type aim struct {
	goal    *reduced.Goal
	rows    [][]float64
	offsets []float64
	// radius is the miss that max_error allows, and finest the miss from which shooting takes over.
	radius, finest float64
	// wide reports that a whole range of rays reaches the goal, which is a curve or has a radius.
	wide bool
}

// pass is a ray's closest approach to an aim, or its arrival there.
type pass struct {
	aim      int
	t        float64
	miss     []float64
	distance float64
}

// onTarget is the largest distance of a pass that counts as an arrival.
const onTarget = 1e-8

func newAims(s *reduced.System) []aim {
	var aims []aim
	for _, g := range s.Goals {
		origin := make([]float64, s.N)
		slope, floor := g.Gradient(origin), g.Error(origin)
		across := g.Shape(origin).Across
		a := aim{goal: g, wide: s.MaxError > 0 || len(across) < len(s.Tangent)}
		var scale float64
		for _, row := range across {
			scale = max(scale, floats.Norm(row, 2))
		}
		for _, row := range across {
			offset := -floats.Dot(row, slope) / (2 * floats.Dot(row, row))
			floor -= offset * offset
			a.rows, a.offsets = append(a.rows, floats.ScaleTo(make([]float64, s.N), 1/scale, row)), append(a.offsets, offset/scale)
		}
		if len(across) == 0 || floor > s.MaxError+1e-13*scale*scale {
			continue
		}
		if s.MaxError > 0 {
			a.radius = math.Sqrt(max(0, s.MaxError-max(floor, 0))) / scale
		}
		a.finest = min(0.008, a.distance(s.Start)/20)
		aims = append(aims, a)
	}
	return aims
}

func (a *aim) distance(q []float64) float64 {
	var sum float64
	for k, row := range a.rows {
		miss := -a.offsets[k]
		for i, v := range row {
			miss += v * q[i]
		}
		sum += miss * miss
	}
	return math.Sqrt(sum)
}

// clearance returns the gap between rays near q through which no aim can slip unseen.
func clearance(aims []aim, q []float64) float64 {
	least := math.Inf(1)
	for k := range aims {
		least = min(least, max(4*aims[k].finest, 0.9*math.Abs(aims[k].distance(q)-aims[k].radius)))
	}
	return least
}

// findPasses records where, in a piece, the ray comes closest to aim k.
func (t *tracer) findPasses(p *flow.Piece, k int) {
	a, r := &t.front.aims[k], t.ray
	near := false
	for i := r.Count() - 1; i >= 0 && !near && r.Birth+float64(i+1)*t.front.Step >= p.Start; i-- {
		q := r.Sample(i)
		near = a.distance(q) < a.radius+2*t.Step*max(1, floats.Norm(q, 2))
	}
	if !near {
		t.approaching[k] = false
		return
	}
	var room [3]flow.Series
	misses := slices.Grow(room[:0], len(a.rows))[:len(a.rows)]
	var square flow.Series
	for c, row := range a.rows {
		misses[c][0] = -a.offsets[c]
		for i, v := range row {
			misses[c].AddScaled(v, &p.Q[i])
		}
		square.AddProduct(1, &misses[c], &misses[c])
	}
	note := func(since float64) {
		miss := p.Values(nil, misses, p.Start+since)
		if distance := floats.Norm(miss, 2) - a.radius; a.radius == 0 || distance > -onTarget {
			r.passes = append(r.passes, pass{k, p.Start + since, miss, distance})
		}
	}
	if (t.approaching[k] || p.Start == r.Birth && r.Birth > 0) && square[1] >= 0 {
		note(0)
	}
	square.Minima(p.Length(), note)
	if square[0] -= a.radius * a.radius; a.radius > 0 && square[0] > 0 {
		if zero, _, falls := square.Fall(p.Length(), 1e-9*a.radius*a.radius); falls {
			r.passes = append(r.passes, pass{aim: k, t: p.Start + zero})
		}
	}
	slope := square.Derivative()
	t.approaching[k] = slope.At(p.Length()) < 0
}
