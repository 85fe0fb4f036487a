// Package sequence shows that the members of each communicator make the same collectives
// in the same order.
//
// They do if each collective depends only on conditions that its members agree on, or
// stands in both arms of the others. All collectives then have a place in one order that
// every rank follows, and the first that is not complete has all its members waiting.
package sequence

import (
	"slices"

	"mpidl/analyze/internal/budget"
	"mpidl/analyze/internal/facts"
	"mpidl/analyze/internal/obligation"
	"mpidl/analyze/internal/uniform"
	"mpidl/extract/m0"
)

const stepsPerInstr = 50

// A Result has an obligation for each collective call that can be reached.
type Result struct {
	Sites  []*obligation.Obligation
	Faults []*obligation.Doubt // those with evidence
	Unseen []*uniform.Event    // the code that is not followed
}

type checker struct {
	Result
	*facts.Facts
	meter   *budget.Meter
	sites   map[*m0.Instr]*obligation.Obligation
	checked map[*uniform.Body][]*obligation.Doubt // with their early ends
	reaches map[*uniform.Body][]reach
	talks   map[*uniform.Body]bool
	picked  int                 // the tests of the rank on the way, after which it may be known
	polling bool                // the way leads through a loop that polls
	assumed uniform.Assumptions // those that all the sites within the present choice are known to have
	members map[*uniform.Group]int
	fatal   map[outcome]bool
}

// Check judges the collectives of a program. Its only error is that a budget has run out.
func Check(known *facts.Facts, program *uniform.Result) (_ *Result, err error) {
	defer budget.Catch(&err)
	c := &checker{
		Facts: known, meter: budget.New("comparing its collectives", known.Prog, stepsPerInstr),
		sites: map[*m0.Instr]*obligation.Obligation{}, checked: map[*uniform.Body][]*obligation.Doubt{},
		reaches: map[*uniform.Body][]reach{}, fatal: map[outcome]bool{}, members: map[*uniform.Group]int{},
		talks: map[*uniform.Body]bool{},
	}
	for _, root := range program.Roots {
		c.body(root)
	}
	c.Unseen = append(c.Unseen, program.Unseen...)
	return &c.Result, nil
}

func (c *checker) site(e *uniform.Event) *obligation.Obligation {
	if c.sites[e.In] == nil {
		c.sites[e.In] = &obligation.Obligation{Pos: e.In.Pos, Name: e.Name}
		c.Sites = append(c.Sites, c.sites[e.In])
	}
	return c.sites[e.In]
}

func (c *checker) body(b *uniform.Body) (early []*obligation.Doubt) {
	early, ok := c.checked[b]
	if !ok {
		c.checked[b] = nil
		c.among(b.Steps, func() { early = c.steps(b, b.Steps) })
		c.checked[b] = early
	}
	return early
}

// among runs f with the ranks known to be members of the groups that some steps use.
func (c *checker) among(steps []uniform.Step, f func()) {
	groups := used(nil, steps)
	c.meter.Spend(len(groups))
	for _, g := range groups {
		c.members[g]++
	}
	f()
	for _, g := range groups {
		c.members[g]--
	}
}

