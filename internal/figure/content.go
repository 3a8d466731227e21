// Package figure turns results into plots and scenes, and draws them on a screen or into files.
package figure

import (
	"qocdesk/internal/sphere"
	"qocdesk/problems"
	"qocdesk/solve"
)

// Content is what the views show. Only Problem and Instance are required.
type Content struct {
	Problem  *problems.Problem
	Instance *problems.Instance
	Result   *solve.Result
	// Projection is one of sphere.Projections. Nil means the first.
	Projection *sphere.Projection

	// Path is the answer, and Ties are the other extremals of the same cost.
	Path *solve.Trajectory
	Ties []*solve.Trajectory
	// Competitor is a dearer extremal, shown beside the answer.
	Competitor *solve.Trajectory
	// Family lies behind the answer. On the sphere, member k has the ID k + 1.
	Family []*solve.Trajectory
	// Swept is the extremal that the user is aiming.
	Swept *solve.Trajectory
	// Members holds the motions of an ensemble, or of some of it.
	Members []*solve.Trajectory
	// Pinned holds earlier answers, kept for comparison.
	Pinned []Pinned
}

// Pinned is an earlier answer.
type Pinned struct {
	Label string
	Path  *solve.Trajectory
}

// Duration is the time for which anything on show moves.
func (c *Content) Duration() float64 {
	return max(endTime(c.Path), endTime(c.Competitor), endTime(c.Swept))
}

func endTime(t *solve.Trajectory) float64 {
	if t == nil || len(t.Times) == 0 {
		return 0
	}
	return t.Times[len(t.Times)-1]
}
