// Package uniform finds out which values are the same on all members of a communicator,
// and writes down each function's communication with the conditions that it depends on.
//
// It runs the program once for all ranks and sizes, on descriptions of values. A value
// is the Same at a point if the ranks that pass that point together all hold it. Where
// ways meet, whatever they hold differently gets the agreement of the conditions at
// which they parted. docs/modular.md has the argument.
package uniform

import (
	"slices"

	"mpidl/analyze/internal/budget"
	"mpidl/analyze/internal/facts"
	"mpidl/extract/m0"
)

// The budgets. With the heap, the work on a real application grows faster than its code:
// those of up to 25,000 lines need a few seconds' worth, and one of 75,000 is not done in a
// minute. So a long program gets only what it needs if its work is linear.
const (
	heapSteps         = 8_000_000
	longProgram       = 150_000 // instructions
	heapStepsPerInstr = 8
	leanStepsPerInstr = 100
)

// A Result is the communication of a program.
type Result struct {
	// Roots has that of main, or without one, of each function that nothing here calls.
	Roots []*Body
	World *Group

	// Unseen are the places outside the steps that end all proof.
	Unseen []*Event

	// Assumes is what is taken for granted throughout.
	Assumes Assumptions

	// Excludes says that some lock of a window may be exclusive.
	Excludes bool

	// Wildcards says that MPI_ANY_SOURCE is kept somewhere, so that any peer which is not known may be it.
	Wildcards bool
}

type analysis struct {
	terms
	*facts.Facts
	meter  *budget.Meter
	result Result
	lean   bool // the heap is not followed

	frame    *frame
	building *draft   // the innermost summary that is being made
	outer    [][]turn // the paths to the loops and calls that are open within it

	summaries  map[calls][]*summary
	drafts     map[*m0.Func]*draft // those that are under way, or rest on one that is
	cycles     map[*m0.Func]*draft // those of functions that call each other
	small      map[int]int         // the instructions that a call runs through, by function
	heights    map[int]int         // by function: no less than those of its callees, and equal only in a cycle
	initials   []*object           // by place
	scalars    map[m0.Place]bool   // the variables that are too small to be arrays
	homes      []*m0.Func          // by place: the function of a local that is not in a slot
	literal    *object             // what each string holds
	pool       *object             // what each Pool does
	anyLiteral *targets            // one stands for all, as their text is not followed
	extra      map[site]m0.Place
	fallbacks  map[accessSite]fallback
	shared     map[accessSite]bool
	reduced    map[*Term]share   // by the result of MPI_Allreduce
	shares     map[*Term]bool    // what has gone into one
	discarded  map[m0.Place]bool // one of whose objects has been dropped as garbage
	sought     map[m0.Place]bool // that a lost pointer may have led to, so none is dropped from then on
	repeats    map[m0.Place]bool // the arrays whose last write, by the order of the code, put one value all over

	groups
	smears
	keen  bool // a summary without evidence does not stand for a call that has some
	again bool // something has turned up that earlier steps should have known
}

// Options turn off shortcuts, for tests.
type Options struct {
	Inline bool // no call is summarised unless it may be recursive
	Lean   bool // the heap is not followed, as when that has run out of budget
}

// Analyse runs a program. If it cannot afford to follow the heap, it takes all that is
// there for Lost. Its only error is that the budget has run out even so.
func Analyse(known *facts.Facts, opts Options) (*Result, error) {
	const stage = "finding what its ranks agree on"
	if !opts.Lean {
		meter := budget.New(stage, known.Prog, heapStepsPerInstr)
		length := 0
		for _, fn := range known.Prog.Funcs {
			length += len(fn.Code)
		}
		if length < longProgram {
			meter.Spend(-heapSteps)
		}
		if result, err := analyse(known, opts, meter); err == nil {
			return result, nil
		}
	}
	opts.Lean = true
	return analyse(known, opts, budget.New(stage, known.Prog, leanStepsPerInstr))
}

func analyse(known *facts.Facts, opts Options, meter *budget.Meter) (_ *Result, err error) {
	defer budget.Catch(&err)
	a := &analysis{
		terms: terms{closed: map[Shape]*Term{}, names: map[string]int64{}}, Facts: known, meter: meter, lean: opts.Lean,
		drafts: map[*m0.Func]*draft{}, small: map[int]int{}, extra: map[site]m0.Place{},
		shared: map[accessSite]bool{}, fallbacks: map[accessSite]fallback{}, reduced: map[*Term]share{}, shares: map[*Term]bool{},
		repeats: map[m0.Place]bool{}, discarded: map[m0.Place]bool{}, sought: map[m0.Place]bool{}, heights: map[int]int{},
	}
	for height, component := range a.Calls.Components {
		for _, fn := range component {
			a.heights[fn] = height
		}
	}
	a.newRealm(true)
	a.makeInitials()
	a.makeGroups()
	if opts.Inline {
		for fn := range a.Prog.Funcs {
			a.small[fn] = 0
		}
	}
	for a.again = true; a.again; {
		a.again, a.result = false, Result{World: a.world}
		if a.beginEra(); a.Prog.HandlesErrors {
			a.result.Assumes = NoFailure
		}
		for _, fn := range a.roots() {
			a.runRoot(a.Prog.Funcs[fn])
		}
	}
	return &a.result, nil
}

func (a *analysis) newRealm(talks bool) {
	a.serial++
	if a.realm = (realm{token: &Term{Shape: Shape{Kind: atom}, realm: a.serial}}); talks {
		a.known = map[Shape]*Term{}
	}
}

func (a *analysis) giveUp(in *m0.Instr, what string) {
	if !slices.ContainsFunc(a.result.Unseen, func(e *Event) bool { return e.In == in }) {
		a.result.Unseen = append(a.result.Unseen, &Event{Class: Unseen, In: in, Name: what})
	}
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
	a.pool = &object{many: true, rest: Value{a.fresh(atom), lost(&m0.Instr{Pos: a.Prog.Origin}, "it has passed through a library or a list of arguments"), anywhere}}
	for _, fn := range a.Prog.Funcs {
		for _, v := range fn.Locals {
			a.initials[v.Place] = blank
		}
		for pc := range fn.Code {
			fn.Code[pc].Walk(func(e *m0.Expr) {
				if e.Op == m0.LocalAt {
					a.homes[fn.Locals[e.N].Place] = fn
				}
			})
		}
	}
	for _, v := range a.Prog.Globals {
		switch {
		case v.Pool:
			a.initials[v.Place] = a.pool
		case v.Text != "":
			a.initials[v.Place], a.anyLiteral = a.literal, &targets{list: []target{{place: v.Place, stride: 1, end: m0.NoEnd}}}
		case a.Prog.Entry == m0.None:
			why := lost(&m0.Instr{Pos: a.Prog.Origin}, "`"+v.Name+"` may be set by code that is not given")
			a.initials[v.Place] = &object{rest: Value{a.fresh(atom), why, anywhere}}
		default:
			a.initials[v.Place] = zeros
		}
	}
	a.scalars = map[m0.Place]bool{}
	a.Variables(func(v *m0.Variable) {
		if v.Size <= m0.Ptr.Size() && (a.homes[v.Place] != nil || a.initials[v.Place] == zeros) {
			a.scalars[v.Place] = true
		}
	})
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
