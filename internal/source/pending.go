package source

import (
	"encoding/json"

	"qocdesk/solve"
)

func pendingReadResult(data []byte) (*solve.Result, error) {
	var r solve.Result
	return &r, json.Unmarshal(data, &r)
}
