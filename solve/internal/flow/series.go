package flow

import "math"

// order is the degree of the Taylor series. At this degree a step spans about a radian of
// the fastest motion, with an error below the rounding of a float64. At needs a multiple of four.
const order = 20

// Series is a polynomial in the time since the start of a step.
type Series [order + 1]float64

// At returns the value at t.
func (s *Series) At(t float64) float64 {
	// Four Horner chains in t⁴ shorten the wait for each multiplication.
	t2 := t * t
	t4 := t2 * t2
	a, b, c, d := s[order]*t4+s[order-4], s[order-3], s[order-2], s[order-1]
	for n := order - 8; n >= 0; n -= 4 {
		a, b, c, d = a*t4+s[n], b*t4+s[n+1], c*t4+s[n+2], d*t4+s[n+3]
	}
	return a + b*t + (c+d*t)*t2
}

// Derivative returns the series of the time derivative.
func (s *Series) Derivative() Series {
	var d Series
	for n := range order {
		d[n] = float64(n+1) * s[n+1]
	}
	return d
}

// Integral returns the integral from 0 to t.
func (s *Series) Integral(t float64) float64 {
	var sum float64
	for n := order; n >= 0; n-- {
		sum = (sum + s[n]/float64(n+1)) * t
	}
	return sum
}

// Mean returns the mean between two times, by Gauss's two-point rule.
func (s *Series) Mean(a, b float64) float64 {
	middle, offset := (a+b)/2, (b-a)/(2*math.Sqrt(3))
	return (s.At(middle-offset) + s.At(middle+offset)) / 2
}

// Swing bounds |s(t) − s(0)| for t up to h.
func (s *Series) Swing(h float64) float64 {
	var sum float64
	for n := order; n > 0; n-- {
		sum = (sum + math.Abs(s[n])) * h
	}
	return sum
}

// AddScaled adds a multiple of another series.
func (s *Series) AddScaled(factor float64, other *Series) {
	for n := range s {
		s[n] += factor * other[n]
	}
}

// AddProduct adds factor·a·b, cut off at the order.
func (s *Series) AddProduct(factor float64, a, b *Series) {
	for n := range s {
		s[n] += factor * convolve(a, b, n)
	}
}

// convolve returns coefficient n of a·b.
func convolve(a, b *Series, n int) float64 {
	var sum float64
	x, y := a[:n+1], b[:n+1]
	for i, v := range x {
		sum += v * y[n-i]
	}
	return sum
}

// convolveTwo returns coefficient n of a·b and of c·d. Two sums in one loop take little longer than one.
func convolveTwo(a, b, c, d *Series, n int) (ab, cd float64) {
	for i, k := 0, uint(n); i <= order && k <= order; i, k = i+1, k-1 {
		ab, cd = ab+a[i]*b[k], cd+c[i]*d[k]
	}
	return ab, cd
}

// Root returns a time between a and b at which the series equals level. It must lie on either side there.
func (s *Series) Root(level, a, b float64) float64 {
	slope := s.Derivative()
	if s.At(a) > level {
		a, b = b, a
	}
	t := (a + b) / 2
	for range 100 {
		excess := s.At(t) - level
		if excess < 0 {
			a = t
		} else {
			b = t
		}
		next := t - excess/slope.At(t)
		if math.Abs(next-t) <= 1e-12*math.Abs(t) {
			return next // Newton's next step would be below rounding
		}
		if math.Abs(b-a) <= 4e-16*math.Abs(t) {
			break
		}
		if !((next-a)*(next-b) < 0) {
			next = (a + b) / 2
		}
		t = next
	}
	return t
}

// panels is the number of parts of a step in each of which a series turns at most once.
const panels = 6

// Minima calls found with each local minimum in (0, h], in order.
func (s *Series) Minima(h float64, found func(t float64)) {
	slope := s.Derivative()
	a, falling := 0.0, slope[0] < 0
	for k := 1; k <= panels; k++ {
		b := h * float64(k) / panels
		rising := slope.At(b) >= 0
		if falling && rising {
			found(slope.Root(0, a, b))
		}
		a, falling = b, !rising
	}
}

// Fall finds the first time up to h at which the series sinks below −depth. It returns that
// time as clear, and the zero that leads to it. A dip of less than depth is rounding, and is ignored.
func (s *Series) Fall(h, depth float64) (zero, clear float64, found bool) {
	if s[0] < -depth {
		return 0, 0, true
	}
	if s[0]-s.Swing(h) > -depth {
		return 0, 0, false
	}
	slope := s.Derivative()
	a, slopeA := 0.0, slope[0]
	for k := 1; k <= panels; k++ {
		end := h * float64(k) / panels
		b, slopeB := end, slope.At(end)
		if slopeA < 0 && slopeB > 0 {
			b = slope.Root(0, a, b)
		}
		if s.At(b) < -depth {
			if s.At(a) > depth {
				zero = s.Root(0, a, b)
				if clear = zero - depth/slope.At(zero); clear > zero && clear < zero+1e-8*h {
					return zero, clear, true
				}
			}
			clear = s.Root(-depth, a, b)
			if s.At(a) <= 0 && slopeA > 0 {
				a = slope.Root(0, a, clear)
			}
			if s.At(a) <= 0 {
				return a, clear, true
			}
			return s.Root(0, a, clear), clear, true
		}
		a, slopeA = end, slopeB
	}
	return 0, 0, false
}

// Lowest returns the minimum of a function with one valley between a and b, after some golden sections.
// The valley may be a kink.
func Lowest(f func(float64) float64, a, b float64, sections int) float64 {
	left, right := b-(b-a)/math.Phi, a+(b-a)/math.Phi
	atLeft, atRight := f(left), f(right)
	for range sections {
		if atLeft < atRight {
			b, right, atRight = right, left, atLeft
			left = b - (b-a)/math.Phi
			atLeft = f(left)
		} else {
			a, left, atLeft = left, right, atRight
			right = a + (b-a)/math.Phi
			atRight = f(right)
		}
	}
	return (a + b) / 2
}
