package solve_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"testing"

	"qocdesk/problems"
	"qocdesk/solve"
)

// sliced solves a problem that must be answered by a direct method, and simulates its pulse again.
func sliced(t testing.TB, p *problems.Problem) *solve.Result {
	t.Helper()
	r := solved(t, p, solve.Options{})
	if r.Status != solve.Solved || r.Method == "shooting" {
		t.Fatalf("status %s by %s: %s\n%s", r.Status, r.Method, r.Message, r.Problem)
	}
	honest(t, p, r)
	return r
}

// honest checks that a result's error is that of its pulse.
func honest(t testing.TB, p *problems.Problem, r *solve.Result) {
	t.Helper()
	s, err := solve.Simulate(t.Context(), p, *r.Pulse)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "the reported error", *r.Error, s.Error, 1e-10)
}

func TestDirectMethodConvergesToTheExtremal(t *testing.T) {
	for _, name := range []string{"pmp-spin-energy", "paper-grushin-time", "pmp-approach-b-lindblad", "pmp-occupation", "paper-spin-to-x"} {
		t.Run(name, func(t *testing.T) {
			want := *optimum(t, example(t, name)).Cost
			var gaps []float64
			for _, count := range []string{"12", "96"} {
				gaps = append(gaps, *sliced(t, example(t, name, "pulse.slices", count)).Cost/want-1)
			}
			// The gap is of second order in the slices' width, but for a jump that falls inside a slice.
			if gaps[1] < -1e-7 || gaps[1] > gaps[0]/6+1e-7 || gaps[1] > 1e-3 {
				t.Errorf("12 and 96 slices cost %g more than the extremal", gaps)
			}
		})
	}
}

func TestPlainGradientAgreesWithGRAPE(t *testing.T) {
	p := example(t, "pmp-approach-b", "pulse.slices", "20")
	want := sliced(t, p)
	set(t, p, "solver.method", "gradient")
	got := sliced(t, p)
	near(t, "the cost", *got.Cost, *want.Cost, 1e-6)
	if want.Method != "grape" || got.Method != "gradient" {
		t.Errorf("the methods are %s and %s", want.Method, got.Method)
	}
}

// On resonance a rotation by θ has the error cos²(θ/2), and the bound allows θ = T.
func TestShortestPulseForAnAllowedError(t *testing.T) {
	r := sliced(t, parsed(t, `[system];kind = "ket";dims = [2];[[control]];name = "u";operator = "sx/2";min = -1;max = 1;`+
		`[goal];from = "|0>";to = "|1>";duration = "free";max_error = 0.01;[cost];time = 1;[pulse];slices = 10`))
	near(t, "the duration", *r.Duration, 2*math.Acos(0.1), 1e-6)
}

func TestZeroPulseIsLeft(t *testing.T) {
	p := parsed(t, `[system];kind = "ket";dims = [2];drift = "sz/2";[[control]];name = "u";operator = "sx/2";`+
		`[goal];from = "|0>";to = "|1>";duration = 8;[cost];error = 1;[pulse];slices = 20;[solver];starts = 1;guess = ["0"]`)
	if r := sliced(t, p); *r.Error > 1e-10 {
		t.Errorf("the error stays at %g", *r.Error)
	}
}

// generator is a set of limits on two controls, in a duration of 10.
type generator struct {
	slices                       int
	low, radius, slew, bandwidth float64
	zeroEnds                     bool
}

func anyGenerator(random *rand.Rand) generator {
	maybe := func(v float64) float64 { return v * float64(random.IntN(2)) }
	return generator{
		slices: 16 + random.IntN(16), low: -0.3 - random.Float64(), radius: 0.6 + random.Float64(),
		slew: maybe(0.4 + random.Float64()), bandwidth: maybe(1.3 + random.Float64()), zeroEnds: random.IntN(2) == 0,
	}
}

