// Package synthesis is the geometry of all extremals of a minimum-time system whose state moves
// in two dimensions: its fronts, reachable sets and loci, and the least time to every point.
// Times are the model's, and points are those of a view.
package synthesis

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"qocdesk/solve/internal/atlas"
	"qocdesk/solve/internal/front"
	"qocdesk/solve/internal/reduced"
)

// quality is the fineness of a synthesis.
type quality struct {
	// gap is the distance between neighbouring rays, and step the angle between a ray's samples.
	gap, step float64
	side      int // of the grid on which curves are traced
}

var (
	rough = quality{gap: 0.09, step: 0.1, side: 36}
	fine  = quality{gap: 0.02, step: 0.04, side: 128}
)

const (
	// The first and the longest horizon, in radians of the fastest motion.
	firstTurn, longestTurn = 7, 150
	// budget is in integration steps.
	budget = 600_000
)

// Synthesis is read-only, so goroutines may share it.
type Synthesis struct {
	// Horizon is the time up to which the extremals are followed, and Latest the largest least time.
	Horizon, Latest float64
	// Structures lists the sequences of arcs that are optimal somewhere, those of the largest regions first.
	Structures []Structure

	sys    *reduced.System
	chart  *chart
	family *family
	mesh   *atlas.Mesh
	grid   *atlas.Grid
	// arrivals holds the first one at each node of the grid, and ranks each label's index in Structures, or −1.
	arrivals []atlas.Arrival
	ranks    []int

	// timed is made when the set reachable at an exact time is first asked for.
	timed func() *timedFamily
}

var errTangled = errors.New("the extremals of this problem branch too often to be followed")

// New follows the extremals until they cover the sphere, and for at least a duration if that is within reach.
func New(ctx context.Context, sys *reduced.System, view View, detailed bool, duration float64) (*Synthesis, error) {
	s := &Synthesis{sys: sys, Horizon: min(max(firstTurn/sys.Rate, 1.25*duration), longestTurn/sys.Rate)}
	f := s.sweep(ctx, rough, front.Options{Prune: true})
	if !f.Finished || len(f.Sheets) == 0 {
		return nil, cmp.Or(ctx.Err(), errTangled)
	}
	var err error
	if s.chart, err = newChart(sys, f, view); err != nil {
		return nil, err
	}
	if s.chart.Flat {
		s.Horizon = max(s.Horizon, 2*firstTurn/sys.Rate)
		f = s.sweep(ctx, rough, front.Options{Prune: true})
	}
	for !s.adopt(f, rough, s.Horizon) && !s.chart.Flat && !s.Longest() {
		shorter := s.Horizon
		s.Horizon = min(1.8*s.Horizon, longestTurn/sys.Rate)
		if f = s.sweep(ctx, rough, front.Options{Prune: true}); !f.Finished {
			s.Horizon = shorter
			break
		}
	}
	if detailed {
		s.refine(ctx, duration)
	}
	s.timed = sync.OnceValue(s.newTimedFamily)
	return s, ctx.Err()
}

// refine sweeps again finely, and no further than is needed. If that is too much work, the rough sweep stays.
func (s *Synthesis) refine(ctx context.Context, duration float64) {
	rougher := s.Horizon
	needed := 1.1 * s.Latest
	if len(s.sys.Balls) > 0 {
		needed = 1.5 * s.Latest // conjugate points lie beyond the cut points
	}
	if !s.chart.Flat {
		s.Horizon = min(max(needed, 1.25*duration), longestTurn/s.sys.Rate)
	}
	if f := s.sweep(ctx, fine, front.Options{Prune: true}); f.Finished {
		s.adopt(f, fine, 1.1*s.Latest)
	} else {
		s.Horizon = rougher
	}
}

// Longest reports that the horizon cannot be put any further.
func (s *Synthesis) Longest() bool { return s.Horizon*s.sys.Rate > 0.999*longestTurn }

// Surface returns what the state moves on.
func (s *Synthesis) Surface() atlas.Surface { return s.chart.Surface }

func (s *Synthesis) sweep(ctx context.Context, q quality, o front.Options) *front.Front {
	o.Horizon, o.Gap, o.Step, o.Budget = s.Horizon, q.gap, q.step, budget
	return front.Sweep(ctx, s.sys, o)
}

