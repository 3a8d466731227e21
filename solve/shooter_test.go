package solve_test

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"qocdesk/solve"
)

func last(values []float64) float64 { return values[len(values)-1] }

func shooter(t *testing.T, name string) (*solve.Shooter, *solve.Result) {
	t.Helper()
	p := example(t, name)
	r := optimum(t, p)
	h, err := solve.NewShooter(p, r)
	if err != nil {
		t.Fatal(err)
	}
	return h, r
}

// From (1, 0, 0) with a = tan(angle), the paper gives x₂ = sin(ωt)/ω.
func TestShootFollowsTheGrushinClosedForm(t *testing.T) {
	h, _ := shooter(t, "paper-grushin-time")
	for _, angle := range []float64{-1.2, 0.3, 1} {
		path, omega := h.Shoot([]float64{angle}, 4), 1/math.Cos(angle)
		for k, q := range path.States {
			near(t, "x₂", real(q[1]), math.Sin(omega*path.Times[k])/omega, 1e-9)
		}
	}
}

func TestShootAtTheOptimumTakesItsSingularArc(t *testing.T) {
	h, r := shooter(t, "paper-spin-to-x")
	path := h.Shoot([]float64{h.Parameters()[0].Optimum}, 0)
	if arcKinds(path.Arcs) != "bang singular" || last(path.Miss) > 1e-10 || last(path.Times) != *r.Duration {
		t.Errorf("the arcs are %q, and the miss is %g at %g", arcKinds(path.Arcs), last(path.Miss), last(path.Times))
	}
}

func TestCorrectConvergesFromNearby(t *testing.T) {
	h, r := shooter(t, "paper-grushin-time")
	attempts := h.Correct(t.Context(), []float64{h.Parameters()[0].Optimum + 0.15}, 2.4)
	first, final := attempts[0], attempts[len(attempts)-1]
	if last(first.Miss) < 0.1 || last(final.Miss) > 1e-10 {
		t.Errorf("the miss went from %g to %g", last(first.Miss), last(final.Miss))
	}
	near(t, "the corrected duration", last(final.Times), *r.Duration, 1e-9)
}

func TestFamilyHasItsCountAndItsSingularBranches(t *testing.T) {
	for name, singular := range map[string]bool{"paper-spin-to-x": true, "paper-grushin-energy": false, "pmp-z-rotation": false, "paper-two-level-time": false} {
		p := example(t, name)
		var streamed int
		family, err := solve.Family(t.Context(), p, optimum(t, p), solve.Span{Each: func(*solve.Trajectory) { streamed++ }})
		if err != nil || len(family) != 64 || streamed != 64 {
			t.Fatalf("%s: %d extremals, %d streamed, error %v", name, len(family), streamed, err)
		}
		if slices.ContainsFunc(family, func(x *solve.Trajectory) bool { return strings.Contains(arcKinds(x.Arcs), "singular") }) != singular {
			t.Errorf("%s: want singular branches = %v", name, singular)
		}
	}
}

func TestSliderFollowsTheBranchWithoutClaimingIt(t *testing.T) {
	p := example(t, "paper-spin-inversion", "Delta", "0.5")
	before := optimum(t, p)
	set(t, p, "Delta", "0.55")
	after := solved(t, p, solve.Options{Previous: before, Local: true})
	near(t, "T", *after.Duration, 2*math.Pi/math.Hypot(1, 0.55), machine)
	if after.Global || math.Abs(after.Arcs[0].End-before.Arcs[0].End) > 0.3 {
		t.Errorf("global = %v, and the switch moved from %g to %g", after.Global, before.Arcs[0].End, after.Arcs[0].End)
	}
	// A result of another problem is no guess, and the search runs after all.
	other := solved(t, example(t, "paper-grushin-time"), solve.Options{Previous: before, Local: true})
	near(t, "T after a foreign guess", *other.Duration, math.Pi*math.Sqrt(3)/2, machine)
}

func TestStoppingKeepsTheBestExtremal(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	r, err := solve.Solve(ctx, example(t, "paper-spin-inversion"), solve.Options{Progress: func(at solve.Progress) {
		if at.Best != nil {
			stop()
		}
	}})
	if err != nil || r.Status != solve.Stopped || r.Global || r.Pulse == nil || *r.Error > 1e-10 {
		t.Fatalf("error %v, result %+v", err, r)
	}
}
