package solve_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"qocdesk/problems"
	"qocdesk/solve"
)

// BenchmarkCold solves each example from nothing.
func BenchmarkCold(b *testing.B) {
	for _, e := range problems.Examples() {
		b.Run(e.Name, func(b *testing.B) {
			p := example(b, e.Name)
			for b.Loop() {
				solved(b, p, solve.Options{})
			}
		})
	}
}

// BenchmarkSlider follows the answer through one step of a parameter's slider.
func BenchmarkSlider(b *testing.B) {
	for _, name := range []string{"paper-spin-to-x", "paper-spin-inversion", "pmp-spin-energy"} {
		b.Run(name, func(b *testing.B) {
			p := example(b, name, "Delta", "0.5")
			r := solved(b, p, solve.Options{})
			for k := 0; b.Loop(); k++ {
				set(b, p, "Delta", fmt.Sprint(0.51-0.01*float64(k%2)))
				r = solved(b, p, solve.Options{Previous: r, Local: true})
			}
		})
	}
}

func BenchmarkFamily(b *testing.B) {
	for _, name := range []string{"paper-spin-to-x", "paper-grushin-time"} {
		b.Run(name, func(b *testing.B) {
			p := example(b, name)
			r := solved(b, p, solve.Options{})
			for b.Loop() {
				if _, err := solve.Family(b.Context(), p, r, solve.Span{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// spinChain asks for a Fourier transform on Heisenberg-coupled spins with an x and a y control each.
func spinChain(t testing.TB, spins, count int, duration float64) *problems.Problem {
	var couplings []string
	var controls string
	for k := 1; k <= spins; k++ {
		for _, axis := range []string{"x", "y", "z"} {
			if k < spins {
				couplings = append(couplings, fmt.Sprintf("s%[1]s(%[2]d)*s%[1]s(%[3]d)/2", axis, k, k+1))
			}
			if axis != "z" {
				controls += fmt.Sprintf(`[[control]];name = "%[1]s%[2]d";operator = "s%[1]s(%[2]d)/2";min = -20;max = 20;`, axis, k)
			}
		}
	}
	dims := strings.Join(slices.Repeat([]string{"2"}, spins), ", ")
	return parsed(t, fmt.Sprintf(`[system];kind = "gate";dims = [%s];drift = %q;%s[goal];to = "gate(QFT)";duration = %g;max_error = 1e-8;[pulse];slices = %d`,
		dims, strings.Join(couplings, " + "), controls, duration, count))
}

// BenchmarkLevels shows how far the direct method goes in the size of the system.
func BenchmarkLevels(b *testing.B) {
	cavity := parsed(b, `[system];kind = "ket";dims = [2, 128];drift = "n(1)*n(2)";`+
		`[[control]];name = "x";operator = "sx(1)/2";[[control]];name = "y";operator = "sy(1)/2";`+
		`[[control]];name = "I";operator = "(a(2) + adag(2))/2";[[control]];name = "Q";operator = "i*(adag(2) - a(2))/2";`+
		`[goal];from = "|0,0>";to = "|0,4>";duration = 12;max_error = 1e-6;[pulse];slices = 200`)
	for k, p := range []*problems.Problem{cavity, spinChain(b, 5, 500, 50)} {
		b.Run([]string{"ket of 256 levels", "gate on 5 spins"}[k], func(b *testing.B) {
			for b.Loop() {
				b.ReportMetric(float64(len(sliced(b, p).Convergence)), "iterations")
			}
		})
	}
}