// steps returns the doubts about ranks that call MPI_Finalize early. Those are faults only if
// the others go on to another collective.
func (c *checker) steps(b *uniform.Body, steps []uniform.Step) (early []*obligation.Doubt) {
	faults := make([]*obligation.Doubt, len(steps))
	for i, step := range steps {
		c.meter.Spend(1)
		if early != nil {
			early = c.goOn(early, step)
		}
		b := b
		if call, ok := step.(*uniform.Call); ok && call.Body.Params == nil && len(call.Body.Steps) == 1 {
			step, b = call.Body.Steps[0], call.Body // a neighbour may make up for it
		}
		switch step := step.(type) {
		case *uniform.Event:
			c.event(step)
		case *uniform.Call:
			early = union(early, c.body(step.Body))
		case *uniform.Loop:
			polling := c.polling
			c.polling = polling || c.isPolling(step)
			faults[i] = c.loop(step)
			early, c.polling = union(early, c.steps(b, step.Body)), polling
		case *uniform.Choice:
			if faults[i] = c.choice(b, step); endsEarly(faults[i]) && b.Func.Name != "main" {
				early, faults[i] = append(early, faults[i]), nil
			}
			picked, assumed := c.picked, c.assumed
			if assumes, agreed := premisesOf(step.Decisions); agreed {
				c.assumed |= assumes
			}
			if slices.ContainsFunc(step.Decisions, func(d uniform.Decision) bool { return d.Term.ByRank() }) {
				c.picked++
			}
			for side, arm := range step.Arms {
				first := len(c.Faults)
				if c.among(arm, func() { early = union(early, c.steps(b, arm)) }); c.picked > picked {
					c.Faults = append(c.Faults[:first], slices.DeleteFunc(c.Faults[first:], func(d *obligation.Doubt) bool {
						return c.endsChain(d, arm, step.Arms[1-side])
					})...)
				}
			}
			c.picked, c.assumed = picked, assumed
		}
	}
	for i, fault := range faults {
		if fault != nil && fault.Evidence && !c.madeUp(fault, steps[i+1:], faults[i+1:], slices.All) && !c.madeUp(fault, steps[:i], faults[:i], slices.Backward) {
			c.Faults = append(c.Faults, fault)
		}
	}
	return early
}

func (c *checker) event(e *uniform.Event) {
	if e.Class == uniform.Unseen {
		c.Unseen = append(c.Unseen, e)
	}
	if e.Class != uniform.Collective {
		return
	}
	site, here := c.site(e), obligation.Path{Event: e}
	if site.Assumes |= e.Comm.Assumes &^ uniform.Initialised; !e.Coherent {
		site.Leave(&obligation.Doubt{Kind: obligation.Handle, Reached: here, On: uniform.Decision{In: e.In, Value: e.Comm}})
	}
	if e.Irregular || slices.ContainsFunc(e.Amounts, func(v uniform.Value) bool { return !v.On(e.Group) }) || !e.Balanced {
		site.Assumes |= uniform.AgreedCounts
	}
	for _, v := range e.Amounts {
		if v.On(e.Group) {
			site.Assumes |= v.Assumes
		}
	}
	if v, ok := e.Significant(); ok && v.Level == uniform.Differs && !v.On(e.Group) || e.Miscounts {
		site.Leave(&obligation.Doubt{Kind: obligation.Count, Reached: here, On: uniform.Decision{In: e.In, Value: v}})
	}
	if e.Root == nil {
		return
	}
	if !e.Root.Term.IsRankOf(e.Group) {
		site.Assumes |= uniform.ValidRoots
		if doubt := (&obligation.Doubt{Kind: obligation.NoRank, Reached: here}); e.Root.Term.NeverRankOf(e.Group) {
			site.Leave(doubt)
		} else {
			site.Waive(doubt, false)
		}
	}
	if site.Assumes |= e.Root.Assumes; !e.Root.On(e.Group) {
		doubt := &obligation.Doubt{Kind: obligation.Root, Reached: here, On: uniform.Decision{In: e.In, Value: *e.Root}, Evidence: c.rootsDiffer(e)}
		if site.Leave(doubt); doubt.Evidence {
			c.Faults = append(c.Faults, doubt)
		}
	}
}

// dividing returns the decision that a group may not agree on, with evidence if one has it.
func (c *checker) dividing(decisions []uniform.Decision, g *uniform.Group) (d uniform.Decision, found bool) {
	if i := slices.IndexFunc(decisions, func(d uniform.Decision) bool { return c.parts(d, g) }); i >= 0 {
		return decisions[i], true
	}
	if i := slices.IndexFunc(decisions, func(d uniform.Decision) bool { return !d.On(g) }); i >= 0 {
		return decisions[i], true
	}
	return d, false
}

// premisesOf returns what some decisions assume, and whether all ranks then agree on them.
func premisesOf(decisions []uniform.Decision) (assumes uniform.Assumptions, agreed bool) {
	agreed = true
	for _, d := range decisions {
		assumes, agreed = assumes|d.Assumes, agreed && d.Level == uniform.Same
	}
	return assumes, agreed
}

