package render3d

import (
	"image/color"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"qocdesk/internal/paint"
)

// Surface colours the sphere by direction. It never changes, so goroutines may share it.
type Surface struct {
	// texels holds the six faces of a cube, each side×side, edges included.
	// The colours are packed, and multiplied by their opacity.
	texels []uint32
	side   int
}

// NewSurface samples a colouring of the unit sphere, at resolution points in a quarter turn, which
// takes 6·resolution² calls. 256 suits a screen. The globe shows where the colour is transparent.
func NewSurface(resolution int, colour func(r3.Vec) color.NRGBA) *Surface {
	side := min(max(resolution, 2), 2048)
	s := &Surface{side: side, texels: make([]uint32, 0, 6*side*side)}
	coordinate := func(i int) float64 { return 2*float64(i)/float64(side-1) - 1 }
	for face := range 6 {
		w := float64(1 - 2*(face%2))
		for row := range side {
			for column := range side {
				u, v := coordinate(column), coordinate(row)
				c := colour(r3.Unit([...]r3.Vec{{X: w, Y: u, Z: v}, {X: u, Y: w, Z: v}, {X: u, Y: v, Z: w}}[face/2]))
				s.texels = append(s.texels, paint.Lerp(0, paint.Pack(c), uint32(c.A)+uint32(c.A)>>7))
			}
		}
	}
	return s
}

// at interpolates the packed colour in a direction.
func (s *Surface) at(p r3.Vec) uint32 {
	x, y, z := math.Abs(p.X), math.Abs(p.Y), math.Abs(p.Z)
	face, u, v, w := 4, p.X, p.Y, p.Z
	if x >= y && x >= z {
		face, u, v, w = 0, p.Y, p.Z, p.X
	} else if y >= z {
		face, u, v, w = 2, p.X, p.Z, p.Y
	}
	if w < 0 {
		face, w = face+1, -w
	}
	// Coordinates are in 256ths of a texel, and stop just short of the last one.
	half := 128*float64(s.side-1) - 0.01
	stretch := half / w
	column, row := int(u*stretch+half), int(v*stretch+half)
	t := s.texels[(face*s.side+row>>8)*s.side+column>>8:]
	right := uint32(column & 255)
	return paint.Lerp(paint.Lerp(t[0], t[1], right), paint.Lerp(t[s.side], t[s.side+1], right), uint32(row&255))
}
