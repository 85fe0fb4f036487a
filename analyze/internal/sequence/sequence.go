// Package sequence shows that the members of each communicator make the same collectives
// in the same order.
//
// They do if each collective depends only on conditions that its members agree on, or
// stands in both arms of the others. All collectives then have a place in one order that
// every rank follows, and the first that is not complete has all its members waiting.
package sequence

import (
	"iter"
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
	checked map[*uniform.Body]bool
	reaches map[*uniform.Body][]reach
	picked  int // the tests of the rank on the way, after which it may be known
	members map[*uniform.Group]int
	fatal   map[outcome]bool
}

// Check judges the collectives of a program. Its only error is that a budget has run out.
func Check(known *facts.Facts, program *uniform.Result) (_ *Result, err error) {
	defer budget.Catch(&err)
	c := &checker{
		Facts: known, meter: budget.New("comparing its collectives", known.Prog, stepsPerInstr),
		sites: map[*m0.Instr]*obligation.Obligation{}, checked: map[*uniform.Body]bool{},
		reaches: map[*uniform.Body][]reach{}, fatal: map[outcome]bool{}, members: map[*uniform.Group]int{},
	}
	for _, root := range program.Roots {
		c.body(root)
	}
	for _, in := range program.Spins {
		c.Unseen = append(c.Unseen, &uniform.Event{Class: uniform.Unseen, In: in, Name: "a loop without an end"})
	}
	return &c.Result, nil
}

func (c *checker) site(e *uniform.Event) *obligation.Obligation {
	if c.sites[e.In] == nil {
		c.sites[e.In] = &obligation.Obligation{Pos: e.In.Pos, Name: e.Name}
		c.Sites = append(c.Sites, c.sites[e.In])
	}
	return c.sites[e.In]
}

func (c *checker) body(b *uniform.Body) {
	if !c.checked[b] {
		c.checked[b] = true
		c.among(b.Steps, func() { c.steps(b, b.Steps) })
	}
}

// among runs f with the ranks known to be members of the groups that some steps use.
func (c *checker) among(steps []uniform.Step, f func()) {
	groups := used(steps)
	c.meter.Spend(len(groups))
	for _, g := range groups {
		c.members[g]++
	}
	f()
	for _, g := range groups {
		c.members[g]--
	}
}

func (c *checker) steps(b *uniform.Body, steps []uniform.Step) {
	faults := make([]*obligation.Doubt, len(steps))
	for i, step := range steps {
		c.meter.Spend(1)
		b := b
		if call, ok := step.(*uniform.Call); ok && call.Body.Params == nil && len(call.Body.Steps) == 1 {
			step, b = call.Body.Steps[0], call.Body // a neighbour may make up for it
		}
		switch step := step.(type) {
		case *uniform.Event:
			c.event(step)
		case *uniform.Call:
			c.body(step.Body)
		case *uniform.Loop:
			c.loop(step)
			c.steps(b, step.Body)
		case *uniform.Choice:
			faults[i] = c.choice(b, step)
			picked := c.picked
			if slices.ContainsFunc(step.Decisions, func(d uniform.Decision) bool { return d.Term.ByRank() }) {
				c.picked++
			}
			for _, arm := range step.Arms {
				c.among(arm, func() { c.steps(b, arm) })
			}
			c.picked = picked
		}
	}
	for i, fault := range faults {
		if fault != nil && fault.Evidence && !c.madeUp(fault, steps[i+1:], faults[i+1:], slices.All) && !c.madeUp(fault, steps[:i], faults[:i], slices.Backward) {
			c.Faults = append(c.Faults, fault)
		}
	}
}

// madeUp reports whether the next step with a collective may make up for a fault, as the
// others' call does for the root's.
func (c *checker) madeUp(fault *obligation.Doubt, steps []uniform.Step, faults []*obligation.Doubt, order func([]uniform.Step) iter.Seq2[int, uniform.Step]) bool {
	for i := range order(steps) {
		if faults[i] != nil && faults[i].Reached.Event.Name == fault.Reached.Event.Name {
			return true
		}
		if slices.ContainsFunc(c.reach(steps[i:i+1]), func(r reach) bool { return r.Event.Class == uniform.Collective }) {
			break
		}
	}
	return false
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
	if site.Assumes |= e.Root.Assumes; !e.Root.On(e.Group) {
		doubt := &obligation.Doubt{Kind: obligation.Root, Reached: here, On: uniform.Decision{In: e.In, Value: *e.Root}, Evidence: e.Root.Parts(e.Group) && c.picked == 0}
		if site.Leave(doubt); doubt.Evidence {
			c.Faults = append(c.Faults, doubt)
		}
	}
}

// parts reports whether there is evidence that a decision divides a group. A test of the
// rank is no test of membership if the ranks use the communicator without it too.
func (c *checker) parts(d uniform.Decision, g *uniform.Group) bool {
	return d.Parts(g) || d.Level == uniform.Differs && !d.On(g) && c.members[g.Kin()] > 0 && d.Term.ByRank()
}

// polls reports whether a decision only says when a rank starts a collective, and not whether.
func polls(d uniform.Decision, e *uniform.Event) bool {
	return d.Why.Source == uniform.FromTiming && e.In.Call != nil && e.In.Call.Flags&m0.Nonblocking != 0 && d.Why.First().At.Op == m0.MPI
}

