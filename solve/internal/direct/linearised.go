package direct

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"qocdesk/solve/internal/kernel"
	"qocdesk/solve/internal/limits"
	"qocdesk/solve/internal/parallel"
)

// linearised minimises ‖r + Jd‖² + λ‖d‖² over the steps d that keep x + d in a set.
//
// The solution is x + d = Π(x − Jᵀy) for the projection Π, where λy = r + Jd. Newton's method on that
// equation needs only the small matrix λ + JΠ′Jᵀ, so its cost is linear in the slices.
type linearised struct {
	ctx context.Context
	set *limits.Set

	rows            []float64 // Jᵀ
	columns, stride int
	size            float64 // the mean eigenvalue of JJᵀ

	gram, faceGram    []float64 // JJᵀ and JΠ′Jᵀ
	tangent, gathered []float64
	cholesky          kernel.Cholesky
	lambda            float64 // of cholesky; 0 if there is none

	y, nextY, mismatch, step []float64
	image                    []float64 // Jd of the last solution
}

func (l *linearised) reset(rows []float64, columns, stride int) {
	l.rows, l.columns, l.stride, l.lambda = rows, columns, stride, 0
	for _, v := range [...]*[]float64{&l.y, &l.nextY, &l.mismatch, &l.image} {
		*v = kernel.Resize(*v, columns)
	}
	l.step = kernel.Resize(l.step, len(rows)/stride)
	l.gram = kernel.Resize(l.gram, columns*stride)
	clear(l.gram)
	l.addGram(l.gram, rows, rows)
	l.size = 0
	for i := range columns {
		l.size += l.gram[i*stride+i] / float64(columns)
	}
}

func (l *linearised) addGram(c, a, b []float64) {
	const worthSharing = 4e6
	blocks := (l.columns + kernel.GramRows - 1) / kernel.GramRows
	if len(a)*l.columns < worthSharing {
		for block := range blocks {
			kernel.AddGram(c, a, b, l.columns, l.stride, block*kernel.GramRows)
		}
		return
	}
	parallel.For(blocks, func(block int) {
		if l.ctx.Err() == nil {
			kernel.AddGram(c, a, b, l.columns, l.stride, block*kernel.GramRows)
		}
	})
}

// factor prepares Newton's matrix on the face of the set's last projection.
func (l *linearised) factor(lambda float64) bool {
	gram := l.gram
	if !l.set.Loose() {
		gram = l.onFace()
	}
	if l.lambda = lambda; !l.cholesky.Factor(gram, l.columns, l.stride, lambda) {
		l.lambda = 0
	}
	return l.lambda > 0
}

// onFace returns JΠ′Jᵀ, by correcting JJᵀ for the rows that the face changes.
func (l *linearised) onFace() []float64 {
	l.tangent, l.gathered = append(l.tangent[:0], l.rows...), l.gathered[:0]
	l.set.Tangent(l.tangent, l.stride)
	for at := 0; at < len(l.rows); at += l.stride {
		if row, along := l.rows[at:at+l.stride], l.tangent[at:at+l.stride]; !slices.Equal(row[:l.columns], along[:l.columns]) {
			floats.SubTo(l.tangent[len(l.gathered):][:l.stride], along, row)
			l.gathered = append(l.gathered, row...)
		}
	}
	l.faceGram = append(l.faceGram[:0], l.gram...)
	l.addGram(l.faceGram, l.gathered, l.tangent)
	return l.faceGram
}

// solve writes x + d to trial, and returns the fall of ‖r + Jd‖². Any trial is admissible, solved or not.
func (l *linearised) solve(trial, x, r []float64, lambda float64) (predicted float64) {
	const steps = 12
	clear(l.y)
	copy(l.mismatch, r)
	var dual float64
	for step := range steps {
		if (step > 0 || l.lambda != lambda) && !l.factor(lambda) {
			break
		}
		l.cholesky.Solve(l.mismatch)
		var rose bool
		if dual, rose = l.ascend(trial, x, r, lambda, dual); !rose {
			break
		}
		floats.AddScaled(floats.AddTo(l.mismatch, r, l.image), -lambda, l.y)
		predicted = -2*floats.Dot(r, l.image) - floats.Dot(l.image, l.image)
		// The squared mismatch is the duality gap.
		if floats.Dot(l.mismatch, l.mismatch) <= tune("GAP", 0.01)*(predicted-lambda*floats.Dot(l.step, l.step)) {
			return predicted
		}
	}
	if l.place(trial, x, l.y) {
		return -2*floats.Dot(r, l.image) - floats.Dot(l.image, l.image)
	}
	copy(trial, x)
	return 0
}

// ascend moves y along Newton's direction, which is in mismatch, until the dual function rises.
func (l *linearised) ascend(trial, x, r []float64, lambda, before float64) (dual float64, rose bool) {
	for t := 1.0; t > 1e-6 && l.ctx.Err() == nil; t /= 4 {
		y := floats.AddScaledTo(l.nextY, l.y, t, l.mismatch)
		if !l.place(trial, x, y) {
			continue
		}
		dual = floats.Dot(l.step, l.step)/2 + floats.Dot(y, r) + floats.Dot(y, l.image) - lambda*floats.Dot(y, y)/2
		if dual > before && !math.IsInf(dual, 0) {
			l.y, l.nextY = y, l.y
			return dual, true
		}
	}
	return before, false
}

// place computes trial, the step and its image for y.
func (l *linearised) place(trial, x, y []float64) bool {
	for i := range trial {
		trial[i] = x[i] - floats.Dot(l.rows[i*l.stride:][:l.columns], y)
	}
	if !l.set.Project(l.ctx, trial) {
		return false
	}
	clear(l.image)
	for i, d := range floats.SubTo(l.step, trial, x) {
		floats.AddScaled(l.image, d, l.rows[i*l.stride:][:l.columns])
	}
	return true
}
