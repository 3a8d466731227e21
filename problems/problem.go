// Package problems reads, checks and writes quantum optimal control problems.
//
// A Problem holds a problem file as it was typed. Evaluate turns it into
// numbers. docs/problem-file.md describes every key.
package problems

// Expr is a number, a state or an operator as typed: "0.5", "|0>", "Delta * sz/2".
// The empty Expr stands for an absent key.
type Expr string

// Kind says what moves: a wave function, a propagator, a density matrix or a real vector.
type Kind string

// The kinds of system.
const (
	Ket     Kind = "ket"
	Gate    Kind = "gate"
	Density Kind = "density"
	Real    Kind = "real"
)

// Phase says which phases of the target matter.
type Phase string

// The treatments of the target's phase. The empty Phase means FreePhase.
const (
	FreePhase  Phase = "free"
	FixedPhase Phase = "fixed"
	LocalPhase Phase = "local"
)

// Problem is the content of a problem file, one field a key.
type Problem struct {
	Title, Notes string
	Units        Units
	Parameters   []Parameter
	System       System
	Controls     []Control
	Discs        []Disc
	Goal         Goal
	Cost         Cost
	Ensemble     []Spread
	Pulse        Pulse
	Solver       Solver
}

// Units names the units of times and of Hamiltonians. Empty means dimensionless.
type Units struct {
	Time, Frequency string
}

// Parameter is a named number. Min and Max, if given, are the ends of its slider.
type Parameter struct {
	Name            string
	Value, Min, Max Expr
}

// System is the motion without control.
type System struct {
	Kind           Kind
	Dims           []int
	Drift          Expr
	Collapse       []Expr
	T1, T2         []Expr
	LindbladBasis  []Expr
	LindbladMatrix Expr
}

// Control is one real control, its operator and the values that it may take.
type Control struct {
	Name     string
	Operator Expr
	Min, Max Expr
	Open     bool
	Values   []Expr
	Weight   Expr
}

// Disc bounds the Euclidean norm of the named controls.
type Disc struct {
	Controls []string
	Radius   Expr
}

// Goal is where the system starts, and where and when it must end.
type Goal struct {
	From     Expr
	To       []Expr
	Phase    Phase
	Subspace []int
	Duration Expr // a time, or "free"
	MaxError Expr
}

// Cost holds the terms of the functional to minimise.
type Cost struct {
	Time, Energy, Error  Expr
	Occupation, Terminal Expr
}

// Spread is one axis of an ensemble: either Values, or Count values From To.
type Spread struct {
	Parameter string
	Values    []Expr
	From, To  Expr
	Count     Expr
	Weights   []Expr
}

// Pulse holds the limits of the generator.
type Pulse struct {
	Slices          Expr
	ZeroEnds        bool
	Slew, Bandwidth Expr
}

// Solver holds the optional choices of method.
type Solver struct {
	Method       string // "auto", "shooting", "grape" or "gradient"; empty means "auto"
	Seed, Starts Expr
	Guess        []Expr // an expression in t for each control
}
