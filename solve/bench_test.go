package solve_test

import (
	"fmt"
	"strings"
	"testing"

	"qocdesk/problems"
	"qocdesk/solve"
)

// BenchmarkCold solves each continuous-time example from nothing.
func BenchmarkCold(b *testing.B) {
	for _, e := range problems.Examples() {
		if strings.HasPrefix(e.Name, "paper-") || strings.HasPrefix(e.Name, "pmp-") {
			b.Run(e.Name, func(b *testing.B) {
				p := example(b, e.Name)
				for b.Loop() {
					solved(b, p, solve.Options{})
				}
			})
		}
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
