package propagate

import (
	"math"

	"qocdesk/solve/internal/model"
)

// method names an engine.
type method int

const (
	byMatrix method = iota // dense exponentials
	bySeries               // a sparse Taylor series on the state
)

// width returns the number of members in a batch.
func (method) width() int { return 1 }

// plan estimates what each engine would cost, from the model's structure alone.
// Its times are nanoseconds on a nominal processor: only their ratios matter.
type plan struct {
	members float64
	product float64  // one dense matrix product
	term    float64  // one term of the sparse series
	methods []method // the engines that apply
	// window is the number of slices that pass at a time when no derivative is wanted.
	window int
}

func newPlan(m *model.Model) plan {
	b := &m.Members[0]
	n, parts := float64(m.Rows), 1.0
	if m.Unitary() {
		parts = 2
	}
	var entries float64
	for j := range len(m.Controls) + 1 {
		entries += float64(len(generator(b, j).Values))
	}
	entries = parts * min(entries, parts*n*n)
	return plan{
		members: float64(len(m.Members)),
		product: 12 + parts*parts*n*n*n/22,
		term:    float64(m.Cols) * (6 + 1.5*parts*n + 0.7*entries),
		methods: applicable(m),
		window:  max(8, min(256, 1<<20/(m.Rows*m.Rows))),
	}
}

// choose returns the fastest engine for slices that turn by angle in all, and its time.
func (p *plan) choose(slices int, angle float64) (best method, least float64) {
	for i, how := range p.methods {
		if time := p.sliceTime(how, angle/float64(max(slices, 1))); i == 0 || time < least {
			best, least = how, time
		}
	}
	return best, least * float64(slices) * p.members
}

// sliceTime returns the time to move one member through one slice.
func (p *plan) sliceTime(how method, angle float64) float64 {
	if how == bySeries {
		return p.term * (4 + 8*math.Sqrt(angle) + 6*angle)
	}
	return p.product * (8 + math.Log2(1+4*angle))
}

func (s *System) newEngine(how method) engine {
	if how == bySeries {
		return newSeries(s.model)
	}
	return newDense(s.model, s.plan.sliceTime(byMatrix, 1))
}

func applicable(m *model.Model) []method {
	if m.Members[0].Occupation != nil {
		return []method{bySeries}
	}
	return []method{byMatrix, bySeries}
}
