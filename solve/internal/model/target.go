package model

import (
	"math"
	"math/bits"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"qocdesk/problems"
)

// Target is a set of states to reach. The error of q is ‖Scale·(q − Nearest(q))‖².
//
// The set is Point alone if Span is nil, and otherwise the complex span of Span.
// With Qubits > 0 that span, a line, may also turn by a Z rotation of each qubit.
type Target struct {
	Point  []complex128
	Span   [][]complex128 // orthonormal
	Scale  float64
	Qubits int
	// Levels gives, with Qubits, the row of the state that holds each level of the qubits.
	Levels []int
}

func (m *Model) newTarget(to *mat.CDense) Target {
	in := m.Source
	t := Target{Scale: 1 / math.Sqrt(float64(m.Cols))}
	_, cols := to.Dims()
	switch {
	case in.Kind == problems.Gate:
		t.Point = make([]complex128, m.Rows*m.Cols)
		for i, level := range in.Subspace {
			for j := range m.Cols {
				t.Point[level*m.Cols+j] = to.At(i, j)
			}
		}
	case in.Kind == problems.Ket && cols > 1:
		t.Span = columnSpace(to)
		return t
	default:
		t.Point = m.state(to)
	}
	if m.PhaseIsFree() {
		cmplxs.ScaleReal(t.Scale, t.Point)
		t.Point, t.Span = nil, [][]complex128{t.Point}
	}
	if in.Phase == problems.LocalPhase {
		t.Qubits, t.Levels = bits.Len(uint(m.Cols))-1, in.Subspace
	}
	return t
}

// columnSpace returns an orthonormal basis of a projector's range, by pivoted Cholesky steps.
func columnSpace(projector *mat.CDense) [][]complex128 {
	n, _ := projector.Dims()
	rest := entries(projector)
	var basis [][]complex128
	for {
		pivot := 0
		for i := range n {
			if real(rest[i*n+i]) > real(rest[pivot*n+pivot]) {
				pivot = i
			}
		}
		// The diagonal sums to the remaining rank.
		if real(rest[pivot*n+pivot]) < 0.5/float64(n) {
			return basis
		}
		v := make([]complex128, n)
		for i := range v {
			v[i] = rest[i*n+pivot] / cmplx.Sqrt(rest[pivot*n+pivot])
		}
		for at := range rest {
			rest[at] -= v[at/n] * cmplx.Conj(v[at%n])
		}
		basis = append(basis, v)
	}
}

// Nearest writes to dst the point of the target that is closest to q.
func (t *Target) Nearest(dst, q []complex128) {
	if t.Span == nil {
		copy(dst, t.Point)
		return
	}
	clear(dst)
	for _, f := range t.spanNear(q) {
		cmplxs.AddScaled(dst, cmplxs.Dot(f, q), f)
	}
}

// Residual writes Scale·(q − Nearest(q)) to dst and returns its squared norm, the error.
// The error's gradient is 2·Scale·dst.
func (t *Target) Residual(dst, q []complex128) float64 {
	t.Nearest(dst, q)
	for i, v := range dst {
		dst[i] = complex(t.Scale, 0) * (q[i] - v)
	}
	return Dot(dst, dst)
}

// Tangents returns the directions along the target near q, orthonormal for Dot.
// The transversality condition makes the final covector orthogonal to them.
func (t *Target) Tangents(q []complex128) [][]complex128 {
	var tangents [][]complex128
	span := t.spanNear(q)
	for _, f := range span {
		tangents = append(tangents, f, cmplxs.ScaleTo(make([]complex128, len(f)), 1i, f))
	}
	for k := range t.Qubits {
		tangents = append(tangents, t.turned(span[0], func(level int) complex128 {
			return complex(0, float64(1-2*(level>>k&1)))
		}))
	}
	return tangents
}

// Symmetries calls visit with each direction in which q can turn without a change of its error.
// The direction is valid during the call.
func (t *Target) Symmetries(q []complex128, visit func(direction []complex128)) {
	if t.Span == nil {
		return
	}
	direction := make([]complex128, len(q))
	visit(cmplxs.ScaleTo(direction, 1i, q))
	for k := range t.Qubits {
		visit(t.turned(q, func(level int) complex128 { return complex(0, float64(1-2*(level>>k&1))) }))
	}
	if len(t.Span) == 1 {
		return
	}
	nearest := make([]complex128, len(q))
	t.Nearest(nearest, q)
	overlap := complex(max(Dot(nearest, nearest), 1e-300), 0)
	for _, f := range t.Span {
		visit(cmplxs.AddScaledTo(direction, f, -cmplxs.Dot(nearest, f)/overlap, nearest))
		visit(cmplxs.ScaleTo(direction, 1i, direction))
	}
}

func (t *Target) spanNear(q []complex128) [][]complex128 {
	if t.Qubits == 0 {
		return t.Span
	}
	cols := len(t.Levels)
	overlaps := make([]complex128, cols)
	for level, row := range t.Levels {
		overlaps[level] = cmplxs.Dot(t.Span[0][row*cols:(row+1)*cols], q[row*cols:(row+1)*cols])
	}
	phases := bestLocalPhases(overlaps, t.Qubits)
	return [][]complex128{t.turned(t.Span[0], func(level int) complex128 { return phases[level] })}
}

// turned returns f with the row of each qubit level multiplied by its factor.
func (t *Target) turned(f []complex128, factor func(level int) complex128) []complex128 {
	cols := len(t.Levels)
	out := slices.Clone(f)
	for level, row := range t.Levels {
		cmplxs.Scale(factor(level), out[row*cols:(row+1)*cols])
	}
	return out
}

// bestLocalPhases returns the diagonal of the product of Z rotations that overlaps most with overlaps.
// Each qubit's best angle has a closed form given the others, so it sweeps over the qubits.
func bestLocalPhases(overlaps []complex128, qubits int) []complex128 {
	const sweeps = 200
	phases := make([]complex128, len(overlaps))
	for level := range phases {
		phases[level] = 1
	}
	turn := func(k int, by complex128) {
		for level := range phases {
			if level>>k&1 == 1 {
				phases[level] *= by
			}
		}
	}
	for k := range qubits {
		var correlation complex128
		for level, o := range overlaps {
			if level>>k&1 == 1 {
				correlation += o * cmplx.Conj(overlaps[level^1<<k])
			}
		}
		turn(k, cmplx.Rect(1, cmplx.Phase(correlation)))
	}
	for range sweeps {
		var moved float64
		for k := range qubits {
			var halves [2]complex128
			for level, o := range overlaps {
				halves[level>>k&1] += o * cmplx.Conj(phases[level])
			}
			angle := cmplx.Phase(halves[1] * cmplx.Conj(halves[0]))
			turn(k, cmplx.Rect(1, angle))
			moved = max(moved, math.Abs(angle))
		}
		if moved < 1e-14 {
			break
		}
	}
	return phases
}

// Closest returns the alternative with the least error at q, and that error.
// Without a target it returns nil and 0. It leaves that target's Residual in scratch, which is as long as q.
func (b *Member) Closest(scratch, q []complex128) (*Target, float64) {
	var best *Target
	var least float64
	for i := range b.Targets {
		if e := b.Targets[i].Residual(scratch, q); best == nil || e < least {
			best, least = &b.Targets[i], e
		}
	}
	if len(b.Targets) > 1 {
		best.Residual(scratch, q)
	}
	return best, least
}
