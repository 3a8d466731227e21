package codec

import (
	"math"
	"strings"
)

// Dimensionless stands where a unit would, for a quantity that has none.
const Dimensionless = "dimensionless"

type measure struct {
	unit Unit
	size float64
}

// measures is keyed in lower case, but for "mHz", which is never megahertz.
var measures = func() map[string]measure {
	m := map[string]measure{
		Dimensionless: {Native, 1}, "%": {Fraction, 0.01}, "fs": {Seconds, 1e-15},
		"v": {Volts, 1}, "volt": {Volts, 1}, "volts": {Volts, 1}, "mv": {Volts, 1e-3},
		"seconds": {Seconds, 1}, "mHz": {Hertz, 1e-3},
	}
	for prefix, size := range map[string]float64{"": 1, "m": 1e-3, "u": 1e-6, "n": 1e-9, "p": 1e-12} {
		m[prefix+"s"], m[prefix+"sec"] = measure{Seconds, size}, measure{Seconds, size}
		angular := measure{Hertz, 1 / (2 * math.Pi * size)}
		m["rad/"+prefix+"s"], m["1/"+prefix+"s"] = angular, angular
	}
	for prefix, size := range map[string]float64{"": 1, "k": 1e3, "m": 1e6, "g": 1e9, "t": 1e12} {
		for _, base := range []string{"hz", "s/s", "sa/s", "sps"} {
			m[prefix+base] = measure{Hertz, size}
		}
	}
	return m
}()

var micro = strings.NewReplacer("µ", "u", "μ", "u")

// ParseUnit returns what a unit such as "ns", "MHz", "rad/us", "GS/s" or "mV" measures,
// and its size in that. Case matters only in "mHz". An unknown unit is Unstated.
func ParseUnit(text string) (Unit, float64) {
	text = micro.Replace(strings.TrimSpace(text))
	if m, ok := measures[text]; ok {
		return m.unit, m.size
	}
	if m, ok := measures[micro.Replace(strings.ToLower(text))]; ok {
		return m.unit, m.size
	}
	return Unstated, 1
}

// turnsPer gives the size of each unit of phase.
var turnsPer = map[string]float64{
	"deg": 1.0 / 360, "degree": 1.0 / 360, "degrees": 1.0 / 360, "°": 1.0 / 360,
	"rad": 1 / (2 * math.Pi), "radian": 1 / (2 * math.Pi), "radians": 1 / (2 * math.Pi),
	"turn": 1, "turns": 1, "cycles": 1,
}
