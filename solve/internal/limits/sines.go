package limits

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"qocdesk/solve/internal/kernel"
)

// sines is the space of the pulses within a bandwidth.
type sines struct {
	slices, controls, size int
	basis                  []float64 // slices×size, with orthonormal columns
	coefficients           []float64 // for each basis function, those of all controls
}

func newSines(count, controls, harmonics int, zeroEnds bool) *sines {
	// At the midpoints, every sine is a multiple of π/2n.
	table := make([]float64, 4*count)
	for i := range table {
		table[i] = math.Sin(math.Pi*float64(i)/float64(2*count)) * math.Sqrt(2/float64(count))
	}
	row := make([]float64, harmonics)
	at := func(k int) []float64 {
		for h := range row {
			row[h] = table[(h+1)*(2*k+1)%len(table)]
		}
		return row
	}
	var ends kernel.Reflections
	if zeroEnds {
		for _, k := range []int{0, count - 1}[:min(2, harmonics)] {
			ends.Add(ends.Apply(at(k)))
		}
	}
	s := &sines{slices: count, controls: controls, size: harmonics - ends.Count()}
	s.basis = make([]float64, 0, count*s.size)
	for k := range count {
		s.basis = append(s.basis, ends.Apply(at(k))...)
	}
	return s
}

// analyse fills coefficients from the columns of v.
func (s *sines) analyse(v []float64, width int) {
	width *= s.controls
	s.coefficients = kernel.Resize(s.coefficients, s.size*width)
	if s.size > 0 {
		p := kernel.Real(s.size, width, s.slices).Strided(1, s.size, width, width)
		p.Mul(s.coefficients, s.basis, v)
	}
}

// synthesise is the reverse of analyse.
func (s *sines) synthesise(v []float64, width int) {
	if s.size == 0 {
		clear(v[:s.slices*s.controls*width])
		return
	}
	p := kernel.Real(s.slices, s.controls*width, s.size)
	p.Mul(v, s.basis, s.coefficients)
}

// restrict projects each column of v onto the space.
func (s *sines) restrict(v []float64, width int) {
	s.analyse(v, width)
	s.synthesise(v, width)
}

// spectral is a hessian in the coefficients of the sines, followed by the duration if that is free.
type spectral struct {
	*sines
	n, stride    int
	added        int
	rows, matrix []float64
	cholesky     kernel.Cholesky
	column       []float64
}

func newSpectral(s *sines, timed bool) *spectral {
	n := s.size * s.controls
	if timed {
		n++
	}
	return &spectral{sines: s, n: n, stride: kernel.Stride(n), matrix: make([]float64, n*kernel.Stride(n)), column: make([]float64, n)}
}

func (s *spectral) reset() {
	s.rows, s.added = s.rows[:0], 0
	clear(s.matrix)
}

func (s *spectral) add(weight float64, at []int, a []float64) {
	const batch = 128
	s.added++
	s.rows = slices.Grow(s.rows, s.stride)[:len(s.rows)+s.stride]
	row := s.rows[len(s.rows)-s.stride:]
	clear(row)
	for e, i := range at {
		k := i / s.controls
		if k == s.slices {
			row[s.n-1] = a[e]
			continue
		}
		for h, v := range s.basis[k*s.size:][:s.size] {
			row[h*s.controls+i%s.controls] += a[e] * v
		}
	}
	if floats.Scale(math.Sqrt(weight), row); len(s.rows) >= batch*s.stride {
		s.flush()
	}
}

func (s *spectral) flush() {
	for first := 0; first < s.n; first += kernel.GramRows {
		kernel.AddGram(s.matrix, s.rows, s.rows, s.n, s.stride, first)
	}
	s.rows = s.rows[:0]
}

func (s *spectral) factor() (ok bool, time float64) {
	s.flush()
	return s.cholesky.Factor(s.matrix, s.n, s.stride, 1), float64(s.n) * (float64(s.added)*(2+float64(s.n)/30) + 40 + float64(s.n*s.n)/40)
}

func (s *spectral) solve(v []float64, width int) {
	s.analyse(v, width)
	s.coefficients = append(s.coefficients, v[s.slices*s.controls*width:]...)
	for c := range width {
		for i := range s.column {
			s.column[i] = s.coefficients[i*width+c]
		}
		s.cholesky.Solve(s.column)
		for i, x := range s.column {
			s.coefficients[i*width+c] = x
		}
	}
	s.synthesise(v, width)
	copy(v[s.slices*s.controls*width:], s.coefficients[s.size*s.controls*width:])
}
