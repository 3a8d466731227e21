package model

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"
)

// Coordinates returns the real coordinates of a Hermitian n×n matrix, given by rows:
// ρᵢᵢ at (i, i) and, for i < j, √2 Re ρᵢⱼ at (i, j) and √2 Im ρᵢⱼ at (j, i).
// They are orthonormal for the Frobenius product.
func Coordinates(rho []complex128, n int) []complex128 {
	q := make([]complex128, n*n)
	for i := range n {
		q[i*n+i] = complex(real(rho[i*n+i]), 0)
		for j := i + 1; j < n; j++ {
			q[i*n+j] = complex(math.Sqrt2*real(rho[i*n+j]), 0)
			q[j*n+i] = complex(math.Sqrt2*imag(rho[i*n+j]), 0)
		}
	}
	return q
}

// Hermitian is the inverse of Coordinates.
func Hermitian(q []complex128, n int) []complex128 {
	rho := make([]complex128, n*n)
	for i := range n {
		rho[i*n+i] = q[i*n+i]
		for j := i + 1; j < n; j++ {
			rho[i*n+j] = complex(real(q[i*n+j])/math.Sqrt2, real(q[j*n+i])/math.Sqrt2)
			rho[j*n+i] = cmplx.Conj(rho[i*n+j])
		}
	}
	return rho
}

// liouvillian returns ρ ↦ Gρ + ρG† + Σ LρL†, with G = −i·angular·H − ½ Σ L†L, in Coordinates.
func liouvillian(h *mat.CDense, angular float64, collapse []*mat.CDense) *Operator {
	n, _ := h.Dims()
	gDagger := make([]complex128, n*n)
	for i := range n {
		for j := range n {
			gDagger[i*n+j] = complex(0, angular) * h.At(i, j)
			for _, l := range collapse {
				for k := range n {
					gDagger[i*n+j] -= cmplx.Conj(l.At(k, i)) * l.At(k, j) / 2
				}
			}
		}
	}
	// A row of the matrix is the image of a basis element under the adjoint map.
	op := &Operator{Starts: make([]int32, 1, n*n+1)}
	unit, image := make([]complex128, n*n), make([]complex128, n*n)
	for row := range unit {
		clear(image)
		unit[row] = 1
		for at, x := range Hermitian(unit, n) {
			if x != 0 {
				addAdjointImage(image, gDagger, collapse, n, at/n, at%n, x)
			}
		}
		unit[row] = 0
		op.appendRow(Coordinates(image, n))
	}
	return op
}

// addAdjointImage adds G†X + XG + Σ L†XL for X = x|i⟩⟨j|.
func addAdjointImage(image, gDagger []complex128, collapse []*mat.CDense, n, i, j int, x complex128) {
	for k := range n {
		image[k*n+j] += gDagger[k*n+i] * x
		image[i*n+k] += x * cmplx.Conj(gDagger[k*n+j])
	}
	for _, l := range collapse {
		for r := range n {
			left := cmplx.Conj(l.At(i, r)) * x
			if left == 0 {
				continue
			}
			for c := range n {
				image[r*n+c] += left * l.At(j, c)
			}
		}
	}
}
