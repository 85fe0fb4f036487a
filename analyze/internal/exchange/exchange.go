// Package exchange judges point-to-point code, one round at a time.
//
// A round is the shortest run of steps that sends, receives, and waits for what it has
// started. If all ranks pass the same rounds in the same order, each is like a collective
// of its own: it completes if its messages pair up, and no rank blocks before it has
// posted what the others wait for. The order and the tags are checked. That the peers
// pair up is checked where they are expressions of the rank, at small sizes, and is
// otherwise taken for granted, so no program with a message is called free here.
package exchange

import (
	"slices"

	"mpidl/analyze/internal/budget"
	"mpidl/analyze/internal/obligation"
	"mpidl/analyze/internal/uniform"
	"mpidl/extract/m0"
)

const stepsPerInstr = 50

// A Result has an obligation for each function in which a round is whole.
type Result struct {
	Routines []*obligation.Obligation
	Faults   []*obligation.Doubt // those with evidence
}

type checker struct {
	Result
	header    *m0.Header
	world     *uniform.Group
	buffered  bool // a standard send does not wait
	excludes  bool // a lock may have to wait for another
	wildcards bool // a source that is not known may be MPI_ANY_SOURCE
	meter     *budget.Meter

	routines map[*m0.Func]*obligation.Obligation
	profiles map[*uniform.Body]profile
	ofSteps  map[uniform.Step]profile
	walked   map[visit]bool
	rounds   []judged
}

// A context is how ranks come to some steps.
type context struct {
	routine *m0.Func
	scope   *uniform.Scope
	assumes uniform.Assumptions
	refused uint16            // a bit for each of the sample sizes at which no rank comes here
	alone   bool              // no other round stands beside it, so it is not cut in the wrong place
	divided *uniform.Decision // one on the way that they may not agree on
}

type visit struct {
	body    *uniform.Body
	args    uint64 // a tag or a communicator may have its like in one call and not in the next
	assumes uniform.Assumptions
	level   uniform.Level
	refused uint16
}

// Check judges the messages of a program. Its only error is that a budget has run out.
func Check(p *m0.Program, program *uniform.Result, buffered bool) (_ *Result, err error) {
	defer budget.Catch(&err)
	c := &checker{
		header: &p.Header, world: program.World, buffered: buffered, excludes: program.Excludes, wildcards: program.Wildcards,
		meter:    budget.New("pairing its messages", p, stepsPerInstr),
		routines: map[*m0.Func]*obligation.Obligation{}, profiles: map[*uniform.Body]profile{}, walked: map[visit]bool{},
		ofSteps: map[uniform.Step]profile{},
	}
	seen := map[*uniform.Body]bool{}
	for _, root := range program.Roots {
		at := context{routine: root.Func}
		if p.Entry == m0.None {
			why := &uniform.Cause{At: &m0.Instr{Pos: root.Func.Pos}, Text: "the callers of " + root.Func.Name + " are not given"}
			at.divided = &uniform.Decision{In: why.At, Value: uniform.Value{Agreement: uniform.Agreement{Level: uniform.Lost, Why: why}}}
		}
		c.walk(root.Steps, at)
		c.findAbsent(root, seen)
	}
	c.compareTags()
	c.blameOrder()
	return &c.Result, nil
}

func (c *checker) obligation(fn *m0.Func) *obligation.Obligation {
	if c.routines[fn] == nil {
		c.routines[fn] = &obligation.Obligation{Pos: fn.Pos, Name: fn.Name}
		c.Routines = append(c.Routines, c.routines[fn])
	}
	return c.routines[fn]
}

func (c *checker) doubt(fn *m0.Func, d *obligation.Doubt) {
	if c.obligation(fn).Leave(d); d.Evidence {
		c.Faults = append(c.Faults, d)
	}
}

