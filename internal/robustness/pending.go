package robustness

import (
	"qocdesk/problems"
	"qocdesk/solve"
)

// deliver stands in for the solver's own line.
func deliver(p *problems.Problem, pulse solve.Pulse) (solve.Pulse, error) {
	inst, err := p.Evaluate()
	if err != nil {
		return pulse, err
	}
	const n = 500
	step := pulse.Edges[len(pulse.Edges)-1] / n
	out := solve.Pulse{Edges: []float64{0}, Controls: map[string][]float64{}}
	for k := range n {
		out.Edges = append(out.Edges, float64(k+1)*step)
		for name, values := range pulse.Controls {
			t, sum := (float64(k)+0.5)*step, 0.0
			for j, u := range values {
				sum += u * (inst.Response.StepResponse(t-pulse.Edges[j]) - inst.Response.StepResponse(t-pulse.Edges[j+1]))
			}
			out.Controls[name] = append(out.Controls[name], sum)
		}
	}
	return out, nil
}
