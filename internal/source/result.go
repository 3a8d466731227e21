package source

import (
	"bytes"
	"encoding/json"
	"fmt"

	"qocdesk/solve"
)

// EncodeResult returns a result file with one line for each key, so that a person can find the figures among the long lists.
func EncodeResult(r *solve.Result) ([]byte, error) {
	var compact bytes.Buffer
	encoder := json.NewEncoder(&compact)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(r); err != nil {
		return nil, fmt.Errorf("the result cannot be written: %w", err)
	}
	decoder := json.NewDecoder(&compact)
	if _, err := decoder.Token(); err != nil {
		return nil, err
	}
	out := []byte("{")
	for decoder.More() {
		key, err := decoder.Token()
		if err != nil {
			return nil, err
		}
		var value json.RawMessage
		if err := decoder.Decode(&value); err != nil {
			return nil, err
		}
		out = fmt.Appendf(out, "\n  %q: %s,", key, value)
	}
	return append(out[:len(out)-1], "\n}\n"...), nil
}
