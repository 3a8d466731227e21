// Package sphere projects the states of a problem into the unit ball, and back.
package sphere

import (
	"errors"

	"gonum.org/v1/gonum/spatial/r3"

	"qocdesk/problems"
)

// Projection is one way to see a problem's states in three dimensions.
type Projection struct {
	// Name is for a menu: "Bloch sphere", "Qubit 2", "Levels 0 and 2".
	Name string
}

// Projections lists the ways to see a problem, the most natural first. It is never empty.
func Projections(*problems.Instance) []*Projection { return []*Projection{{Name: "Bloch sphere"}} }

// Expr returns the state at a point, as it would be typed in goal.from or goal.to.
func (p *Projection) Expr(r3.Vec) (problems.Expr, error) { return "", errors.ErrUnsupported }
