package search

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"qocdesk/solve/internal/flow"
	"qocdesk/solve/internal/front"
	"qocdesk/solve/internal/parallel"
	"qocdesk/solve/internal/reduced"
	"qocdesk/solve/internal/shooting"
)

// The budgets are in integration steps, of a few microseconds each.
const (
	optimumBudget = 1_500_000
	listingBudget = 30_000
	// longestList bounds the extremals that are polished only to be listed.
	longestList = 200
)

// sweep finds a minimum-time optimum by sweeping ever further, and then lists its competitors.
func sweep(ctx context.Context, s *reduced.System, settings Settings) *Outcome {
	const growth, furthest = 1.25, 3000
	o := &Outcome{Exhaustive: true, polished: map[rootKey]*shooting.Extremal{}}
	settings.Report("Sweeping the extremals", 0, 2, nil)
	known, horizon := 0.0, 4/s.Rate
	// Bang extremals are held close by their switching times too; smooth ones only by this gap.
	gap := 0.6
	if len(s.Balls) > 0 {
		gap = 0.4
	}
	f := front.Sweep(ctx, s, front.Options{Horizon: horizon, Gap: gap, Step: 0.15, Aim: true, Prune: true, Budget: optimumBudget})
	for {
		if !f.Finished || horizon*s.Rate > furthest || settings.latest > 0 && known > settings.latest {
			return &Outcome{}
		}
		sure, complete := o.collect(ctx, s, f, known, horizon)
		if o.Exhaustive, o.Listed = o.Exhaustive && sure && f.Whole, complete; o.best() != nil {
			break
		}
		known, horizon = horizon, growth*horizon
		f.Extend(horizon, true, optimumBudget)
	}
	optimum, twice := o.best().Duration(), 2*o.best().Duration()*(1+1e-9)
	complete := o.Listed
	o.Listed = complete && twice <= horizon && !f.Pruned
	work := float64(f.Steps) * (twice / horizon) * (twice / horizon)
	if f.Pruned {
		work *= 4 // the list takes up what was left out, and that has branches of its own
	}
	if !o.Listed && !settings.Brief && work < 2*listingBudget {
		settings.Report("Listing the competitors", 1, 2, o.best())
		if known = horizon; f.Pruned {
			known = 0
		}
		if f.Extend(max(twice, horizon), false, listingBudget); f.Finished {
			_, o.Listed = o.collect(ctx, s, f, known, twice)
			o.Listed = o.Listed && complete && f.Whole
		}
	}
	o.Extremals = slices.DeleteFunc(o.Extremals, func(x *shooting.Extremal) bool { return x.Duration() > twice })
	// The longer sweep must agree with the shorter.
	o.Exhaustive = o.Exhaustive && ctx.Err() == nil && o.best().Duration() > optimum*(1-1e-6)
	return o
}

// rootKey tells roots apart: by their goal, their time, and the angle of their covector.
type rootKey struct {
	goal        *reduced.Goal
	time, angle float64
}

func keyOf(s *reduced.System, r front.Root) rootKey {
	along := append(s.Along(r.Guesses[0].Covector), 0)
	return rootKey{r.Guesses[0].Goal, r.Time, math.Atan2(along[1], along[0])}
}

// collect polishes a front's roots between two times. It reports whether the certain ones gave
// extremals: sure for those that could beat the best, and complete for all.
func (o *Outcome) collect(ctx context.Context, s *reduced.System, f *front.Front, from, to float64) (sure, complete bool) {
	roots := slices.DeleteFunc(f.Roots(), func(r front.Root) bool { return r.Time < from-f.Step || r.Time > to+f.Step })
	slices.SortStableFunc(roots, func(a, b front.Root) int { return cmp.Compare(a.Time, b.Time) })
	crowded := len(roots) > longestList
	roots = roots[:min(len(roots), longestList)]
	found := make([]*shooting.Extremal, len(roots))
	parallel.For(len(roots), func(k int) {
		if found[k] = o.polished[keyOf(s, roots[k])]; found[k] != nil {
			return
		}
		for _, g := range roots[k].Guesses {
			if x := polish(ctx, s, g); x != nil && math.Abs(x.Duration()-roots[k].Time) < 4*f.Step {
				found[k] = x
				return
			}
		}
	})
	o.add(ctx, slices.DeleteFunc(slices.Clone(found), func(x *shooting.Extremal) bool { return x == nil || x.Duration() > to }))
	sure, complete = true, !crowded
	for k, root := range roots {
		o.polished[keyOf(s, root)] = found[k]
		if best := o.best(); root.Certain && found[k] == nil {
			complete, sure = false, sure && best != nil && root.Time > best.Duration()-f.Step/100
		}
	}
	o.Rays = 0
	for _, sheet := range f.Sheets {
		o.Rays += len(sheet.Rays)
	}
	return sure, complete
}

// sweepGeodesics solves a driftless energy problem s through its minimum-time form g.
// A path of length L at the speed v costs v²T = vL, and is an extremal of s unless it meets a bound.
func sweepGeodesics(ctx context.Context, s, g *reduced.System, settings Settings) *Outcome {
	report := settings.Report
	settings.Report = func(stage string, done, total int, _ *shooting.Extremal) { report(stage, done, total, nil) }
	o := sweep(ctx, g, settings)
	if o.best() == nil {
		return o
	}
	timeCost := s.TimeCost + s.Occupation.Constant
	speed := func(length float64) float64 {
		if s.Duration > 0 {
			return length / s.Duration
		}
		return math.Sqrt(timeCost)
	}
	var guesses []shooting.Guess
	for _, x := range o.Extremals {
		// In g, H = 0 makes ‖Φ‖ = 1. In s the speed is ‖Φ‖/2.
		v := speed(x.Duration())
		p := floats.ScaleTo(make([]float64, s.N), 2*v, x.Covector)
		guesses = append(guesses, shooting.Guess{Covector: p, Legs: []flow.Leg{{End: x.Duration() / v}}, Goal: x.Goal})
	}
	length := o.best().Duration()
	least := (speed(length)+timeCost/speed(length))*length + s.Terminal.Constant
	o.Extremals = nil
	o.add(ctx, polishAll(ctx, s, guesses))
	o.Exhaustive = o.Exhaustive && o.best() != nil && Tie(o.best().Cost, least)
	o.Listed = o.Listed && o.Exhaustive
	return o
}
