package uniform

import "mpidl/extract/m0"

// A Value is what is known of a scalar, or of each byte of a stretch of memory.
type Value struct {
	Term *Term
	Agreement
	to *targets // where it may point, and which groups or functions it may stand for
}

// An Agreement says whether the ranks that pass a point together hold one value there.
type Agreement struct {
	Why     *Cause // unless it is the Same
	Within  *Group // if set, the members of this group agree even so
	Level   Level
	Assumes Assumptions
}

// A Level says how far all ranks agree.
type Level uint8

// The levels. Of two operands, the greater decides.
const (
	Same    Level = iota
	Lost          // it is not known whether they do
	Relayed       // they differed, and a message may have mended that
	Differs       // there is evidence that they do not
)

// Assumptions is a set of things that are taken for granted.
type Assumptions uint16

// The assumptions.
const (
	SameInput Assumptions = 1 << iota
	SameFiles
	EnoughMemory
	Initialised
	WithinExtent
	NoFailure
	AgreedCounts
	AgreedPeers
	Unpacked
	ValidRoots

	// fromBroadcast is no assumption. It marks what comes of a broadcast that the ranks
	// make in different arms.
	fromBroadcast

	// copied is none either. It marks a copy of what a collective has given to all.
	copied
)

// A Source is what makes ranks differ.
type Source uint8

// The sources.
const (
	FromNowhere Source = iota // the value is only lost
	FromRank
	FromTiming // the clock, or the order in which messages arrive
	FromMessage
	FromProcess
)

// A Cause is one step on the way from a value back to where it was lost or first differed.
type Cause struct {
	At   *m0.Instr
	Text string // the whole sentence for the first step; else the name that is set
	From *Cause // nil for the first step
	Gate bool   // At is a Branch, which chose between values

	Source Source
	Group  *Group // of FromRank
	Gated  bool   // one of the steps is a Gate
	steps  uint8

	believed bool // the first step is only that the value is reduced
}

// longestCause keeps a story short enough to read; the steps after it are left out.
const longestCause = 9

func (c *Cause) then(at *m0.Instr, name string, gate bool) *Cause {
	if c == nil || (c.Gated || !gate) && (c.steps >= longestCause || c.At.Pos.Line == at.Pos.Line && c.At.Pos.File == at.Pos.File) {
		return c
	}
	return &Cause{At: at, Text: name, From: c, Gate: gate, Source: c.Source, Group: c.Group, steps: c.steps + 1, Gated: gate || c.Gated}
}

// First returns the step at which a value was lost or first differed.
func (c *Cause) First() *Cause {
	for c.From != nil {
		c = c.From
	}
	return c
}

func lost(at *m0.Instr, text string) Agreement {
	return Agreement{Level: Lost, Why: &Cause{At: at, Text: text}}
}

func differs(at *m0.Instr, source Source, text string) Agreement {
	return Agreement{Level: Differs, Why: &Cause{At: at, Text: text, Source: source}}
}

// On reports whether the members of a group agree.
func (a Agreement) On(g *Group) bool {
	return a.Level == Same || g.alone || a.Within != nil && a.Within != own && a.Within.includes(g)
}

// and returns the agreement on what is computed from two values.
func (a Agreement) and(b Agreement) Agreement {
	if b.Level > a.Level {
		a, b = b, a
	}
	a.Assumes |= b.Assumes
	switch {
	case b.Level == Same || a.Within == b.Within:
	case a.Within == nil || b.Within == nil || a.Within == own || b.Within == own:
		if a.Level == b.Level && a.Within != nil {
			a.Why = b.Why
		}
		a.Within = nil
	case a.Within.includes(b.Within):
		a.Within = b.Within
	case !b.Within.includes(a.Within):
		a.Within = nil
	}
	if a.Level != Same && a.Within == nil {
		a.Assumes &= fromBroadcast
	}
	return a
}

// or returns the agreement on a value that is one of two. It differs from that of an
// operation only in the evidence: that for one says nothing if the other may be its repair.
func (a Agreement) or(b Agreement) Agreement {
	c := a.and(b)
	for _, side := range [...]Agreement{a, b} {
		if side.Level == Relayed {
			c.Level, c.Why = Relayed, side.Why
		}
	}
	return c
}

// withoutEvidence returns a, but Lost if it Differs.
func (a Agreement) withoutEvidence() Agreement {
	if a.Level == Differs {
		a.Level = Lost
	}
	return a
}

// like reports whether the analysis would treat a and b alike.
func (a Agreement) like(b Agreement) bool {
	return a.Level == b.Level && a.Within == b.Within && a.Assumes == b.Assumes
}

// operand returns the agreement on what is computed from v.
func (v Value) operand() Agreement {
	a := v.Agreement
	if a.Within == own {
		a.Within = v.to.group()
	}
	if a.Assumes &^= copied; a.Level == Relayed {
		a.Level = Lost
	}
	return a
}

// none is no value at all: a join with it changes nothing.
var none = Value{}

// unset is what memory holds before it is written.
var unset = Value{Term: &Term{Shape: Shape{Kind: atom}}, Agreement: Agreement{Assumes: Initialised}}

// either returns a value that is a or b, where all ranks make the same choice.
func either(a, b Value) Value {
	switch {
	case a == b || b == none:
		return a
	case a == none:
		return b
	}
	v := Value{Agreement: a.or(b.Agreement), to: a.to.union(b.to)}
	if a.Term == b.Term {
		v.Term = a.Term
	}
	if v == none {
		v.to = nowhere
	}
	return v
}

// covers reports whether v says no more than w does, but for its term.
func (v Value) covers(w Value) bool { return v.like(v.or(w.Agreement)) && v.to.union(w.to) == v.to }
