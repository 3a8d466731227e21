package limits

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

// A hessian is the identity plus a sum of weight·aaᵀ over sparse vectors a.
type hessian interface {
	reset()
	add(weight float64, at []int, a []float64)
	factor() bool
	// solve applies the inverse, within the space of pulses, to each column of v.
	solve(v []float64, width int)
}

// projector finds the nearest point of a set whose limits couple the slices. It is the method of
// multipliers with semismooth Newton steps, and ends when the limits hold to rounding. For slew
// the Hessian is banded, so a step is linear in the slices.
type projector struct {
	*Set
	hessian hessian
	stiff   float64 // the weight of a broken limit, against 1 for the distance
	// A shift is a limit's multiplier over stiff. Each step has two limits: one for rising, one for falling.
	shift, stepShift   []float64
	excess, stepExcess []float64 // of the shifted limits, at the last gradient

	gradient, direction, trial []float64
	factored                   bool
	at                         []int
	entries                    []float64
}

func newProjector(s *Set) *projector {
	vector := func() []float64 { return make([]float64, s.Size()) }
	p := &projector{Set: s, shift: vector(), excess: vector(), gradient: vector(), direction: vector(), trial: vector()}
	if s.steps != nil {
		p.stepShift, p.stepExcess = make([]float64, 2*s.values), make([]float64, 2*s.values)
	}
	if s.sines != nil {
		p.hessian = newSpectral(s.sines, s.timed)
	} else {
		p.hessian = newBanded(s.values, s.controls, s.timed)
	}
	return p
}

// project writes to x the admissible point that is nearest to v, which lies in the space of pulses.
func (p *projector) project(ctx context.Context, x, v []float64) bool {
	const rounds, stiffEnough, stiffest = 60, 1e6, 1e10
	clear(p.shift)
	clear(p.stepShift)
	copy(x, v)
	p.stiff = 10
	tolerance, before := 1e-3*p.violation(x), math.Inf(1)
	for range rounds {
		if !p.minimise(ctx, x, v, tolerance) {
			return false
		}
		moved := max(floats.Distance(p.shift, p.excess, math.Inf(1)), floats.Distance(p.stepShift, p.stepExcess, math.Inf(1)))
		if moved <= slack && p.stiff >= stiffEnough {
			break
		}
		growth := 1.0
		if p.stiff < stiffEnough || moved > before/10 && p.stiff < stiffest {
			growth = 10
		}
		floats.ScaleTo(p.shift, 1/growth, p.excess)
		floats.ScaleTo(p.stepShift, 1/growth, p.stepExcess)
		p.stiff *= growth
		tolerance, before = 1e-3*moved, moved
	}
	p.assemble()
	fits := p.violation(x) <= 50*slack
	p.clip(x)
	return fits
}

func (p *projector) violation(x []float64) float64 {
	copy(p.trial, x)
	p.clip(p.trial)
	return max(floats.Distance(p.trial, x, math.Inf(1)), p.steepest(x))
}

// minimise lowers ½‖x − v‖² + ½·stiff·‖excess‖², and leaves the gradient's by-products at the final x.
func (p *projector) minimise(ctx context.Context, x, v []float64, tolerance float64) bool {
	const steps = 50
	p.differentiate(x, v)
	tolerance = max(tolerance, 4e-16*p.stiff)
	for step := range steps {
		copy(p.direction, p.gradient)
		if p.sines != nil {
			p.sines.restrict(p.direction, 1)
		}
		if size := floats.Norm(p.direction, math.Inf(1)); size <= slack || step > 0 && size <= tolerance {
			break
		}
		if p.assemble(); ctx.Err() != nil || !p.hessian.factor() {
			return false
		}
		p.hessian.solve(p.direction, 1)
		p.descend(x, v)
		if floats.Norm(p.direction, math.Inf(1)) <= slack/10 {
			break
		}
	}
	return true
}

// descend moves x against the direction, to near the least value on that line. The function is
// convex, so its slope alone finds the place, and without the rounding that its values suffer.
func (p *projector) descend(x, v []float64) {
	slope := func(t float64) float64 {
		p.differentiate(floats.AddScaledTo(p.trial, x, -t, p.direction), v)
		return -floats.Dot(p.gradient, p.direction)
	}
	start := -floats.Dot(p.gradient, p.direction)
	low, high, atLow, atHigh := 0.0, 1.0, start, slope(1)
	for at, tries := atHigh, 0; start < 0 && atHigh > 0 && math.Abs(at) > -0.1*start && tries < 40; tries++ {
		t := low + (high-low)*min(max(atLow/(atLow-atHigh), 0.1), 0.9)
		if at = slope(t); at > 0 {
			high, atHigh, atLow = t, at, atLow/2
		} else {
			low, atLow, atHigh = t, at, atHigh/2
		}
	}
	copy(x, p.trial)
}

func (p *projector) differentiate(x, v []float64) {
	p.clip(floats.AddTo(p.excess, x, p.shift))
	for i, inside := range p.excess {
		p.excess[i] = x[i] + p.shift[i] - inside
		p.gradient[i] = x[i] - v[i] + p.stiff*p.excess[i]
	}
	clock := p.clock(x)
	for j, step := range p.steps {
		for i := j + p.controls; i < p.values; i += p.controls {
			change := x[i] - x[i-p.controls]
			rise, fall := positive(change-step*clock+p.stepShift[2*i]), positive(-change-step*clock+p.stepShift[2*i+1])
			p.stepExcess[2*i], p.stepExcess[2*i+1] = rise, fall
			p.gradient[i] += p.stiff * (rise - fall)
			p.gradient[i-p.controls] -= p.stiff * (rise - fall)
			if p.timed {
				p.gradient[p.values] -= p.stiff * step * (rise + fall)
			}
		}
	}
}

func positive(x float64) float64 {
	if x > 0 {
		return x
	}
	return 0
}

// assemble builds the Hessian at the last gradient.
func (p *projector) assemble() {
	p.hessian.reset()
	p.factored = false
	for i, gain := range p.gain {
		if gain != 1 {
			p.at, p.entries = append(p.at[:0], i), append(p.entries[:0], 1)
			p.hessian.add(p.stiff*(1-gain), p.at, p.entries)
		}
	}
	for _, ball := range p.balls {
		for first := 0; first < p.values; first += p.controls {
			if !p.onRim(first, ball) {
				continue
			}
			var gain float64
			p.at, p.entries = p.at[:0], p.entries[:0]
			for _, j := range ball.Controls {
				p.at, p.entries, gain = append(p.at, first+j), append(p.entries, p.normal[first+j]), max(gain, p.gain[first+j])
			}
			p.hessian.add(p.stiff*gain, p.at, p.entries)
		}
	}
	for at, excess := range p.stepExcess {
		if excess > 0 {
			i, sign := at/2, float64(1-2*(at%2))
			p.at, p.entries = append(p.at[:0], i-p.controls, i), append(p.entries[:0], -sign, sign)
			if p.timed {
				p.at, p.entries = append(p.at, p.values), append(p.entries, -p.steps[i%p.controls])
			}
			p.hessian.add(p.stiff, p.at, p.entries)
		}
	}
}

// tangent uses that the derivative of the minimiser is the inverse of the Hessian.
func (p *projector) tangent(v []float64, width int) {
	if p.factored = p.factored || p.hessian.factor(); p.factored {
		p.hessian.solve(v, width)
	}
}
