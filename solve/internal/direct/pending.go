package direct

import (
	"os"
	"strconv"
	"strings"
)

var tuned = func() map[string]float64 {
	m := map[string]float64{}
	for _, e := range os.Environ() {
		k, v, _ := strings.Cut(e, "=")
		if x, err := strconv.ParseFloat(v, 64); err == nil {
			m[k] = x
		}
	}
	return m
}()

func tune(name string, x float64) float64 {
	if v, ok := tuned[name]; ok {
		return v
	}
	return x
}
