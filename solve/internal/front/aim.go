package front

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"qocdesk/solve/internal/flow"
	"qocdesk/solve/internal/reduced"
	"qocdesk/solve/internal/shooting"
)

// aim is a goal as a distance: the length of the miss, whose components are ⟨rows[k], q⟩ − offsets[k].
type aim struct {
	goal    *reduced.Goal
	rows    [][]float64
	offsets []float64
	// radius is the miss that max_error allows, and finest the least gap between rays.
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
		if a.wide {
			a.finest = min(0.03, a.distance(s.Start)/10)
		}
		if a.radius > 0 {
			a.finest = min(a.finest, a.radius/3)
		}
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
		least = min(least, max(aims[k].finest, math.Abs(aims[k].distance(q)-aims[k].radius)/2))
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
	misses := make([]flow.Series, len(a.rows))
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
		if zero, _, falls := square.Fall(p.Length(), 0); falls {
			r.passes = append(r.passes, pass{aim: k, t: p.Start + zero})
		}
	}
	slope := square.Derivative()
	t.approaching[k] = slope.At(p.Length()) < 0
}

// matching returns the pass of a neighbour that continues one of r's, or nil.
func (r *Ray) matching(p *pass, other *Ray, step float64) *pass {
	var best *pass
	window := 3 * step
	for k := 0; other != nil && k < len(other.passes); k++ {
		candidate := &other.passes[k]
		if lag := math.Abs(candidate.t - other.Birth - (p.t - r.Birth)); candidate.aim == p.aim && lag < window {
			best, window = candidate, lag
		}
	}
	return best
}

func straddle(a, b *pass) bool {
	return a.distance > onTarget && b.distance > onTarget && floats.Dot(a.miss, b.miss) < 0
}

// sameArcs reports whether two rays have the same order of arcs up to their passes.
func sameArcs(a, b *Ray, pa, pb *pass) bool {
	return a.legAt(pa.t) == b.legAt(pb.t) && a.Legs[0].Regime(0) == b.Legs[0].Regime(0)
}

// kinkAtRoot reports whether a goal lies between two rays whose arcs differ. Shooting from either might stall.
func kinkAtRoot(a, b *Ray, step float64) bool {
	for k := range a.passes {
		pa := &a.passes[k]
		if pb := a.matching(pa, b, step); pb != nil && straddle(pa, pb) && !sameArcs(a, b, pa, pb) &&
			max(pa.distance, pb.distance) > 1e-6 && pa.distance < 0.02 {
			return true
		}
	}
	return false
}

// Root is a place where the front passes a goal.
type Root struct {
	// Guesses are the rays next to it, the nearer first.
	Guesses []shooting.Guess
	Time    float64
	// Certain reports that some extremal there does reach the goal.
	Certain bool
}

// Roots lists the places where an aimed sweep passes the goals.
func (f *Front) Roots() []Root {
	var roots []Root
	for _, spine := range f.Spines {
		roots = f.appendRoots(roots, nil, spine.Ray, nil)
	}
	for _, sheet := range f.Sheets {
		for k, r := range sheet.Rays {
			var before, after *Ray
			if k > 0 && !sheet.Rays[k-1].Torn {
				before = sheet.Rays[k-1]
			}
			if k+1 < len(sheet.Rays) && !r.Torn {
				after = sheet.Rays[k+1]
			}
			roots = f.appendRoots(roots, before, r, after)
		}
	}
	return roots
}

func (f *Front) appendRoots(roots []Root, before, r, after *Ray) []Root {
	for k := range r.passes {
		p := &r.passes[k]
		a := &f.aims[p.aim]
		if p.distance > 2*a.finest || a.wide && p.distance > onTarget || p.t == 0 {
			continue
		}
		guess := func(r *Ray, p *pass) shooting.Guess {
			return shooting.Guess{Covector: r.Covector, Legs: flow.Until(r.Legs, p.t), Goal: a.goal, Abnormal: r.Abnormal() && p.distance <= onTarget}
		}
		root := Root{Guesses: []shooting.Guess{guess(r, p)}, Time: p.t, Certain: p.distance <= onTarget}
		best, straddled := true, false
		for side, other := range []*Ray{before, after} {
			rival := r.matching(p, other, f.Step)
			if rival == nil {
				continue
			}
			beaten := beats(other, r, rival, p, side == 0)
			best = best && !beaten
			if straddle(p, rival) && !beaten {
				straddled, root.Guesses = true, append(root.Guesses, guess(other, rival))
			}
		}
		if root.Certain = root.Certain || straddled; best || straddled || root.Guesses[0].Abnormal {
			roots = append(roots, root)
		}
	}
	return roots
}

// beats reports whether pass pa of ray a is a better start for shooting than its neighbour's. Of
// rays that all arrive the earliest wins, and then the one furthest from abnormal. first settles a tie.
func beats(a, b *Ray, pa, pb *pass, first bool) bool {
	const tie = 1e-11
	switch lead := pb.t - pa.t; {
	case max(pa.distance, pb.distance) > onTarget:
		return pa.distance < pb.distance-tie || first && pa.distance < pb.distance+tie
	case math.Abs(lead) > 100*tie*pb.t:
		return lead > 0
	case !sameArcs(a, b, pa, pb):
		return false
	}
	return a.Power > b.Power+tie || first && a.Power > b.Power-tie
}
