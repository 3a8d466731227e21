package solve

import (
	"context"

	"qocdesk/solve/internal/model"
)

func solveDirect(context.Context, *model.Model, Options) *Result {
	return &Result{Status: NotFound, Message: "The direct method is not there yet."}
}
