package analyze

import (
	"fmt"
	"slices"

	"mpidl/analyze/internal/obligation"
	"mpidl/analyze/internal/uniform"
	"mpidl/extract/m0"
)

// The words of the modular analysis.

var assumptionClauses = []struct {
	uniform.Assumptions
	clause string
}{
	{uniform.SameInput, "all ranks get the same arguments and environment"},
	{uniform.SameFiles, "all ranks read the same from a file or a text"},
	{uniform.EnoughMemory, "no allocation fails"},
	{uniform.Initialised, "no variable is read before it is set"},
	{uniform.WithinExtent, "no more of an array is read than a collective has filled"},
	{uniform.Unpacked, "what the others unpack from a broadcast is what the root holds"},
	{uniform.NoFailure, "no MPI call fails on only some ranks"},
	{uniform.AgreedCounts, "the counts and layouts of a collective agree"},
	{uniform.ValidRoots, "each root is a rank"},
	{uniform.AgreedPeers, "each message of an exchange is one that its partner expects in the same round"},
}

func tellAssumptions(set uniform.Assumptions) (clauses []string) {
	for _, a := range assumptionClauses {
		if set&a.Assumptions != 0 {
			clauses = append(clauses, a.clause)
		}
	}
	return clauses
}

// tellDoubt returns a finding that lacks its severity, verdict and sizes.
func tellDoubt(d *obligation.Doubt) Finding {
	name := d.Reached.Event.Name
	f := Finding{Rule: RuleExchange, Locations: []Location{{Pos: d.Reached.Event.In.Pos}}}
	differs := "is not shown to be the same on all ranks"
	if d.Evidence {
		differs = "differs between ranks"
	}
	switch d.Kind {
	case obligation.Skipped, obligation.Repeated:
		f.Rule, f.Locations = RuleDivergent, slices.Concat([]Location{{Pos: placeOf(d.On.In)}}, tellPath(d.Reached, name+" is called here"))
		f.Message = fmt.Sprintf("whether %s is called depends on %s, which %s", name, subjectOf(d.On.In), differs)
		if d.Kind == obligation.Repeated {
			f.Message = fmt.Sprintf("how often %s is called depends on %s, which %s", name, subjectOf(d.On.In), differs)
		}
		if other := d.Other.Event; other != nil {
			f.Locations = append(f.Locations, tellPath(d.Other, "the other ranks call "+other.Name+" here instead")...)
		}
		if d.Evidence {
			f.Notes = []string{"Let all ranks decide on one value, such as the result of MPI_Allreduce, or make the call on all of them."}
		}
	case obligation.Root:
		f.Rule, f.Message = RuleDivergent, fmt.Sprintf("the root of %s %s", name, differs)
	case obligation.NoRank:
		f.Rule, f.Message = RuleDivergent, fmt.Sprintf("the root of %s is not shown to be a rank", name)
	case obligation.Handle:
		f.Rule, f.Message = RuleDivergent, fmt.Sprintf("the communicator of %s is not shown to be the same on all its members", name)
	case obligation.Count:
		f.Rule, f.Message = RuleDivergent, fmt.Sprintf("the counts of %s may not agree", name)
	case obligation.Tag:
		f.Message = fmt.Sprintf("the tag or communicator of %s fits no partner in its exchange", name)
		f.Locations = slices.Concat(f.Locations, tellPath(d.Reached, ""), tellPath(d.Other, d.Other.Event.Name+" has another"))
	case obligation.Order:
		f.Message = fmt.Sprintf("%s may block before the %s that a partner waits for", name, d.Other.Event.Name)
		if d.Evidence {
			f.Message = fmt.Sprintf("each rank blocks in %s for a peer that it serves only afterwards", name)
			f.Notes = []string{"Post the receives with MPI_Irecv first, or use MPI_Sendrecv."}
		}
		f.Locations = slices.Concat(f.Locations, tellPath(d.Reached, ""), tellPath(d.Other, d.Other.Event.Name+" comes later"))
	case obligation.Unpaired:
		f.Message = fmt.Sprintf("no partner is seen for %s in its exchange", name)
		f.Locations = append(f.Locations, tellPath(d.Reached, "")...)
	case obligation.Wildcard:
		f.Message = fmt.Sprintf("%s takes a message from any source, so it may get one of another round", name)
	case obligation.Unfollowed:
		f.Message = fmt.Sprintf("an exchange with %s is not judged without a size", name)
	}
	f.Locations = append(f.Locations, tellCause(d.On.Why)...)
	return f
}

func subjectOf(in *m0.Instr) string {
	switch {
	case in.Site != nil:
		return "`" + in.Condition() + "`"
	case in.Op == m0.Call:
		return "the function that is called here"
	}
	return "what comes before this"
}

// tellPath names the calls that lead to an event, and then the event, unless last is empty.
func tellPath(p obligation.Path, last string) (trail []Location) {
	for c := p.Calls; c != nil; c = c.Inner {
		trail = append(trail, Location{Pos: c.In.Pos, Message: "by way of " + c.Body.Func.Name})
	}
	if last != "" {
		trail = append(trail, Location{Pos: p.Event.In.Pos, Message: last})
	}
	return trail
}

func tellCause(c *uniform.Cause) (trail []Location) {
	for ; c != nil; c = c.From {
		step := Location{Pos: placeOf(c.At), Message: "it goes back to here: " + c.Text}
		switch {
		case c.From == nil:
		case c.Gate:
			step.Message = "the value depends on " + subjectOf(c.At)
		case c.Text == "" && c.At.Op == m0.Call:
			step.Message = "the value is passed here"
		case c.Text == "":
			step.Message = "the value is stored here"
		default:
			step.Message = "the value comes from `" + c.Text + "`"
		}
		trail = append(trail, step)
	}
	return trail
}
