package solve

import (
	"context"
	"fmt"
	"math"
	"slices"

	"qocdesk/problems"
	"qocdesk/solve/internal/model"
	"qocdesk/solve/internal/parallel"
	"qocdesk/solve/internal/propagate"
)

// A played pulse is sampled at its edges, and between them about every playAngle radians, within these counts.
const (
	playAngle                      = 0.03
	minPlaySamples, maxPlaySamples = 240, 4000
)

// Play returns the motion under a pulse of the listed ensemble members, which all share their
// Times and Controls. With no list it takes the member nearest to the parameters' own values.
func Play(ctx context.Context, p *problems.Problem, pulse Pulse, members []int) ([]*Trajectory, error) {
	in, err := evaluate(p)
	if err != nil {
		return nil, err
	}
	if members == nil {
		members = []int{in.Nominal}
	}
	return play(ctx, model.Compile(in), pulse, members)
}

// play takes the first member if none is listed.
func play(ctx context.Context, m *model.Model, pulse Pulse, members []int) ([]*Trajectory, error) {
	if members == nil {
		members = []int{0}
	}
	for _, i := range members {
		if i < 0 || i >= len(m.Members) {
			return nil, fmt.Errorf("there is no member %d in an ensemble of %d", i, len(m.Members))
		}
	}
	samples, err := scalePulse(m, pulse)
	if err != nil {
		return nil, err
	}
	system := propagate.New(m)
	angle := system.Angle(samples.Areas())
	if err := checkAngle(angle); err != nil {
		return nil, err
	}
	fine := samples.Split(samples.Duration() / min(max(angle/playAngle, minPlaySamples), maxPlaySamples))
	grid, areas := newPlayGrid(m, fine, pulse.Edges[0]), fine.Areas()
	paths := make([]*Trajectory, len(members))
	parallel.For(len(members), func(i int) {
		states := append(make([]complex128, 0, (len(fine.Widths)+1)*m.Rows*m.Cols), m.Members[members[i]].Start...)
		system.Follow(ctx, members[i], areas, func(q []complex128) { states = append(states, q...) })
		if ctx.Err() == nil && finite(model.Dot(states, states)) {
			paths[i] = grid.trajectory(m, &m.Members[members[i]], states)
		}
	})
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if slices.Contains(paths, nil) {
		return nil, errOverflow
	}
	return paths, nil
}

// playGrid lists the samples of a played pulse: each edge once, or twice where a control jumps.
type playGrid struct {
	times    []float64
	edges    []int
	controls [][]float64
}

func newPlayGrid(m *model.Model, pulse model.Pulse, start float64) *playGrid {
	g := &playGrid{controls: make([][]float64, len(m.Controls))}
	add := func(time float64, edge int, u []float64) {
		g.times, g.edges = append(g.times, time), append(g.edges, edge)
		for j, v := range u {
			g.controls[j] = append(g.controls[j], v*m.Controls[j].Unit)
		}
	}
	if len(pulse.Widths) == 0 {
		add(start, 0, make([]float64, len(m.Controls)))
	}
	time := start
	for k, width := range pulse.Widths {
		if k == 0 || !slices.Equal(pulse.Slice(k), pulse.Slice(k-1)) {
			add(time, k, pulse.Slice(k))
		}
		time += width * m.TimeUnit
		add(time, k+1, pulse.Slice(k))
	}
	return g
}

// trajectory takes a member's state at every edge.
func (g *playGrid) trajectory(m *model.Model, b *model.Member, states []complex128) *Trajectory {
	t := &Trajectory{Times: g.times, Controls: g.controls, Miss: make([]float64, len(g.edges))}
	scratch := make([]complex128, len(b.Start))
	for i, q := range g.pick(states, len(b.Start)) {
		_, miss := b.Closest(scratch, q)
		t.States, t.Miss[i] = append(t.States, m.Physical(q)), math.Sqrt(miss)
	}
	return t
}

// pick returns for each sample its edge's part of a list that holds size entries an edge.
func (g *playGrid) pick(list []complex128, size int) [][]complex128 {
	rows := make([][]complex128, len(g.edges))
	for i, edge := range g.edges {
		rows[i] = list[edge*size : (edge+1)*size : (edge+1)*size]
	}
	return rows
}
