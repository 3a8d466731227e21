package solve_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"qocdesk/problems"
	"qocdesk/solve"
)

// usualChart gives the Bloch vector of a ket or a density matrix, and a real vector as it is.
func usualChart(states [][]complex128) (points []r3.Vec) {
	for _, q := range states {
		if len(q) == 2 {
			q = []complex128{q[0] * cmplx.Conj(q[0]), q[0] * cmplx.Conj(q[1]), 0, q[1] * cmplx.Conj(q[1])}
		}
		if len(q) == 4 {
			q = []complex128{2 * q[1], 2i * q[1], q[0] - q[3]}
		}
		points = append(points, r3.Vec{X: real(q[0]), Y: real(q[1]), Z: real(q[2])})
	}
	return points
}

func synthesised(t testing.TB, p *problems.Problem, fine bool) *solve.Synthesis {
	t.Helper()
	s, err := solve.Synthesise(t.Context(), p, solve.SynthesisOptions{Chart: usualChart, Fine: fine})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func anyPoint(random *rand.Rand) r3.Vec {
	return r3.Unit(r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64()})
}

// distanceTo returns the distance from a point to the nearest of some curves.
func distanceTo(curves [][]r3.Vec, p r3.Vec) float64 {
	least := math.Inf(1)
	for _, curve := range curves {
		for k := 1; k < len(curve); k++ {
			step, offset := r3.Sub(curve[k], curve[k-1]), r3.Sub(p, curve[k-1])
			along := min(max(r3.Dot(offset, step)/(r3.Norm2(step)+1e-300), 0), 1)
			least = min(least, r3.Norm(r3.Sub(offset, r3.Scale(along, step))))
		}
	}
	return least
}

// grushinPoint is the paper's extremal with p_φ = a at the time t.
func grushinPoint(a, t float64) r3.Vec {
	w := math.Hypot(1, a)
	sin, cos := math.Sincos(w * t)
	return r3.Vec{X: a*math.Sin(a*t)*sin/w + math.Cos(a*t)*cos, Y: sin / w, Z: a*sin*math.Cos(a*t)/w - math.Sin(a*t)*cos}
}

func TestGrushinLoci(t *testing.T) {
	s := synthesised(t, example(t, "paper-grushin-time"), true)
	cut, conjugate := s.Curves(solve.CutLocus), s.Curves(solve.ConjugateLocus)
	for _, a := range []float64{-3, -1, -0.2, 0.1, 1 / math.Sqrt(3), 2} {
		w := math.Hypot(1, a)
		time, _ := s.At(grushinPoint(a, math.Pi/w))
		near(t, "the cut time", time, math.Pi/w, 1e-3)
		if d := distanceTo(cut, grushinPoint(a, math.Pi/w)); d > 1e-3 {
			t.Errorf("a = %g: the cut point is %g off the locus", a, d)
		}
		// The locus is the rays' envelope, so the conjugate time also shows as the time at which the front has its cusp there.
		point := grushinPoint(a, 4.493409458/w)
		if d := distanceTo(conjugate, point); d > 2e-3 {
			t.Errorf("a = %g: the conjugate point is %g off the locus", a, d)
		}
		if d := distanceTo(s.Front(4.493409458/w), point); d > 5e-3 {
			t.Errorf("a = %g: the front at the conjugate time is %g off its point", a, d)
		}
	}
	for _, p := range slices.Concat(slices.Concat(cut...), slices.Concat(s.Curves(solve.ParallelFields)...)) {
		if math.Abs(p.Y) > 2e-3 && p.X < 0.995 {
			t.Fatalf("%v is not on the circle x₂ = 0", p)
		}
	}
	if s.Lacks(solve.SingularLocus) == nil || s.Curves(solve.AbnormalExtremals) != nil {
		t.Error("the Grushin problem has singular or abnormal extremals that move")
	}
}

func TestSpinLoci(t *testing.T) {
	s := synthesised(t, example(t, "paper-spin-to-x"), false)
	locus := s.Curves(solve.SingularLocus)
	for _, p := range slices.Concat(locus...) {
		if math.Abs(p.Z) > 1e-9 {
			t.Fatalf("%v is not on the equator", p)
		}
	}
	for angle := 0.0; angle < 2*math.Pi; angle += 0.1 {
		if d := distanceTo(locus, r3.Vec{X: math.Cos(angle), Y: math.Sin(angle)}); d > 1e-3 {
			t.Fatalf("the locus has a gap at the longitude %g", angle)
		}
	}
	// The two ways to invert the spin tie, and the first bang meets the equator at x = Δ.
	if d := distanceTo(s.Curves(solve.CutLocus), r3.Vec{Z: -1}); d > 0.03 {
		t.Errorf("the south pole is %g off the cut locus", d)
	}
	if d := distanceTo(s.Curves(solve.SwitchingCurves), r3.Vec{X: 0.5, Y: -math.Sqrt(0.75)}); d > 0.01 {
		t.Errorf("the paper's first switching point is %g off the switching curves", d)
	}
}

