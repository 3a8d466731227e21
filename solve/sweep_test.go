package solve_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"qocdesk/problems"
	"qocdesk/solve"
)

func swept(t testing.TB, p *problems.Problem, r solve.Range) (points []solve.Point) {
	t.Helper()
	if err := solve.Sweep(t.Context(), p, r, func(point solve.Point) { points = append(points, point) }); err != nil || len(points) != r.Count {
		t.Fatalf("%d points of %d: %v", len(points), r.Count, err)
	}
	return points
}

func TestSweepOfTheOffset(t *testing.T) {
	points := swept(t, example(t, "paper-spin-inversion"), solve.Range{Parameter: "Delta", From: 0.1, To: 2, Count: 20})
	for k, point := range points {
		if delta := float64(k+1) / 10; point.Value != delta {
			t.Errorf("point %d is at %v", k, point.Value)
		} else if delta < 1 {
			near(t, "the least time", *point.Result.Cost, 2*math.Pi/math.Hypot(1, delta), 1e-10)
		}
	}
	near(t, "the least time at Δ = 2", *points[19].Result.Cost, 4.892901111566, 1e-9)
}

func TestSweepGoesOnPastFailures(t *testing.T) {
	points := swept(t, example(t, "pmp-too-short"), solve.Range{Parameter: solve.SweptDuration, From: 2, To: -1, Count: 4})
	if points[0].Result.Status != solve.Solved || points[1].Result.Status != solve.Unreachable || points[2].Err == nil || points[3].Result != nil {
		t.Errorf("got %+v", points)
	}
}

func TestErrorAgainstDuration(t *testing.T) {
	p, err := solve.LeastError(example(t, "paper-two-level-time"))
	if err != nil {
		t.Fatal(err)
	}
	for _, point := range swept(t, p, solve.Range{Parameter: solve.SweptDuration, From: 0.25, To: 2, Count: 8}) {
		near(t, "the least error", *point.Result.Error, math.Pow(math.Cos(min(point.Value, math.Pi/2)), 2), 1e-7)
	}
}

func TestSweepKeepsItsPointsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var values []float64
	err := solve.Sweep(ctx, example(t, "paper-spin-inversion"), solve.Range{Parameter: "Delta", From: 1, To: 2, Count: 1001}, func(p solve.Point) {
		if values = append(values, p.Value); len(values) == 3 {
			cancel()
		}
	})
	if !errors.Is(err, context.Canceled) || len(values) > 500 || values[2] != 1.002 {
		t.Errorf("got %v after %v", err, values)
	}
}

func TestSweepRefusesBadRanges(t *testing.T) {
	for phrase, r := range map[string]solve.Range{
		"sweep one of: Delta, duration": {Parameter: "delta", To: 1, Count: 2},
		"not finite":                    {Parameter: "Delta", To: math.NaN(), Count: 2},
		"the count is 0":                {Parameter: "Delta", To: 1},
		"is empty":                      {Parameter: "Delta", Count: 2},
	} {
		err := solve.Sweep(t.Context(), example(t, "paper-spin-inversion"), r, func(solve.Point) { t.Error("a point was solved") })
		if err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("%+v gives %v, want %q", r, err, phrase)
		}
	}
}

func BenchmarkSweep(b *testing.B) {
	p := example(b, "paper-spin-inversion")
	for b.Loop() {
		swept(b, p, solve.Range{Parameter: "Delta", From: 0.1, To: 2, Count: 100})
	}
}
