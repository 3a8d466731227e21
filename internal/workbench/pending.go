package workbench

import (
	"context"
	"errors"

	"qocdesk/problems"
	"qocdesk/solve"
)

type pendingOptions struct {
	Progress func(pendingProgress)
	Previous *solve.Result
	Local    bool
}
type pendingProgress struct {
	Stage       string
	Done, Total int
	Best        *solve.Result
}
type pendingSpan struct{ Count int }
type PendingShootingParameter struct {
	Name              string
	Min, Max, Optimum float64
}
type pendingShooter struct{}

func (*pendingShooter) Parameters() []PendingShootingParameter { return nil }
func (*pendingShooter) Shoot(context.Context, []float64, float64) (*solve.Trajectory, error) {
	return nil, errors.ErrUnsupported
}
func pendingNewShooter(*problems.Problem, *solve.Result) (*pendingShooter, error) {
	return nil, errors.ErrUnsupported
}
func pendingFamily(context.Context, *problems.Problem, *solve.Result, pendingSpan) ([]*solve.Trajectory, error) {
	return nil, errors.ErrUnsupported
}
func pendingTrace(context.Context, *problems.Problem, *solve.Result, int) (*solve.Trajectory, error) {
	return nil, errors.ErrUnsupported
}
func pendingSolve(context.Context, *problems.Problem, pendingOptions) (*solve.Result, error) {
	return nil, errors.New("the solver is not connected yet")
}
