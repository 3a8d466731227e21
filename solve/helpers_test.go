package solve_test

import (
	"math"
	"strings"
	"testing"

	"qocdesk/problems"
	"qocdesk/solve"
)

// example returns a built-in problem with some settings, given as a name and a value in turn.
func example(t testing.TB, name string, settings ...string) *problems.Problem {
	t.Helper()
	p, err := problems.LoadExample(name)
	if err != nil {
		t.Fatal(err)
	}
	set(t, p, settings...)
	return p
}

func set(t testing.TB, p *problems.Problem, settings ...string) {
	t.Helper()
	for k := 0; k < len(settings); k += 2 {
		if err := p.Set(settings[k], settings[k+1]); err != nil {
			t.Fatal(err)
		}
	}
}

// parsed returns the problem of a file that is written with ; for its line ends.
func parsed(t testing.TB, text string) *problems.Problem {
	t.Helper()
	p, err := problems.Parse([]byte("format = 1\n" + strings.ReplaceAll(text, ";", "\n")))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func solved(t testing.TB, p *problems.Problem, o solve.Options) *solve.Result {
	t.Helper()
	r, err := solve.Solve(t.Context(), p, o)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// optimum solves a problem that must have an extremal for its answer.
func optimum(t testing.TB, p *problems.Problem) *solve.Result {
	t.Helper()
	r := solved(t, p, solve.Options{})
	if r.Status != solve.Solved || r.Method != "shooting" {
		t.Fatalf("status %s by %s: %s\n%s", r.Status, r.Method, r.Message, r.Problem)
	}
	return r
}

func arcKinds(arcs []solve.Arc) string {
	var kinds []string
	for _, arc := range arcs {
		kinds = append(kinds, string(arc.Kind))
	}
	return strings.Join(kinds, " ")
}

func near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*max(math.Abs(want), 1e-3)) {
		t.Errorf("%s is %.14g, want %.14g within %g", what, got, want, tolerance)
	}
}