func TestSynthesisAgreesWithSolve(t *testing.T) {
	for name, p := range map[string]*problems.Problem{
		"spin":           example(t, "paper-spin-to-x"),
		"far detuned":    example(t, "paper-spin-to-x", "Delta", "2"),
		"another start":  example(t, "paper-spin-to-x", "Delta", "-1.3", "goal.from", "bloch(0.5, 0.4, 0.6)"),
		"Grushin":        example(t, "paper-grushin-time"),
		"Grushin energy": example(t, "paper-grushin-energy"),
		"relaxing":       example(t, "pmp-saturation"),
	} {
		t.Run(name, func(t *testing.T) {
			s := synthesised(t, p, name == "spin")
			_, _, flat := s.Plane()
			random := rand.New(rand.NewPCG(5, 6))
			for range 8 {
				at, form := anyPoint(random), "bloch(%v, %v, %v)"
				if p.System.Kind == problems.Real {
					form = "[%v, %v, %v]"
				} else if flat {
					at = r3.Scale(0.55+0.25*random.Float64(), r3.Unit(r3.Vec{Y: at.Y, Z: at.Z}))
				}
				p.Goal.To = []problems.Expr{problems.Expr(fmt.Sprintf(form, at.X, at.Y, at.Z))}
				r := optimum(t, p)
				cost, structure := s.At(at)
				near(t, "the cost to "+string(p.Goal.To[0]), cost, *r.Cost, 0.01)
				if structure >= 0 && arcKinds(s.Structures()[structure]) != arcKinds(r.Arcs) {
					t.Errorf("to %v the arcs are %v, not %v", at, arcKinds(r.Arcs), s.Structures()[structure])
				}
				guided := solved(t, p, solve.Options{Previous: s.Guess(at), Local: true})
				if near(t, "the cost from a guess", *guided.Cost, *r.Cost, 1e-8); guided.Global {
					t.Errorf("the guess for %v led nowhere, and a search was needed", at)
				}
			}
		})
	}
}

// Whatever a random pulse reaches is inside both sets, and the set at an exact time can leave the start behind.
func TestReachableSets(t *testing.T) {
	const duration = 0.5
	p := example(t, "paper-spin-to-x", "Delta", "4", "goal.from", "bloch(0.6, 0, 0.8)")
	s := synthesised(t, p, false)
	by, at := s.Reachable(duration, false), s.Reachable(duration, true)
	random := rand.New(rand.NewPCG(7, 8))
	for range 200 {
		pulse := solve.Pulse{Edges: []float64{0, duration / 2 * random.Float64(), duration / 2, duration}, Controls: map[string][]float64{}}
		for range 3 {
			pulse.Controls["u"] = append(pulse.Controls["u"], 1.8*random.Float64()-0.9)
		}
		played, err := solve.Simulate(t.Context(), p, pulse)
		if err != nil {
			t.Fatal(err)
		}
		if end := usualChart(played.Finals)[0]; by(end) < 0 || at(end) < 0 {
			t.Fatalf("%v is reached, at the depths %g and %g", end, by(end), at(end))
		}
	}
	drifted := r3.Vec{X: 0.6 * math.Cos(0.8), Y: 0.6 * math.Sin(0.8), Z: 0.8}
	if by(drifted) < 0 || at(drifted) > 0 || by(r3.Vec{Z: -1}) > 0 {
		t.Errorf("a point passed early has the depths %g and %g, and the far pole %g", by(drifted), at(drifted), by(r3.Vec{Z: -1}))
	}
}

func TestSynthesisSaysWhyNot(t *testing.T) {
	for name, phrase := range map[string]string{
		"pmp-z-rotation": "a gate", "pmp-approach-b-lindblad": "more than two", "paper-two-level-time": "one dimension", "lab-selective-inversion": "ensemble",
	} {
		_, err := solve.Synthesise(t.Context(), example(t, name), solve.SynthesisOptions{Chart: usualChart})
		if err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("%s: %v, want %q", name, err, phrase)
		}
	}
}

func TestLandscapeHasTheGrushinZeros(t *testing.T) {
	h, _ := shooter(t, "pmp-grushin-ranking")
	l, err := h.Landscape(t.Context(), 0)
	if err != nil {
		t.Fatal(err)
	}
	// The paper's arrivals are at π√(n₁² − (n₂ + ½)²); these are the three up to twice the first, each by two mirror images.
	var times []float64
	for _, z := range l.Zeros {
		times = append(times, z.Time)
	}
	if slices.Sort(times); len(times) != 6 {
		t.Fatalf("zeros at the times %v", times)
	}
	for k, time := range times {
		near(t, "a zero's time", time, math.Pi*math.Sqrt(float64(k/2)+0.75), 1e-6)
	}
}