// depend notes that some collectives depend on decisions, and returns those whose members
// may not agree on them.
func (c *checker) depend(steps []uniform.Step, decisions []uniform.Decision) (divided []reach) {
	assumes, agreed := premisesOf(decisions)
	if agreed && assumes&^c.assumed == 0 {
		return nil
	}
	for _, r := range c.reach(steps) {
		if r.Event.Class != uniform.Collective {
			continue
		}
		if _, found := c.dividing(decisions, r.group); found {
			divided = append(divided, r)
		} else {
			c.site(r.Event).Assumes |= assumes
		}
	}
	return divided
}

// loop returns the first doubt with evidence about a loop, or nil.
func (c *checker) loop(loop *uniform.Loop) *obligation.Doubt {
	if len(loop.Decisions) == 0 && !slices.ContainsFunc(c.reach(loop.Body), func(r reach) bool { return r.group.World() }) {
		// Some ranks may stay in it, and the others wait for them.
		c.Unseen = append(c.Unseen, &uniform.Event{Class: uniform.Unseen, In: loop.In, Name: "a loop without an end"})
	}
	// Ranks that leave in different trips may differ in all that they do on the way out.
	for _, r := range c.depend(loop.Tails, loop.Decisions) {
		d, _ := c.dividing(loop.Decisions, r.group)
		c.site(r.Event).Leave(&obligation.Doubt{Kind: obligation.Skipped, Reached: r.Path, On: d})
	}
	var reported *obligation.Doubt
	for _, r := range c.depend(loop.Body, loop.Decisions) {
		d, _ := c.dividing(loop.Decisions, r.group)
		doubt := &obligation.Doubt{Kind: obligation.Repeated, Reached: r.Path, On: d, Evidence: (c.parts(d, r.group) || d.PartsTrips(r.group)) && !c.polls(d, r.Event)}
		if c.site(r.Event).Leave(doubt); reported != nil {
			reported.Also = append(reported.Also, r.Event)
		} else if doubt.Evidence {
			reported = doubt
		}
	}
	return reported
}

// choice returns the doubt about a choice whose arms do not match, or nil.
func (c *checker) choice(b *uniform.Body, choice *uniform.Choice) *obligation.Doubt {
	divided := c.depend(slices.Concat(choice.Arms[:]...), choice.Decisions)
	if len(divided) == 0 {
		return nil
	}
	m := matcher{checker: c, decisions: choice.Decisions}
	var arms [2]cursor
	var unseen [2]bool
	for i, arm := range choice.Arms {
		if n, ok := choice.Results[i].Const(); ok && c.isFatal(outcome{b.Func.ID, n}) {
			arm = append(slices.Clip(arm), &uniform.Event{Class: uniform.Abort})
		}
		arms[i] = cursor{steps: arm}
		unseen[i] = slices.ContainsFunc(c.reach(arm), func(r reach) bool { return r.Event.Class == uniform.Unseen })
	}
	if m.match(arms[0], arms[1]) {
		for _, r := range divided {
			c.site(r.Event).Assumes |= m.assumes
		}
		return nil
	}
	var culprit, other reach
	definite := false
	if m = (matcher{checker: c, decisions: choice.Decisions, trusted: uniform.Lost}); !m.match(arms[0], arms[1]) {
		culprit, other, definite = m.blame(unseen)
	}
	if culprit.Event == nil {
		culprit = divided[0]
	}
	d, _ := c.dividing(choice.Decisions, culprit.group)
	doubt := &obligation.Doubt{Kind: obligation.Skipped, Reached: culprit.Path, Other: other.Path, On: d, Evidence: definite && c.parts(d, culprit.group) && !c.polls(d, culprit.Event)}
	for _, r := range divided {
		doubt.Also = append(doubt.Also, r.Event)
		d, _ := c.dividing(choice.Decisions, r.group)
		c.site(r.Event).Leave(&obligation.Doubt{Kind: obligation.Skipped, Reached: r.Path, On: d})
	}
	return doubt
}
