package solve

// Trajectory is a motion sampled finely enough to draw, in the problem's units.
type Trajectory struct {
	// Times never decreases. A time at which a control jumps appears twice.
	Times []float64
	// Controls and Switching hold a row for each control, in the problem's order.
	// Switching is Φⱼ = ⟨p, Aⱼq⟩.
	Controls, Switching [][]float64
	// States and Adjoints hold a row for each time: a ket's amplitudes, a real vector,
	// a density matrix by rows, or by rows the columns of a gate's subspace.
	// The global phase of a ket is arbitrary unless the goal fixes it.
	States, Adjoints [][]complex128
	// Hamiltonian is the PMP's Hamiltonian at each time. Like Switching, Adjoints
	// and Arcs, it is nil for a motion that has no covector.
	Hamiltonian []float64
	Arcs        []Arc
	Abnormal    bool
	// Miss is the distance to the target at each time: the square root of the problem's error.
	Miss []float64
	// Parameters places an extremal in its family; see Shooter.
	Parameters []float64
}
