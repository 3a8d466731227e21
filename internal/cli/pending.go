package cli

import (
	"context"
	"errors"

	"qocdesk/problems"
	"qocdesk/solve"
)

type pendingOptions struct {
	Progress func(pendingProgress)
	Previous *solve.Result
}

type pendingProgress struct {
	Stage       string
	Done, Total int
	Best        *solve.Result
}

func pendingSolve(context.Context, *problems.Problem, pendingOptions) (*solve.Result, error) {
	return nil, errors.New("no solver yet")
}
