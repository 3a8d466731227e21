package front

import "math"

// bisection refines one sheet.
type bisection struct {
	*sweep
	sheet *Sheet
	// end is the time to which rays run, and narrowest the least difference of their parameters.
	end, narrowest float64
}

// bisect appends the rays needed between a and b. outer is the ray that the last split replaced, or nil.
func (w *bisection) bisect(rays []*Ray, a, b, outer *Ray) []*Ray {
	apart := w.apart(a, b)
	if w.spent() || !apart && a.splitGraze(b) == nil && b.splitGraze(a) == nil && !kinkAtRoot(a, b, w.front.Step) {
		a.compared = min(a.Count(), b.Count())
		return rays
	}
	if b.Parameter-a.Parameter < w.narrowest {
		a.pinched, a.Torn = true, apart
		return rays
	}
	middle := w.sheet.ray(splitPoint(a, b, outer, w.narrowest))
	w.advance(middle, w.end)
	a.compared = 0
	rays = append(w.bisect(rays, a, middle, b), middle)
	return w.bisect(rays, middle, b, a)
}

// splitPoint returns where to put a ray between a and b. The height of a graze is about linear in the
// parameter, so two rays on its side point to the tear: aim just short of it and, from close by, just past.
func splitPoint(a, b, outer *Ray, narrowest float64) float64 {
	middle := (a.Parameter + b.Parameter) / 2
	if outer == nil {
		return middle
	}
	if outer.Parameter > b.Parameter {
		a, b = b, a
	}
	near, far := a.splitGraze(b), outer.splitGraze(b)
	if near == nil || far == nil || near.height >= far.height {
		return middle
	}
	ahead := (a.Parameter - outer.Parameter) * near.height / (far.height - near.height)
	aim := a.Parameter + 0.998*ahead
	if math.Abs(ahead) < narrowest/3 {
		aim = a.Parameter + math.Copysign(0.9*narrowest, b.Parameter-a.Parameter)
	}
	if (aim-a.Parameter)*(aim-b.Parameter) >= 0 {
		return middle
	}
	return aim
}

// apart reports whether two rays are further from each other than the options allow.
func (w *sweep) apart(a, b *Ray) bool {
	for k, count := a.compared, min(a.Count(), b.Count()); k < count; k++ {
		var gap, size float64
		other := b.Sample(k)
		for i, v := range a.Sample(k) {
			gap, size = gap+(v-other[i])*(v-other[i]), size+v*v
		}
		allowed := w.Gap
		if w.Aim {
			allowed = min(allowed, a.clearance[k], b.clearance[k])
		}
		if gap > allowed*allowed*max(1, size) {
			return true
		}
	}
	return false
}
