package problems

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Filter is the line's response in numbers. It is linear, acts on every control alike, and passes a constant unchanged.
type Filter struct {
	Kind ResponseKind
	// Time is the time constant of FirstOrder, the standard deviation of Gaussian, and the sampling interval of Measured.
	Time float64
	// Steps is, for Measured, the step response at the times 0, Time, 2·Time, …. It runs from 0 to 1.
	Steps []float64
}

// StepResponse returns what reaches the sample a time t after the generator steps from 0 to 1.
// A slice of height u from a to b therefore contributes u·(StepResponse(t−a) − StepResponse(t−b)).
// The Gaussian is centred, since a delay common to all controls is only a choice of clock.
func (f *Filter) StepResponse(t float64) float64 {
	x := t / f.Time
	switch {
	case f.Kind == Gaussian:
		return math.Erfc(-x/math.Sqrt2) / 2
	case x <= 0:
		return 0
	case f.Kind == FirstOrder:
		return -math.Expm1(-x)
	case x >= float64(len(f.Steps)-1):
		return 1
	}
	k := int(x)
	return f.Steps[k] + (x-float64(k))*(f.Steps[k+1]-f.Steps[k])
}

// Support returns the times before which StepResponse is 0 and after which it is 1, to within 1e-9.
func (f *Filter) Support() (from, to float64) {
	switch f.Kind {
	case Gaussian:
		return -6 * f.Time, 6 * f.Time
	case FirstOrder:
		return 0, 21 * f.Time
	default:
		return 0, float64(len(f.Steps)-1) * f.Time
	}
}

func (e *evaluation) response() {
	r := e.p.Response
	sampled := len(r.Impulse) > 0 || !r.Step.absent() || r.File != ""
	if r.Kind == "" {
		if sampled || !r.Cutoff.absent() {
			e.fail("response.kind", "is missing: the choices are first-order, gaussian, measured")
		}
		return
	}
	f := &Filter{}
	if !e.succeeds(func() { f.Kind = choice(e, "response.kind", "response", r.Kind, FirstOrder, Gaussian, Measured) }) {
		return
	}
	e.in.Response = f
	if f.Kind == Measured {
		e.measured(f)
		return
	}
	if sampled {
		e.fail("response.kind", "impulse, step and file need the kind measured")
	}
	f.Time = 1 / (e.in.Angular * e.positive("response.cutoff", r.Cutoff))
	if f.Kind == Gaussian {
		f.Time *= math.Sqrt(math.Ln2) // the power gain exp(−ω²σ²) is one half at the cutoff
	}
}

func (e *evaluation) measured(f *Filter) {
	r := e.p.Response
	switch {
	case !r.Cutoff.absent():
		e.fail("response.cutoff", "does not apply to a measured response")
	case r.File != "":
		e.fail("response.file", "has not been read: open the problem from its own file, or list the samples in impulse")
	case len(r.Impulse) == 0:
		e.fail("response.impulse", "is missing: list the samples, or name a file")
	default:
		f.Time = e.positive("response.step", r.Step)
		impulse := e.numbers("response.impulse", r.Impulse)
		area := floats.Sum(impulse)
		if math.Abs(area) <= 1e-6*floats.Norm(impulse, 1)+1/largest {
			e.fail("response.impulse", "sums to zero, so the line would pass no constant")
		}
		floats.Scale(1/area, impulse)
		f.Steps = make([]float64, len(impulse)+1)
		floats.CumSum(f.Steps[1:], impulse)
	}
}
