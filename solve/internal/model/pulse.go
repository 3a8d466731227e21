package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"qocdesk/problems"
)

// Pulse is a piecewise-constant control in scaled units.
type Pulse struct {
	Widths []float64
	Values []float64 // the controls on the first slice, then on the second, and so on
}

// Duration returns the length of the pulse.
func (p Pulse) Duration() float64 { return floats.SumCompensated(p.Widths) }

// Slice returns the controls on slice k.
func (p Pulse) Slice(k int) []float64 {
	controls := len(p.Values) / len(p.Widths)
	return p.Values[k*controls : (k+1)*controls]
}

// Areas returns for each slice its width h, and then h·uⱼ for each control.
func (p Pulse) Areas() []float64 {
	areas := make([]float64, 0, len(p.Widths)+len(p.Values))
	for k, width := range p.Widths {
		areas = append(areas, width)
		for _, u := range p.Slice(k) {
			areas = append(areas, width*u)
		}
	}
	return areas
}

// Split returns the same control, with each slice cut into equal parts no wider than widest.
func (p Pulse) Split(widest float64) Pulse {
	var fine Pulse
	for k, width := range p.Widths {
		if width == 0 {
			continue
		}
		parts := max(1, math.Ceil(width/widest-1e-9))
		for range int(parts) {
			fine.Widths, fine.Values = append(fine.Widths, width/parts), append(fine.Values, p.Slice(k)...)
		}
	}
	return fine
}

// Energy returns ∫ Σ wⱼuⱼ² dt in the file's units.
func (m *Model) Energy(p Pulse) float64 {
	var energy float64
	for k, width := range p.Widths {
		for j, u := range p.Slice(k) {
			u *= m.Controls[j].Unit
			energy += width * m.Source.Limits[j].Weight * u * u
		}
	}
	return energy * m.TimeUnit
}

// Leakage returns the mean population of a gate's columns outside its subspace, and 0 for other kinds.
func (m *Model) Leakage(q []complex128) float64 {
	if m.Source.Kind != problems.Gate || m.Rows == m.Cols {
		return 0
	}
	var sum float64
	for level := range m.Rows {
		if row := q[level*m.Cols : (level+1)*m.Cols]; !slices.Contains(m.Source.Subspace, level) {
			sum += Dot(row, row)
		}
	}
	return sum / float64(m.Cols)
}