// used lists the groups of the collectives that some steps make whatever the rank.
func used(steps []uniform.Step) (groups []*uniform.Group) {
	for _, step := range steps {
		switch step := step.(type) {
		case *uniform.Event:
			if step.Class == uniform.Collective {
				groups = append(groups, step.Group.Kin())
			}
		case *uniform.Call:
			if step.Body.Params == nil { // a wrapper
				groups = append(groups, used(step.Body.Steps)...)
			}
		case *uniform.Loop:
			groups = append(groups, used(step.Body)...)
		case *uniform.Choice:
			if !slices.ContainsFunc(step.Decisions, func(d uniform.Decision) bool { return d.Level == uniform.Differs }) {
				groups = slices.Concat(groups, used(step.Arms[0]), used(step.Arms[1]))
			}
		}
	}
	return groups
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

// depend notes that some collectives depend on decisions, and returns those whose members
// may not agree on them.
func (c *checker) depend(steps []uniform.Step, decisions []uniform.Decision) (divided []reach) {
	var assumes uniform.Assumptions
	for _, d := range decisions {
		assumes |= d.Assumes
	}
	if assumes == 0 && !slices.ContainsFunc(decisions, func(d uniform.Decision) bool { return d.Level != uniform.Same }) {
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

func (c *checker) loop(loop *uniform.Loop) {
	// Ranks that leave in different trips may differ in all that they do on the way out.
	for _, r := range c.depend(loop.Tails, loop.Decisions) {
		d, _ := c.dividing(loop.Decisions, r.group)
		c.site(r.Event).Leave(&obligation.Doubt{Kind: obligation.Skipped, Reached: r.Path, On: d})
	}
	var reported *obligation.Doubt
	for _, r := range c.depend(loop.Body, loop.Decisions) {
		d, _ := c.dividing(loop.Decisions, r.group)
		doubt := &obligation.Doubt{Kind: obligation.Repeated, Reached: r.Path, On: d, Evidence: c.parts(d, r.group) && !polls(d, r.Event)}
		if c.site(r.Event).Leave(doubt); reported != nil {
			reported.Also = append(reported.Also, r.Event)
		} else if doubt.Evidence {
			c.Faults, reported = append(c.Faults, doubt), doubt
		}
	}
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
	culprit, other, definite := m.blame(b.Func.Name == "main", unseen)
	if culprit.Event == nil {
		culprit = divided[0]
	}
	d, _ := c.dividing(choice.Decisions, culprit.group)
	doubt := &obligation.Doubt{Kind: obligation.Skipped, Reached: culprit.Path, Other: other.Path, On: d, Evidence: definite && c.parts(d, culprit.group) && !polls(d, culprit.Event)}
	for _, r := range divided {
		doubt.Also = append(doubt.Also, r.Event)
		d, _ := c.dividing(choice.Decisions, r.group)
		c.site(r.Event).Leave(&obligation.Doubt{Kind: obligation.Skipped, Reached: r.Path, On: d})
	}
	return doubt
}

// A reach is a collective, or unseen code, that some steps may come to.
type reach struct {
	obligation.Path
	group *uniform.Group // as the function of those steps knows it
}

// reach lists each call of the source once for each group that it may be made on.
func (c *checker) reach(steps []uniform.Step) (list []reach) {
	type key struct {
		*m0.Instr
		*uniform.Group
	}
	seen := map[key]bool{}
	add := func(r reach, inCallee bool) {
		k := key{r.Event.In, r.group}
		if inCallee && !r.group.Named() { // no value of the caller's is Within it
			k.Group = nil
		}
		if c.meter.Spend(1); !seen[k] {
			seen[k], list = true, append(list, r)
		}
	}
	uniform.Walk(steps, func(step uniform.Step) {
		switch step := step.(type) {
		case *uniform.Event:
			if step.Class == uniform.Collective || step.Class == uniform.Unseen {
				add(reach{obligation.Path{Event: step}, step.Group}, false)
			}
		case *uniform.Call:
			for _, r := range c.reachOf(step) {
				if g, ok := step.Groups[r.group]; ok {
					add(reach{r.Below(step), g}, false)
				} else {
					add(reach{r.Below(step), r.group}, step.Body.Params != nil)
				}
			}
		}
	})
	return list
}

func (c *checker) reachOf(call *uniform.Call) []reach {
	list, ok := c.reaches[call.Body]
	if ok {
		return list
	}
	if !c.Calls.Recursive[call.Body.Func.ID] {
		c.reaches[call.Body] = c.reach(call.Body.Steps)
		return c.reaches[call.Body]
	}
	// A list that is cut short at a cycle is good for no other body of that cycle.
	seen := map[*uniform.Body]bool{}
	var visit func(b *uniform.Body, wrap func(obligation.Path) obligation.Path)
	visit = func(b *uniform.Body, wrap func(obligation.Path) obligation.Path) {
		seen[b] = true
		uniform.Walk(b.Steps, func(step uniform.Step) {
			c.meter.Spend(1)
			inner, isCall := step.(*uniform.Call)
			_, isEvent := step.(*uniform.Event)
			switch {
			case isCall && c.Calls.Recursive[inner.Body.Func.ID] && !seen[inner.Body]:
				visit(inner.Body, func(p obligation.Path) obligation.Path { return wrap(p.Below(inner)) })
			case isEvent || isCall && !c.Calls.Recursive[inner.Body.Func.ID]:
				for _, r := range c.reach([]uniform.Step{step}) {
					if !slices.ContainsFunc(list, func(old reach) bool {
						return old.Event.In == r.Event.In && (old.group == r.group || !old.group.Named() && !r.group.Named())
					}) {
						list = append(list, reach{wrap(r.Path), r.group.Anonymous()})
					}
				}
			}
		})
	}
	visit(call.Body, func(p obligation.Path) obligation.Path { return p })
	c.reaches[call.Body] = list
	return list
}