func (g generator) problem(t *testing.T, random *rand.Rand) *problems.Problem {
	p := parsed(t, fmt.Sprintf(`[parameters];d = 0;[system];kind = "ket";dims = [2];drift = "d*sz/2";`+
		`[[control]];name = "x";operator = "sx/2";min = %g;[[control]];name = "y";operator = "sy/2";[[disc]];controls = ["x", "y"];radius = %g;`+
		`[goal];from = "|0>";to = %q;duration = 10;[cost];error = 1;energy = 1e-4;[[ensemble]];parameter = "d";from = -1;to = 1;count = 5;`+
		`[pulse];slices = %d;zero_ends = %t;[solver];starts = 2`, g.low, g.radius, anyKet(random), g.slices, g.zeroEnds))
	for key, limit := range map[string]float64{"pulse.slew": g.slew, "pulse.bandwidth": g.bandwidth} {
		if limit > 0 {
			set(t, p, key, fmt.Sprint(limit))
		}
	}
	return p
}

// breach returns the most by which a pulse passes a limit.
func (g generator) breach(pulse *solve.Pulse) (worst float64) {
	x, y := pulse.Controls["x"], pulse.Controls["y"]
	for k := range x {
		worst = max(worst, g.low-x[k], math.Hypot(x[k], y[k])-g.radius)
	}
	for _, u := range [][]float64{x, y} {
		if g.zeroEnds {
			worst = max(worst, math.Abs(u[0]), math.Abs(last(u)))
		}
		for k := 1; k < len(u) && g.slew > 0; k++ {
			worst = max(worst, math.Abs(u[k]-u[k-1])-g.slew*pulse.Edges[1])
		}
		// The sines are orthogonal at the midpoints, so each one above the bandwidth must be absent.
		for h := int(g.bandwidth*10/math.Pi) + 1; h <= len(u) && g.bandwidth > 0; h++ {
			var part float64
			for k := range u {
				part += u[k] * math.Sin(math.Pi*float64(h)*(float64(k)+0.5)/float64(len(u)))
			}
			worst = max(worst, math.Abs(part))
		}
	}
	return worst
}

func TestEveryPulseObeysEveryLimit(t *testing.T) {
	eachSeed(t, 10, func(t *testing.T, random *rand.Rand) {
		g := anyGenerator(random)
		p := g.problem(t, random)
		if breach := g.breach(sliced(t, p).Pulse); breach > 1e-9 {
			t.Errorf("%+v is passed by %g", g, breach)
		}
	})
}

func TestStoppedPulseIsAdmissibleAndContinues(t *testing.T) {
	p := example(t, "lab-broadband-excitation")
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	r, err := solve.Solve(ctx, p, solve.Options{Progress: func(at solve.Progress) {
		if at.Best != nil {
			stop()
		}
	}})
	if err != nil || r.Status != solve.Stopped {
		t.Fatalf("%v: %+v", err, r)
	}
	honest(t, p, r)
	for k, x := range r.Pulse.Controls["x"] {
		if size := math.Hypot(x, r.Pulse.Controls["y"][k]); size > 10*(1+1e-12) {
			t.Fatalf("slice %d has the amplitude %v", k, size)
		}
	}
	if next := solved(t, p, solve.Options{Previous: r, Local: true}); !(*next.Error < *r.Error) {
		t.Errorf("continuing takes the error from %g to %g", *r.Error, *next.Error)
	}
}

func TestDirectMethodGivesTheSameAnswerOnOneCoreAndOnTwo(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, name := range []string{"gate-cnot", "lab-transmon-smooth", "lab-three-steps"} {
		var results [2]*solve.Result
		for k := range results {
			runtime.GOMAXPROCS(k + 1)
			results[k] = sliced(t, example(t, name, "solver.seed", "7"))
			results[k].Seconds = 0
		}
		if !reflect.DeepEqual(results[0], results[1]) {
			t.Errorf("%s depends on the number of cores", name)
		}
	}
}
