package solve

import (
	"errors"

	"qocdesk/problems"
)

// evaluate stands in for Problem.Evaluate until that exists.
func evaluate(p *problems.Problem) (*problems.Instance, error) {
	if e, ok := any(p).(interface {
		Evaluate() (*problems.Instance, error)
	}); ok {
		return e.Evaluate()
	}
	return nil, errors.New("problems cannot be evaluated yet")
}
