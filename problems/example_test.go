package problems_test

import (
	"fmt"
	"log"

	"qocdesk/problems"
)

func ExampleParse() {
	p, err := problems.Parse([]byte(`format = 1
[parameters]
Delta = 0.5  # from the Ramsey fit
`))
	if err != nil {
		log.Fatal(err)
	}
	if err := p.Set("Delta", "1/sqrt(2)"); err != nil {
		log.Fatal(err)
	}
	fmt.Print(p.Text())
	// Output:
	// format = 1
	// [parameters]
	// Delta = "1/sqrt(2)"  # from the Ramsey fit
}

func ExampleProblem_Evaluate() {
	p := problems.Problem{
		Units:    problems.Units{Time: "ns", Frequency: "MHz"},
		System:   problems.System{Kind: problems.Ket, Dims: []problems.Expr{"2"}},
		Controls: []problems.Control{{Name: "u", Operator: "sx/2", Min: "-25", Max: "25"}},
		Goal:     problems.Goal{From: "|0>", To: []problems.Expr{"|1>"}, Duration: "free"},
		Cost:     problems.Cost{Time: "1"},
	}
	in, err := p.Evaluate()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("full drive: %.4f rad/ns\n", in.Limits[0].Max*in.Angular)

	p.Controls[0].Operator = "sp"
	_, err = p.Evaluate()
	fmt.Println(err)
	// Output:
	// full drive: 0.1571 rad/ns
	// control[0].operator: is not Hermitian: ⟨0|·|1⟩ is 1, so ⟨1|·|0⟩ must be 1, but is 0
}

func ExampleLoadExample() {
	p, err := problems.LoadExample("paper-spin-inversion")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(p.System.Drift, "with", p.Parameters[0].Name, "=", p.Parameters[0].Value)
	// Output: Delta * sz/2 with Delta = -0.5
}
