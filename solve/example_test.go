package solve_test

import (
	"context"
	"fmt"
	"log"

	"qocdesk/problems"
	"qocdesk/solve"
)

func ExampleSolve() {
	p, err := problems.LoadExample("paper-spin-to-x")
	if err != nil {
		log.Fatal(err)
	}
	r, err := solve.Solve(context.Background(), p, solve.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s in T = %.6f, global: %v\n", r.Status, *r.Duration, r.Global)
	for _, arc := range r.Arcs {
		fmt.Printf("%s until %.6f\n", arc.Kind, arc.End)
	}
	// Output:
	// solved in T = 3.725362, global: true
	// bang until 1.630967
	// singular until 3.725362
}

func ExampleFamily() {
	p, err := problems.LoadExample("paper-grushin-time")
	if err != nil {
		log.Fatal(err)
	}
	family, err := solve.Family(context.Background(), p, nil, solve.Span{From: 0.2, To: 0.8, Count: 3, Duration: 2.72})
	if err != nil {
		log.Fatal(err)
	}
	for _, extremal := range family {
		fmt.Printf("angle %.1f misses by %.1f\n", extremal.Parameters[0], extremal.Miss[len(extremal.Miss)-1])
	}
	// Output:
	// angle 0.2 misses by 0.9
	// angle 0.5 misses by 0.1
	// angle 0.8 misses by 0.8
}
