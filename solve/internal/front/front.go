// Package front sweeps all extremals of a minimum-time problem whose state moves in one or two dimensions.
//
// The initial covector is then one angle, and the extremals form a sheet. Where one of them can
// join a singular arc the sheet tears, and the tear is filled by two more sheets: the extremals that
// follow the arc and leave it at some time, for either bound. Those may tear in turn.
package front

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

	"qocdesk/solve/internal/flow"
	"qocdesk/solve/internal/parallel"
	"qocdesk/solve/internal/reduced"
)

// Options sets the extent and the fineness of a sweep.
type Options struct {
	// Horizon is the time up to which the extremals are followed.
	Horizon float64
	// Gap is the largest distance between neighbouring rays, and Step the angle in radians
	// through which the state may turn between a ray's samples.
	Gap, Step float64
	// Aim looks for the system's goals, and keeps neighbouring rays closer to each other than to them.
	Aim bool
	// Prune leaves out a singular arc that another extremal has reached earlier, and all that
	// branches from it. None of these is optimal.
	Prune bool
	// Slow adds the extremals with p⁰ > 0, which bound from behind the set reachable at an exact time.
	Slow bool
	// Budget is the number of integration steps after which the sweep gives up.
	Budget int
}

// Front is the outcome of a sweep.
type Front struct {
	Sheets []*Sheet
	Spines []*Spine
	// Step is the time between a ray's samples.
	Step float64
	// Steps is the work done. Finished reports that neither the budget nor the context cut it short.
	Steps    int
	Finished bool
	// Whole reports that every ray was followed to its end, and that every tear was filled.
	Whole bool
	// Pruned reports that Options.Prune left something out.
	Pruned bool

	aims []aim
}

// Sheet is a family of extremals with one parameter, in its order. Neighbours are close at equal
// times since their Birth, except across a Torn ray.
type Sheet struct {
	Rays []*Ray
	// Spine is the singular arc that the rays leave. It is nil for the sheets of the initial covector.
	Spine *Spine
}

// Spine is a singular arc that satisfies the Legendre–Clebsch condition, followed as far as the bounds allow.
type Spine struct {
	// Ray is the extremal that stays on the arc. Its Birth is the time of entry.
	Ray *Ray
	// Angle is that of the initial covector.
	Angle   float64
	Path    flow.Path
	Control int
}

// Applies reports whether a system can be swept.
func Applies(s *reduced.System) bool {
	dimension := len(s.Tangent)
	return s.MinimumTime() && (dimension == 1 || dimension == 2) && s.Rate > 0 && !math.IsInf(s.Rate, 0)
}

type sweep struct {
	Options
	ctx      context.Context
	sys      *reduced.System
	front    *Front
	steppers sync.Pool
	steps    atomic.Int64
	holed    atomic.Bool
	entries  []entry
}

// Sweep follows the extremals of a system to which it Applies.
func Sweep(ctx context.Context, s *reduced.System, o Options) *Front {
	f := &Front{Step: o.Step / s.Rate}
	if o.Aim {
		f.aims = newAims(s)
	}
	w := &sweep{Options: o, ctx: ctx, sys: s, front: f}
	w.steppers.New = func() any { return flow.NewStepper(s) }
	// Rays that leave a spine are born at different times, so each runs past its younger neighbour's horizon.
	w.Horizon += w.exitSpacing()
	for _, angles := range initialAngles(s) {
		w.fill(&Sheet{}, angles, w.rootRay)
		if from, to := angles[len(angles)-1], angles[0]+2*math.Pi; o.Slow && len(angles) > 1 && to-from > 1e-9 {
			w.fill(&Sheet{}, floats.Span(make([]float64, len(angles)), from, to), w.rootRay)
		}
	}
	for len(w.entries) > 0 && !w.spent() {
		slices.SortStableFunc(w.entries, func(a, b entry) int { return cmp.Compare(a.at.T, b.at.T) })
		next := w.entries[0]
		w.entries = w.entries[1:]
		w.branch(next)
	}
	f.Steps, f.Finished = int(w.steps.Load()), !w.spent()
	f.Whole = f.Finished && !w.holed.Load()
	return f
}

func (w *sweep) spent() bool { return w.steps.Load() > int64(w.Budget) || w.ctx.Err() != nil }

// fill traces a sheet's rays at the parameters, and as many between them as it needs.
func (w *sweep) fill(sheet *Sheet, parameters []float64, ray func(parameter float64) *Ray) {
	seeds := make([]*Ray, len(parameters))
	parallel.For(len(seeds), func(k int) { seeds[k] = ray(parameters[k]) })
	between := make([][]*Ray, len(seeds))
	narrowest := 2e-11 * max(parameters[len(parameters)-1]-parameters[0], 1/w.sys.Rate)
	parallel.For(len(seeds)-1, func(k int) { between[k] = w.bisect(nil, seeds[k], seeds[k+1], nil, narrowest, ray) })
	for k, seed := range seeds {
		sheet.Rays = append(append(sheet.Rays, seed), between[k]...)
	}
	w.front.Sheets = append(w.front.Sheets, sheet)
	w.findEntries(sheet)
}

// bisect appends the rays needed between a and b. outer is the ray that the last split replaced, or nil.
func (w *sweep) bisect(rays []*Ray, a, b, outer *Ray, narrowest float64, ray func(float64) *Ray) []*Ray {
	apart := w.apart(a, b)
	if w.spent() || !apart && a.splitGraze(b) == nil && b.splitGraze(a) == nil && !kinkAtRoot(a, b, w.front.Step) {
		return rays
	}
	if b.Parameter-a.Parameter < narrowest {
		a.pinched, a.Torn = true, apart
		return rays
	}
	middle := ray(splitPoint(a, b, outer, narrowest))
	rays = append(w.bisect(rays, a, middle, b, narrowest, ray), middle)
	return w.bisect(rays, middle, b, a, narrowest, ray)
}

// splitPoint returns where to put a ray between a and b. The height of a graze is about linear in the
// parameter, so two rays on its side point to the tear: aim just short of it and, from close by, just past.
func splitPoint(a, b, outer *Ray, narrowest float64) float64 {
	middle := (a.Parameter + b.Parameter) / 2
	if outer == nil {
		return middle
	}
	if outer.Parameter > b.Parameter {
		a, b = b, a
	}
	near, far := a.splitGraze(b), outer.splitGraze(b)
	if near == nil || far == nil || near.height >= far.height {
		return middle
	}
	ahead := (a.Parameter - outer.Parameter) * near.height / (far.height - near.height)
	aim := a.Parameter + 0.998*ahead
	if math.Abs(ahead) < narrowest/3 {
		aim = a.Parameter + math.Copysign(0.9*narrowest, b.Parameter-a.Parameter)
	}
	if (aim-a.Parameter)*(aim-b.Parameter) >= 0 {
		return middle
	}
	return aim
}

// apart reports whether two rays are further from each other than the options allow.
func (w *sweep) apart(a, b *Ray) bool {
	for k := range min(a.Count(), b.Count()) {
		var gap, size float64
		other := b.Sample(k)
		for i, v := range a.Sample(k) {
			gap, size = gap+(v-other[i])*(v-other[i]), size+v*v
		}
		allowed := w.Gap
		if w.Aim {
			allowed = min(allowed, a.clearance[k], b.clearance[k])
		}
		if gap > allowed*allowed*max(1, size) {
			return true
		}
	}
	return false
}