// adopt builds the synthesis of a front up to a time, and reports whether it covers the surface.
func (s *Synthesis) adopt(f *front.Front, q quality, until float64) (covered bool) {
	s.family = newFamily(s.sys, s.chart, f, q)
	s.mesh = s.newMesh(s.family.strips, q, until)
	s.grid = atlas.NewGrid(s.chart.Surface, q.side*s.gridScale())
	s.arrivals = make([]atlas.Arrival, len(s.grid.Nodes))
	areas := make([]int, len(s.family.structures))
	covered, s.Latest = true, 0
	for k, node := range s.grid.Nodes {
		a := s.mesh.First(node)
		if s.arrivals[k] = a; math.IsInf(a.Time, 1) {
			covered = false
			continue
		}
		s.Latest = max(s.Latest, a.Time)
		areas[a.Label]++
	}
	s.rank(areas)
	return covered
}

// gridScale gives a disc as many cells across as the sphere has.
func (s *Synthesis) gridScale() int {
	if s.chart.Flat {
		return 2
	}
	return 1
}

func (s *Synthesis) newMesh(strips []atlas.Strip, q quality, until float64) *atlas.Mesh {
	return atlas.NewMesh(s.chart.Surface, strips, until, q.step*s.chart.Radius, s.sys.Rate*s.chart.Radius)
}

// rank orders the structures by area. One that wins only a sliver is an arc that has all but shrunk away.
func (s *Synthesis) rank(areas []int) {
	var labels []int
	for label, area := range areas {
		if area > len(s.arrivals)/2000 {
			labels = append(labels, label)
		}
	}
	// Mirror images have equal areas but for the grid, so they are compared roughly.
	size := func(label int) int { return int(math.Log(float64(areas[label]))) }
	slices.SortFunc(labels, func(a, b int) int {
		return cmp.Or(size(b)-size(a), slices.CompareFunc(s.family.structures[a], s.family.structures[b], slices.Compare))
	})
	s.Structures, s.ranks = nil, slices.Repeat([]int{-1}, len(areas))
	for k, label := range labels {
		s.Structures, s.ranks[label] = append(s.Structures, s.family.structures[label]), k
	}
}

// At returns the least time to a point, which is infinite if none is known, and the index of its Structure or −1.
func (s *Synthesis) At(p r3.Vec) (time float64, structure int) {
	a := s.mesh.First(p)
	return a.Time, s.structure(a)
}

func (s *Synthesis) structure(a atlas.Arrival) int {
	if a.Label < 0 {
		return -1
	}
	return s.ranks[a.Label]
}

// Front returns where the extremals are at a time, whether they are still optimal or not.
func (s *Synthesis) Front(t float64) [][]r3.Vec { return s.family.front(t) }

// halvings locates a curve on an edge of the grid to well under a pixel.
const halvings = 6

// Contour returns the boundary of the set that is reachable by a time.
func (s *Synthesis) Contour(t float64) [][]r3.Vec {
	return s.withoutSpecks(s.grid.Trace(func(a, b int) (r3.Vec, bool) {
		inside := s.arrivals[a].Time <= t
		if inside == (s.arrivals[b].Time <= t) {
			return r3.Vec{}, false
		}
		return s.grid.Bisect(a, b, halvings, func(p r3.Vec) bool { return s.mesh.First(p).Time <= t == inside }), true
	}))
}

// Borders returns the curves between regions of different Structure.
func (s *Synthesis) Borders() [][]r3.Vec {
	return s.withoutSpecks(s.grid.Trace(func(a, b int) (r3.Vec, bool) {
		first := s.structure(s.arrivals[a])
		if first == s.structure(s.arrivals[b]) {
			return r3.Vec{}, false
		}
		return s.grid.Bisect(a, b, halvings, func(p r3.Vec) bool { return s.structure(s.mesh.First(p)) == first }), true
	}))
}

// withoutSpecks drops the curves that the grid cannot resolve, such as a loop around a single node.
func (s *Synthesis) withoutSpecks(curves [][]r3.Vec) [][]r3.Vec {
	return slices.DeleteFunc(curves, func(c []r3.Vec) bool { return len(c) < 3 || len(c) < 8 && c[0] == c[len(c)-1] })
}
