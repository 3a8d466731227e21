package front

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"qocdesk/solve/internal/flow"
	"qocdesk/solve/internal/shooting"
)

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

// unresolved is the miss below which bisection leaves it to shooting whether a goal is reached.
const unresolved = 2e-6

// doubt reports whether more rays are needed to tell if one between a and b reaches a goal that a passes
// closely, or to hand shooting a ray with the right arcs. It gives the share of the way to b at which to put one.
func (f *Front) doubt(a, b *Ray) (share float64, doubtful bool) {
	for k := range a.passes {
		pa := &a.passes[k]
		aim := &f.aims[pa.aim]
		if pa.distance < unresolved && !aim.wide || pa.distance <= onTarget {
			continue
		}
		pb := a.matching(pa, b, f.Step)
		switch at := int((pa.t - a.Birth) / f.Step); {
		case pb == nil:
			if at+1 < min(a.Count(), b.Count()) && floats.Distance(a.Sample(at), b.Sample(at), 2) > pa.distance {
				return 0.5, true
			}
			continue
		case straddle(pa, pb):
			doubtful = aim.wide || min(pa.distance, pb.distance) > aim.finest || !sameArcs(a, b, pa, pb)
		default:
			doubtful = pb.distance > onTarget && floats.Distance(pa.miss, pb.miss, 2) > 2*min(pa.distance, pb.distance)
		}
		if doubtful {
			// The secant, within limits: next to a tear the miss goes as the square root of the parameter.
			return min(max(pa.distance/(pa.distance+pb.distance), 1.0/8), 7.0/8), true
		}
	}
	return 0.5, false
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
			for _, root := range f.appendRoots(nil, before, r, after) {
				// Leaving a spine just as it arrives is the same extremal.
				if sheet.Spine == nil || root.Time-r.Birth > 4*f.Step || !sheet.Spine.arrivesAbout(root.Time, sheet.overrun) {
					roots = append(roots, root)
				}
			}
		}
	}
	if m := f.sweep.mirror; m != nil {
		for _, root := range roots {
			roots = append(roots, m.root(root))
		}
	}
	return roots
}

func (f *Front) appendRoots(roots []Root, before, r, after *Ray) []Root {
	for k := range r.passes {
		p := &r.passes[k]
		a := &f.aims[p.aim]
		if p.distance > a.finest || a.wide && p.distance > onTarget || p.t == 0 {
			continue
		}
		guess := func(r *Ray, p *pass) shooting.Guess {
			return shooting.Guess{Covector: r.Covector, Legs: flow.Until(r.Legs, p.t), Goal: a.goal, Abnormal: r.Abnormal() && p.distance <= onTarget}
		}
		root := Root{Guesses: []shooting.Guess{guess(r, p)}, Time: p.t}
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
		root.Certain = straddled || p.distance <= onTarget
		if best && p.distance < 10*unresolved || straddled || root.Guesses[0].Abnormal {
			roots = append(roots, root)
		}
	}
	return roots
}

// arrivesAbout reports whether the spine itself reaches a goal within some time of t.
func (s *Spine) arrivesAbout(t, within float64) bool {
	return slices.ContainsFunc(s.Ray.passes, func(p pass) bool { return p.distance <= onTarget && math.Abs(p.t-t) < within })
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
