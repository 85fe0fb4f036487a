package sequence

import (
	"slices"

	"mpidl/analyze/internal/obligation"
	"mpidl/analyze/internal/uniform"
	"mpidl/extract/m0"
)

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

// hasMessage reports whether some steps may wait for a message. A recursive function is taken to.
func (c *checker) hasMessage(steps []uniform.Step) (found bool) {
	uniform.Walk(steps, func(step uniform.Step) {
		switch c.meter.Spend(1); step := step.(type) {
		case *uniform.Event:
			found = found || step.Class == uniform.Message
		case *uniform.Call:
			if _, known := c.talks[step.Body]; !known {
				c.talks[step.Body] = true
				c.talks[step.Body] = c.hasMessage(step.Body.Steps)
			}
			found = found || c.talks[step.Body]
		}
	})
	return found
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
