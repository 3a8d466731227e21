package model

import (
	"math"
	"math/bits"
	"math/cmplx"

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
	if t.Qubits > 0 {
		t.align(dst, q)
		cmplxs.Scale(cmplxs.Dot(dst, q), dst)
		return
	}
	clear(dst)
	for _, f := range t.Span {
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
	span := t.Span
	if t.Qubits > 0 {
		span = [][]complex128{make([]complex128, len(q))}
		t.align(span[0], q)
	}
	for _, f := range span {
		tangents = append(tangents, f, cmplxs.ScaleTo(make([]complex128, len(f)), 1i, f))
	}
	for k := range t.Qubits {
		tangents = append(tangents, t.spin(make([]complex128, len(q)), span[0], k))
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
		visit(t.spin(direction, q, k))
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

// align writes to dst the span's vector after the Z rotations that bring it closest to q.
func (t *Target) align(dst, q []complex128) {
	const usualLevels = 32 // which stay on the stack
	cols := len(t.Levels)
	overlaps, phases := make([]complex128, 0, usualLevels), make([]complex128, 0, usualLevels)
	for _, row := range t.Levels {
		overlaps, phases = append(overlaps, cmplxs.Dot(t.Span[0][row*cols:][:cols], q[row*cols:][:cols])), append(phases, 1)
	}
	bestLocalPhases(phases, overlaps, t.Qubits)
	clear(dst)
	for level, row := range t.Levels {
		cmplxs.ScaleTo(dst[row*cols:][:cols], phases[level], t.Span[0][row*cols:][:cols])
	}
}

// spin returns, in dst, the direction in which a Z rotation of qubit k moves f. What has leaked stays still.
func (t *Target) spin(dst, f []complex128, k int) []complex128 {
	cols := len(t.Levels)
	clear(dst)
	for level, row := range t.Levels {
		cmplxs.ScaleTo(dst[row*cols:][:cols], complex(0, float64(1-2*(level>>k&1))), f[row*cols:][:cols])
	}
	return dst
}

// bestLocalPhases turns phases, all 1 at first, into the diagonal of the product of Z rotations that overlaps most with overlaps.
// Each qubit's best angle has a closed form given the others, so it sweeps over the qubits.
func bestLocalPhases(phases, overlaps []complex128, qubits int) {
	const sweeps = 200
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
