package checks

import (
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"qocdesk/solve/internal/model"
)

// A vector of order one adds a dimension to a span if more than clearly of it is left
// after projection, and none if less than rounding is. In between, nothing is claimed.
const (
	clearly  = 1e-6
	rounding = 1e-11
)

// budget bounds the multiplications that one span may cost: some tens of milliseconds.
const budget = 1 << 24

// span is a linear space that grows one vector at a time.
type span struct {
	basis   [][]complex128 // orthonormal
	complex bool           // whether the coefficients may be complex
	doubts  [][]complex128
	work    int
}

// remove takes from v its part in the span, and returns the norm of the rest.
func (s *span) remove(v []complex128) float64 {
	for _, b := range s.basis {
		if s.complex {
			cmplxs.AddScaled(v, -cmplxs.Dot(b, v), b)
		} else if along := model.Dot(b, v); along != 0 {
			cmplxs.AddScaled(v, complex(-along, 0), b)
		}
	}
	s.work += len(v) * len(s.basis)
	return norm(v)
}

// distance returns how far v is from the span.
func (s *span) distance(v []complex128) float64 { return s.remove(slices.Clone(v)) }

// add extends the span by v, which it keeps and overwrites.
func (s *span) add(v []complex128) {
	switch rest := s.remove(v); {
	case rest > clearly:
		if rest < 0.1 {
			rest = s.remove(v) // a second pass undoes the cancellation
		}
		cmplxs.ScaleReal(1/rest, v)
		s.basis = append(s.basis, v)
	case rest > rounding:
		s.doubts = append(s.doubts, v)
	}
}

// certain reports that everything added lies in the span.
func (s *span) certain() bool {
	return !slices.ContainsFunc(s.doubts, func(v []complex128) bool { return s.remove(v) > rounding })
}

// close extends the span until each of count linear maps keeps it, or until it has the
// full dimension. It reports whether it got there for certain, within the budget.
func (s *span) close(count, full int, image func(k int, v []complex128) []complex128) bool {
	for i := 0; i < len(s.basis); i++ { //nolint:intrange // the basis grows
		for k := range count {
			if len(s.basis) >= full {
				return true
			}
			if s.work > budget {
				return false
			}
			s.add(image(k, s.basis[i]))
		}
	}
	return len(s.basis) >= full || s.certain()
}