// walk parts some steps into rounds. What is left over at the end belongs to the last.
func (c *checker) walk(steps []uniform.Step, at context) {
	var rounds [][]uniform.Step
	start, last := m0.None, m0.None
	var sofar profile
	for i, step := range steps {
		p := c.profile(step)
		if p.spins != nil && !c.isRoutine(step) {
			c.doubt(at.routine, &obligation.Doubt{Kind: obligation.Unfollowed, Reached: obligation.Path{Event: p.spins}})
		}
		switch {
		case start == m0.None && !p.talks(): // a wait that is left over is for a round that can complete
			continue
		case start == m0.None && c.descend(step, p, at):
			last = m0.None
			continue
		case start == m0.None:
			start = i
		}
		if !c.isRoutine(step) {
			sofar = sofar.then(p)
		}
		if sofar.whole() {
			rounds, last, start, sofar = append(rounds, steps[start:i+1]), start, m0.None, profile{}
		}
	}
	switch {
	case start != m0.None && last != m0.None:
		rounds[len(rounds)-1] = steps[last:]
	case start != m0.None:
		rounds = append(rounds, steps[start:])
	}
	at.alone = len(rounds) == 1
	for _, round := range rounds {
		c.judge(round, c.profileOf(round), at)
	}
}

func (c *checker) isRoutine(step uniform.Step) bool {
	call, ok := step.(*uniform.Call)
	return ok && c.profile(call).whole() && !c.profile(call).byArgument
}

// descend walks a step that is made of whole rounds, and reports whether it is one.
func (c *checker) descend(step uniform.Step, p profile, at context) bool {
	if call, ok := step.(*uniform.Call); ok && call.Body.Func.Name == "main" {
		c.walk(call.Body.Steps, context{routine: call.Body.Func})
		return true
	}
	if !p.whole() {
		return false
	}
	switch step := step.(type) {
	case *uniform.Call:
		inner := &uniform.Scope{Call: step, Outer: at.scope}
		key := visit{body: step.Body, args: inner.Likeness(), assumes: at.assumes, refused: at.refused}
		if at.divided != nil {
			key.level = at.divided.Level
		}
		if at.scope.Has(step.Body) || c.walked[key] && !p.byArgument {
			return true
		}
		c.walked[key], at.scope = true, inner
		if !p.byArgument {
			at.routine = step.Body.Func
		}
		c.walk(step.Body.Steps, at)
	case *uniform.Loop:
		if at = c.under(step.Decisions, step.Body, at); at.divided == nil {
			at.divided = c.dividing(step.Decisions, &uniform.Loop{Body: step.Tails})
		}
		c.walk(step.Body, at)
	case *uniform.Choice:
		left, right := c.profileOf(step.Arms[0]), c.profileOf(step.Arms[1])
		if c.dividing(step.Decisions, step) != nil && left.talks() && right.talks() || left.partial() || right.partial() {
			return false
		}
		for side, arm := range step.Arms {
			inner := c.under(step.Decisions, arm, at)
			inner.refused |= c.refusedBy(step, side)
			c.walk(arm, inner)
		}
	default:
		return false
	}
	return true
}

// dividing returns a decision that the ranks of the messages in a step may not agree on, or nil.
func (c *checker) dividing(decisions []uniform.Decision, step uniform.Step) (worst *uniform.Decision) {
	for i, d := range decisions {
		if d.Level == uniform.Same || worst != nil && worst.Level >= d.Level {
			continue
		}
		if d.Within == nil || slices.ContainsFunc(c.transfers([]uniform.Step{step}, nil), func(t transfer) bool { return !d.On(t.scope.Group(t.Group)) }) {
			worst = &decisions[i]
		}
	}
	return worst
}

// under returns the context of some whole rounds that depend on decisions.
func (c *checker) under(decisions []uniform.Decision, steps []uniform.Step, at context) context {
	for _, d := range decisions {
		at.assumes |= d.Assumes
	}
	d := c.dividing(decisions, &uniform.Loop{Body: steps})
	if d == nil || !c.profileOf(steps).whole() {
		return at
	}
	if at.divided == nil || at.divided.Level < d.Level {
		at.divided = d
	}
	return at
}
