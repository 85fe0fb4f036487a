// Package budget bounds the work of a stage by counting its steps, so that where
// it stops does not depend on the machine or its load.
package budget

import "mpidl/extract/m0"

// floor is what any program may spend, however short: a few tenths of a second.
const floor = 2_000_000

// A Meter counts the steps of one stage.
type Meter struct {
	stage string
	left  int
}

// New returns a meter that allows so many steps for each instruction of p. The
// stage is named as in "finding the loops".
func New(stage string, p *m0.Program, perInstr int) *Meter {
	m := &Meter{stage: stage, left: floor}
	for _, f := range p.Funcs {
		m.left += perInstr * len(f.Code)
	}
	return m
}

// Spend counts steps. If none are left, it unwinds to the nearest Catch.
func (m *Meter) Spend(steps int) {
	if m.left -= steps; m.left < 0 {
		panic(exceeded(m.stage))
	}
}

type exceeded string

func (e exceeded) Error() string {
	return "the program is too large or too entangled: " + string(e) + " takes more steps than allowed"
}

// Catch, when deferred, turns a meter's running out into an error.
func Catch(err *error) {
	switch cause := recover().(type) {
	case nil:
	case exceeded:
		*err = cause
	default:
		panic(cause)
	}
}
