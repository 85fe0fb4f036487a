// Package uniform finds out which values are the same on all members of a communicator,
// and writes down each function's communication with the conditions that it depends on.
//
// It runs the program once for all ranks and sizes, on descriptions of values. A value
// is the Same at a point if the ranks that pass that point together all hold it. Where
// ways meet, whatever they hold differently gets the agreement of the conditions at
// which they parted. docs/modular.md has the argument.
package uniform

import (
	"mpidl/analyze/internal/budget"
	"mpidl/analyze/internal/facts"
	"mpidl/extract/m0"
)

// stepsPerInstr allows each function some dozens of contexts, and each loop a few passes.
const stepsPerInstr = 150

// A Result is the communication of a program.
type Result struct {
	// Roots has that of main, or without one, of each function that nothing here calls.
	Roots []*Body
	World *Group

	// Assumes is what is taken for granted throughout.
	Assumes Assumptions
}

type analysis struct {
	terms
	*facts.Facts
	meter  *budget.Meter
	result Result

	frame    *frame
	building *draft   // the innermost summary that is being made
	outer    [][]turn // the paths to the loops and calls that are open within it

	summaries map[int]*summaries
	small     map[int]int // the instructions that a call runs through, by function
	initials  []*object   // by place
	homes     []*m0.Func  // by place: the function of a local
	literal   *object     // what each string holds
	extra     map[site]m0.Place
	shared    map[*m0.Expr]bool

	groups
	smears
	serial   int
	versions int64
	again    bool // something has turned up that earlier steps should have known
}

// Analyse runs a program. Its only error is that a budget has run out. With inline, no
// call is summarised unless it may be recursive, which only tests can afford.
func Analyse(known *facts.Facts, inline bool) (_ *Result, err error) {
	defer budget.Catch(&err)
	a := &analysis{
		terms: terms{known: map[Shape]*Term{}, names: map[string]int64{}}, Facts: known,
		meter: budget.New("finding what its ranks agree on", known.Prog, stepsPerInstr),
		small: map[int]int{}, extra: map[site]m0.Place{}, shared: map[*m0.Expr]bool{},
	}
	a.newRealm()
	a.makeInitials()
	a.makeGroups()
	if inline {
		for fn := range a.Prog.Funcs {
			a.small[fn] = 0
		}
	}
	for a.again = true; a.again; {
		a.again, a.summaries, a.result = false, map[int]*summaries{}, Result{World: a.world}
		a.beginSmears()
		clear(a.colours)
		for _, fn := range a.roots() {
			a.runRoot(a.Prog.Funcs[fn])
		}
	}
	return &a.result, nil
}

func (a *analysis) newRealm() {
	a.serial++
	a.realm = &Term{Shape: Shape{Kind: atom}, realm: int32(a.serial)}
}

func (a *analysis) roots() (list []int) {
	if a.Prog.Entry != m0.None {
		return []int{a.Prog.Entry}
	}
	for _, component := range a.Calls.Components {
		called := false
		for _, fn := range component {
			for _, at := range a.Calls.Callers[fn] {
				called = called || !a.Calls.Recursive[fn] || !a.Calls.Recursive[at.Func]
			}
		}
		if a.Talks[component[0]] && !called {
			list = append(list, component[0])
		}
	}
	return list
}

func (a *analysis) runRoot(fn *m0.Func) {
	s := &state{owner: new(owner), memory: newTrie[object](int(a.Places) + mostExtraPlaces)}
	args := make([]Value, len(fn.Params))
	for i := range args {
		args[i] = Value{Agreement: lost(&m0.Instr{Pos: fn.Pos}, "the callers of "+fn.Name+" are not given"), to: anywhere}
	}
	a.result.Roots = append(a.result.Roots, a.summarise(fn, args, s).body)
}

// makeInitials notes what each variable holds before anything is written.
func (a *analysis) makeInitials() {
	a.initials, a.homes = make([]*object, a.Places), make([]*m0.Func, a.Places)
	blank, zeros := &object{rest: unset}, &object{rest: a.zeros()}
	a.literal = &object{rest: Value{Term: a.make(Shape{Kind: symbol, Op: m0.Content})}}
	for _, fn := range a.Prog.Funcs {
		for _, v := range fn.Locals {
			a.initials[v.Place], a.homes[v.Place] = blank, fn
		}
	}
	for _, v := range a.Prog.Globals {
		switch {
		case v.Text != "":
			a.initials[v.Place] = a.literal
		case a.Prog.Entry == m0.None:
			why := lost(&m0.Instr{Pos: a.Prog.Origin}, "`"+v.Name+"` may be set by code that is not given")
			a.initials[v.Place] = &object{rest: Value{a.fresh(atom), why, anywhere}}
		default:
			a.initials[v.Place] = zeros
		}
	}
	a.initials[m0.InputPlace] = &object{many: true, rest: a.input("strings")}
}

func (a *analysis) zeros() Value { return Value{Term: a.constant(m0.U8, 0)} }

func (a *analysis) input(name string) Value {
	return Value{a.make(Shape{Kind: symbol, Op: m0.Input, N: a.number(name)}), Agreement{Assumes: SameInput}, pointerTo(m0.InputPlace).inside()}
}

// initial returns nil for a place on the heap.
func (a *analysis) initial(p m0.Place) *object {
	if p >= a.Places {
		return nil
	}
	return a.initials[p]
}

// A site is an instruction, and the call of its function if that is small.
type site struct {
	in, call *m0.Instr
	name     string
}

// mostExtraPlaces is room for the streams and communicators of any real program.
const mostExtraPlaces = 1 << 15

// placeOf returns a place for something that is no memory, such as a stream.
func (a *analysis) placeOf(at site) m0.Place {
	if _, ok := a.extra[at]; !ok {
		if len(a.extra) == mostExtraPlaces {
			a.meter.Spend(int(m0.NoEnd))
		}
		a.extra[at] = a.Places + m0.Place(len(a.extra))
	}
	return a.extra[at]
}
