package oracle

import "slices"

type stmtKind uint8

const (
	sAssign stmtKind = iota // dst = e
	sMalloc                 // dst = malloc(...), which the executor takes as dst = &e
	sCall                   // dst = e(args), where dst may be nil
	sMPI                    // name(with)
	sIf                     // if (e) body else other
	sFor                    // for (init; e; step) body; a while loop without init and step
	sDo                     // do body while (e)
	sSwitch                 // switch (e) body
	sCase                   // case e:, or default: without e
	sBreak
	sContinue
	sGoto  // goto name
	sLabel // name:
	sReturn
)

type stmt struct {
	kind        stmtKind
	name        string
	dst, e      *expr
	args        []*expr
	with        arguments
	init, step  *stmt
	body, other []*stmt

	line int // set by printing
}

// arguments are those of an MPI call, under their names in mpiCalls.
type arguments map[string]*expr

func assignment(dst, e *expr) *stmt { return &stmt{kind: sAssign, dst: dst, e: e} }

// exprs visits the expressions of s, but not those of the blocks in it.
func (s *stmt) exprs(visit func(*expr)) {
	if s == nil {
		return
	}
	for _, e := range append([]*expr{s.dst, s.e}, s.args...) {
		e.walk(visit)
	}
	for _, e := range s.with {
		e.walk(visit)
	}
	s.init.exprs(visit)
	s.step.exprs(visit)
}

// A function returns int. One that runs off its end returns 0.
type function struct {
	name   string
	id     int // its place in program.functions
	params int // the first of locals
	locals []*variable
	cells  int
	body   []*stmt
}

type program struct {
	np       int
	buffered bool // standard sends never wait

	globals   []*variable // rank, size and total come first
	cells     int
	inputs    []*input
	functions []*function // main comes first
}

// The cells of the globals that every program has. Each rank prints its total
// at the end.
const (
	rankCell = 1 + iota // cell 0 is where null pointers point
	sizeCell
	totalCell
)

// A slot is the place of a statement in its block.
type slot struct {
	block *[]*stmt
	at    int
}

func (s slot) stmt() *stmt { return (*s.block)[s.at] }

// replace puts others in the statement's place and returns how to undo that.
func (s slot) replace(others ...*stmt) (undo func()) {
	old := *s.block
	*s.block = slices.Concat(old[:s.at], others, old[s.at+1:])
	return func() { *s.block = old }
}

func slotsIn(block *[]*stmt) []slot {
	var all []slot
	for i, s := range *block {
		all = append(all, slot{block, i})
		all = append(all, slotsIn(&s.body)...)
		all = append(all, slotsIn(&s.other)...)
	}
	return all
}

// reachable returns the functions that main can reach, main first.
func (p *program) reachable() []*function {
	found := []*function{p.functions[0]}
	for i := 0; i < len(found); i++ {
		for _, s := range slotsIn(&found[i].body) {
			s.stmt().exprs(func(e *expr) {
				if e.fn != nil && !slices.Contains(found, e.fn) {
					found = append(found, e.fn)
				}
			})
		}
	}
	return found
}

// slots returns the place of each statement that main can reach.
func (p *program) slots() []slot {
	var all []slot
	for _, f := range p.reachable() {
		all = append(all, slotsIn(&f.body)...)
	}
	return all
}
