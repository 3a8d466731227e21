package front

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"qocdesk/solve/internal/flow"
)

// Ray is one extremal of a sheet.
type Ray struct {
	// Parameter is the angle of the initial covector, or the time at which the ray leaves its spine.
	Parameter float64
	// Covector and Legs retrace the extremal from the start, with flow.Stepper.Follow.
	Covector []float64
	Legs     []flow.Leg
	// Birth is the time of the first sample. A ray ends at the horizon, or where it closes a loop.
	Birth, End float64
	// Power is ⟨p, q̇⟩ over the system's rate. It is zero on an abnormal extremal.
	Power float64
	// Torn reports that the sheet jumps between this ray and the next.
	Torn bool

	size    int
	samples []float64
	// clearance is the gap to its neighbours that each sample allows, so that no goal slips between them.
	clearance []float64
	passes    []pass
	grazes    []graze
	// pinched reports that bisection could not tell this ray from the next.
	pinched bool
}

// graze is a point where the switching function of a bang control turns back before zero.
type graze struct {
	control int
	at      *flow.Point
	regime  flow.Regime
	height  float64 // |Φ|/‖p‖
}

// Abnormal reports whether p⁰ = 0.
func (r *Ray) Abnormal() bool { return r.Power < abnormalPower }

// Count returns the number of samples.
func (r *Ray) Count() int { return len(r.samples) / r.size }

// Sample returns the state k steps after Birth.
func (r *Ray) Sample(k int) []float64 { return r.samples[k*r.size : (k+1)*r.size] }

// Distance returns the largest distance between two rays at equal times since their births.
func (r *Ray) Distance(other *Ray) float64 {
	var widest float64
	for k := range min(r.Count(), other.Count()) {
		widest = max(widest, floats.Distance(r.Sample(k), other.Sample(k), 2))
	}
	return widest
}

// legAt returns the index of the leg that holds time t.
func (r *Ray) legAt(t float64) int {
	return sort.Search(len(r.Legs)-1, func(k int) bool { return r.Legs[k].End >= t })
}

// splitGraze returns the first of r's grazes at which a neighbour has switched instead, or nil.
func (r *Ray) splitGraze(other *Ray) *graze {
	for k, g := range r.grazes {
		t := g.at.T - r.Birth + other.Birth
		if t < other.End && other.Legs[other.legAt(t)].Regime(g.control) != g.regime {
			return &r.grazes[k]
		}
	}
	return nil
}

func (w *sweep) rootRay(angle float64) *Ray {
	r := &Ray{Parameter: angle, Covector: w.sys.Direction(angle), size: w.sys.N}
	r.Power = initialPower(w.sys, r.Covector)
	x := flow.Origin(w.sys, r.Covector)
	if r.Abnormal() && w.sys.Drift == nil && len(w.sys.Balls) > 0 {
		// With no drift and no Φ nothing moves, and the neighbours circle ever closer to the start.
		r.Legs, r.End = []flow.Leg{{End: w.Horizon}}, w.Horizon
		for range int(w.Horizon/w.front.Step) + 1 {
			r.samples, r.clearance = append(r.samples, x.Q...), append(r.clearance, clearance(w.front.aims, x.Q))
		}
		return r
	}
	if j := w.slowStart(x); j >= 0 {
		w.traceSingular(r, x, j, -1)
	} else {
		w.trace(r, x, flow.Leg{End: w.Horizon}, nil, nil)
	}
	return r
}

// tracer records a ray as the stepper shows it its pieces.
type tracer struct {
	*sweep
	ray    *Ray
	origin []float64
	// approaching tells for each aim whether the last piece ended on its way there.
	approaching []bool
}

// trace follows a ray from x. If trim is not nil it may shorten each piece, and end the ray by returning false.
func (w *sweep) trace(r *Ray, x *flow.Point, leg flow.Leg, first []flow.Regime, trim func(*flow.Piece) bool) {
	stepper := w.steppers.Get().(*flow.Stepper)
	defer w.steppers.Put(stepper)
	before := stepper.Steps
	stepper.Allow(leg.End - x.T)
	r.Birth, r.End = x.T, x.T
	count := int((leg.End-x.T)/w.front.Step) + 1
	r.samples = make([]float64, 0, min(count, 256)*r.size)
	t := &tracer{sweep: w, ray: r, origin: slices.Clone(x.Q), approaching: make([]bool, len(w.front.aims))}
	err := stepper.Run(x, leg, first, func(p *flow.Piece) bool {
		more := trim == nil || trim(p)
		more = t.findGrazes(p) && more
		t.record(p)
		return more && !w.spent()
	})
	if w.steps.Add(int64(stepper.Steps - before + 1)); err != nil {
		w.holed.Store(true)
	}
	if len(r.Legs) == 0 {
		r.Legs = []flow.Leg{{End: r.End}}
	}
}

func (t *tracer) record(p *flow.Piece) {
	r := t.ray
	r.Legs, r.End = flow.Extend(t.sys, r.Legs, p.Regimes, p.End), p.End
	for k := r.Count(); ; k++ {
		at := r.Birth + float64(k)*t.front.Step
		if at > p.End {
			break
		}
		r.samples = p.Values(r.samples, p.Q, at)
		if t.Aim {
			r.clearance = append(r.clearance, clearance(t.front.aims, r.Sample(k)))
		}
	}
	for k := range t.front.aims {
		t.findPasses(p, k)
	}
}

// touching is the largest height of a graze that counts as a double zero of Φ.
const touching = 1e-7

// findGrazes records the grazes in a piece. If the ray is back at its first state with Φ = Φ̇ = 0,
// it could repeat that loop at will: the piece is cut there, and the result is false.
func (t *tracer) findGrazes(p *flow.Piece) bool {
	r, open := t.ray, true
	for j, regime := range p.Regimes {
		if regime == flow.Singular || !flow.Linear(&t.sys.Controls[j]) {
			continue
		}
		height := p.Phi[j]
		if regime == flow.Min {
			floats.Scale(-1, height[:])
		}
		note := func(since float64) {
			g := graze{control: j, at: new(flow.Point), regime: regime}
			p.PointAt(g.at, p.Start+since)
			g.height = height.At(since) / floats.Norm(g.at.P, 2)
			switch age := (g.at.T - r.Birth) * t.sys.Rate; {
			case !open || r.Birth > 0 && age < 1e-4:
			case age > 1 && g.height < touching && floats.Distance(g.at.Q, t.origin, 2) < touching:
				p.End, open = g.at.T, false
			default:
				r.grazes = append(r.grazes, g)
			}
		}
		if p.Start == 0 && math.Abs(height[0])+math.Abs(height[1]) < 1e-10 {
			note(0)
		}
		height.Minima(p.Length(), note)
	}
	return open
}
