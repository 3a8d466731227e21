package instrument

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"qocdesk/internal/instrument/codec"
	"qocdesk/problems"
)

// pair holds the indices of the controls that form I and Q.
type pair [2]int

// none stands in a pair for a quadrature that drives no control.
const none = -1

func (p pair) first() int {
	if p[0] == none {
		return p[1]
	}
	return p[0]
}

func controlNames(inst *problems.Instance) []string {
	names := make([]string, len(inst.Limits))
	for j, limit := range inst.Limits {
		names[j] = limit.Name
	}
	return names
}

// wiring reads a list of controls as pairs. Without one, every control is used.
func wiring(inst *problems.Instance, list string) ([]pair, error) {
	names := controlNames(inst)
	var used []int
	for name := range strings.SplitSeq(list, ",") {
		name = strings.TrimSpace(name)
		j := slices.Index(names, name)
		switch {
		case name != "" && j < 0:
			return nil, ask("controls", "there is no control %q; the problem has %s", name, strings.Join(names, ", "))
		case j >= 0 && slices.Contains(used, j):
			return nil, ask("controls", "the control %q is named twice", name)
		}
		used = append(used, j)
	}
	var pairs []pair
	for two := range slices.Chunk(used, 2) {
		if p := pair(append(two, none)); p.first() != none {
			pairs = append(pairs, p)
		}
	}
	if pairs == nil {
		return naturalPairs(inst), nil
	}
	return pairs, nil
}

// naturalPairs joins the only two controls, the two of a disc, and two that drive the same transitions in quadrature.
func naturalPairs(inst *problems.Instance) []pair {
	operators := inst.Members[0].Controls
	partner := map[int]int{}
	join := func(i, q int) { partner[i], partner[q] = q, i }
	if len(operators) == 2 {
		join(0, 1)
	}
	for _, ball := range inst.Balls {
		if len(ball.Controls) == 2 {
			join(ball.Controls[0], ball.Controls[1])
		}
	}
	var pairs []pair
	for i := range operators {
		for q := i + 1; q < len(operators); q++ {
			_, iTaken := partner[i]
			if _, qTaken := partner[q]; !iTaken && !qTaken && inQuadrature(operators[i], operators[q]) {
				join(i, q)
			}
		}
		if q, ok := partner[i]; !ok {
			pairs = append(pairs, pair{i, none})
		} else if q > i {
			pairs = append(pairs, pair{i, q})
		}
	}
	return pairs
}

// inQuadrature reports whether each element of b is ±i times that of a.
func inQuadrature(a, b *mat.CDense) bool {
	n, _ := a.Dims()
	var size, miss float64
	for r := range n {
		for c := range n {
			x, y := a.At(r, c), b.At(r, c)
			size, miss = size+cmplx.Abs(x*x), miss+cmplx.Abs(x*x+y*y)
		}
	}
	return miss < 1e-9*size
}

// Wirings lists likely values of Settings.Controls: the default first, then each pair and each control alone.
func Wirings(inst *problems.Instance) []string {
	names := controlNames(inst)
	var pairs []string
	for _, p := range naturalPairs(inst) {
		text := names[p[0]] + ","
		if p[1] != none {
			text += names[p[1]]
		}
		pairs = append(pairs, text)
	}
	var lists []string
	for _, list := range slices.Concat([]string{strings.Join(pairs, ",")}, pairs, names) {
		if list = strings.TrimSuffix(list, ","); !slices.Contains(lists, list) {
			lists = append(lists, list)
		}
	}
	return lists
}

// port is one quadrature of one pair: a place for a channel.
type port struct{ pair, part int }

// ports lists the channels of a format that does not keep I and Q together.
// An intermediate frequency needs both quadratures, even of a single control.
func (u *setup) ports() []port {
	var ports []port
	for k, p := range u.pairs {
		for part, control := range p {
			if control != none || u.carrier != 0 {
				ports = append(ports, port{k, part})
			}
		}
	}
	return ports
}

func (u *setup) portName(at port) string {
	p := u.pairs[at.pair]
	if p[at.part] != none {
		return u.instance.Limits[p[at.part]].Name
	}
	return u.instance.Limits[p.first()].Name + []string{"_I", "_Q"}[at.part]
}

func (u *setup) portNames(ports []port) []string {
	names := make([]string, len(ports))
	for k, at := range ports {
		names[k] = u.portName(at)
	}
	return names
}

// filePorts lists the channels of each file of a format.
func (u *setup) filePorts(layout codec.Layout) [][]port {
	switch layout {
	case codec.Table:
		return [][]port{u.ports()}
	case codec.Single:
		return slices.Collect(slices.Chunk(u.ports(), 1))
	}
	files := make([][]port, len(u.pairs))
	for k, p := range u.pairs {
		files[k] = []port{{k, 0}}
		if p[1] != none || u.carrier != 0 {
			files[k] = append(files[k], port{k, 1})
		}
	}
	return files
}

// nominal is the system at the parameters' own values.
func (u *setup) nominal() problems.Member {
	if len(u.problem.Ensemble) > 0 {
		p := u.problem.Clone()
		p.Ensemble = nil
		if inst, err := p.Evaluate(); err == nil {
			return inst.Members[0]
		}
	}
	return u.instance.Members[len(u.instance.Members)/2]
}

// transition returns the lowest level above `from` that an operator couples to it, or none.
func transition(op *mat.CDense, from int) int {
	n, _ := op.Dims()
	for to := from + 1; to < n; to++ {
		if cmplx.Abs(op.At(from, to)) > 1e-12 {
			return to
		}
	}
	return none
}

// lowestTransition returns the first two levels that an operator couples. The second is none if it is diagonal.
func lowestTransition(op *mat.CDense) (from, to int) {
	n, _ := op.Dims()
	for from = range n {
		if to = transition(op, from); to != none {
			return from, to
		}
	}
	return 0, none
}

// rabi is the angle, in a unit of time, by which a unit of the first control turns its lowest transition.
func (u *setup) rabi() float64 {
	op := u.nominal().Controls[u.pairs[0].first()]
	from, to := lowestTransition(op)
	n, _ := op.Dims()
	switch {
	case to != none && u.instance.Kind == problems.Real:
		return cmplx.Abs(op.At(from, to))
	case to != none:
		return 2 * cmplx.Abs(op.At(from, to)) * u.instance.Angular
	}
	gap := 0.0
	for level := range n {
		gap = cmp.Or(gap, math.Abs(real(op.At(level, level)-op.At(0, 0))))
	}
	return gap * u.instance.Angular
}
