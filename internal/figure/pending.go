package figure

import (
	"context"
	"errors"

	"qocdesk/problems"
	"qocdesk/solve"
)

// Load traces a result's answer, its ties and its ensemble.
func Load(context.Context, *problems.Problem, *solve.Result) (*Content, error) {
	return nil, errors.ErrUnsupported
}
