package uniform

import (
	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// A Term says how a value is computed. Equal terms are one pointer, and on one rank
// they stand for one value.
type Term struct {
	Shape
	depth uint8
	born  int64 // the serial of its latest atom or object
	realm int64 // the summary within which it has its meaning; 0 if it has that everywhere
}

// Shape is the outermost part of a term.
type Shape struct {
	Kind    Kind
	Op      m0.ExprOp
	Type    m0.Type
	N       int64
	X, Y, Z *Term
}

// A Kind is a kind of term.
type Kind uint8

// The kinds.
const (
	Constant  Kind = iota // the number N
	Rank                  // the rank in group N
	Size                  // the size of group N
	Operation             // Op of X, Y and Z, where X has the type N

	symbol     // the handle, function or address N, as Op says
	atom       // a value that has no other description
	given      // an atom that another function, or MPI, has worked out
	received   // an atom that came in a message
	allocation // an atom that an allocation has returned
	phi        // an atom that changes from trip to trip of loop N
	applied    // the function that has number N, of X and Y
	part       // the bytes at offset N of X
	loaded     // what version N of an object holds at X
	neighbour  // the rank N steps on, along the axis X of a grid
	atEntry    // what X stands for in the caller, in its cell N
)

// deepest bounds the terms, which only have to describe peers, tags and conditions.
const deepest = 10

// Closed reports whether t, which may be nil, means the same throughout a run.
func (t *Term) Closed() bool { return t != nil && t.realm == 0 }

func (t *Term) is(kind Kind) bool { return t != nil && t.Kind == kind }

// Const returns the integer that t, which may be nil, stands for.
func (t *Term) Const() (int64, bool) {
	if t == nil || t.Kind != Constant || t.Type.Float() {
		return 0, false
	}
	return t.N, true
}

// Handle returns the predefined handle that t, which may be nil, stands for.
func (t *Term) Handle() (m0.Handle, bool) {
	if t == nil || t.Kind != symbol || t.Op != m0.HandleOf {
		return 0, false
	}
	return m0.Handle(t.N), true
}

// Linear returns t as a term, nil for zero, plus a number.
func (t *Term) Linear() (base *Term, offset int64) {
	if n, ok := t.Const(); ok {
		return nil, n
	}
	if t.Kind == Operation && t.Op == m0.Add {
		if n, ok := t.Y.Const(); ok {
			return t.X, n
		}
	}
	return t, 0
}

// Mentions reports whether a part of t, which may be nil, is of a kind.
func (t *Term) Mentions(kind Kind) bool {
	return t != nil && (t.Kind == kind || t.Kind == Operation && (t.X.Mentions(kind) || t.Y.Mentions(kind) || t.Z.Mentions(kind)))
}

func (t *Term) onSizeAlone() bool {
	return t.Closed() && t.Mentions(Size) && !t.Mentions(Rank) && !t.Mentions(applied) && !t.Mentions(symbol)
}

// Loaded reports whether t is computed from what memory held before.
func (t *Term) Loaded() bool { return t.Mentions(loaded) || t.Mentions(atEntry) }

// MayBe reports whether t chooses between values of which one is n.
func (t *Term) MayBe(n int64) bool {
	if t.Kind == Operation && t.Op == m0.Select {
		return t.Y.MayBe(n) || t.Z.MayBe(n)
	}
	return t.Kind == Constant && t.N == n
}

// Chosen reports whether t picks one of two values by more than the rank and the size.
func (t *Term) Chosen() bool { return t.Kind == Operation && t.Op == m0.Select && !t.Closed() }

// chosenByRank reports whether t, which may be nil, is worked out in two ways, as a share with a remainder is.
func (t *Term) chosenByRank() bool { return t.is(Operation) && t.Op == m0.Select && t.X.Mentions(Rank) }

// isErrorCode reports whether t, which may be nil, is a negative constant.
func (t *Term) isErrorCode() bool { return t != nil && t.Kind == Constant && t.N < 0 }

// Mixed reports whether t is computed from a value that has lost its description on the way.
func (t *Term) Mixed() bool { return t.Mentions(atom) || t.Mentions(phi) && !t.Mentions(Rank) }

// Derived reports whether t is an atom that a loop or another function has worked out.
func (t *Term) Derived() bool { return t.Kind == phi || t.Kind == given }

// Shift returns by how much MPI_Cart_shift has moved on from the rank to get t, if it has.
func (t *Term) Shift() (steps int64, ok bool) { return t.N, t.Kind == neighbour }

// FromInput reports whether t is computed from what a library returns, and not from the rank.
func (t *Term) FromInput() bool { return t.Mentions(applied) && !t.Mentions(Rank) }

// Varies reports whether t changes from one trip of a loop to the next.
func (t *Term) Varies() bool { return t.Mentions(phi) }

// IsName reports whether t, which may be nil, stands for something that no other name does.
func (t *Term) IsName() bool { return t != nil && t.Kind == symbol && t.Op != m0.Input }

// At works out an integer term, which may be nil, for a rank and a size of one group. Unless
// it is nil, leaf gives the values of all else.
func (t *Term) At(g *Group, rank, size int64, leaf func(*Term) (int64, bool)) (int64, bool) {
	switch {
	case t == nil:
		return 0, false
	case t.Kind == Rank && t.N == g.id:
		return rank, true
	case t.Kind == Size && t.N == g.id:
		return size, true
	case t.Kind == Constant || t.Kind != Operation && leaf == nil:
		return t.Const()
	case t.Kind != Operation || leaf != nil && m0.Type(t.N).Float():
		return leaf(t)
	}
	x, ok := t.X.At(g, rank, size, leaf)
	switch {
	case !ok:
		return 0, false
	case t.Op == m0.Convert:
		return t.Type.Wrap(x), t.Type.Integer()
	case t.Op == m0.Select && x != 0:
		return t.Y.At(g, rank, size, leaf)
	case t.Op == m0.Select:
		return t.Z.At(g, rank, size, leaf)
	}
	y, ok := t.Y.At(g, rank, size, leaf)
	if !ok {
		return 0, false
	}
	return Fold(t.Op, m0.Type(t.N), x, y)
}

// Fold applies a binary operation to integers or addresses of a type.
func Fold(op m0.ExprOp, t m0.Type, x, y int64) (n int64, ok bool) {
	if !t.Integer() && t != m0.Ptr {
		return 0, false
	}
	return sym.Compute(op, t, x, y)
}

// terms makes terms. Wherever one may be nil, that is a value like no other.
type terms struct {
	closed map[Shape]*Term
	names  map[string]int64
	serial int64 // counts forks, loops, summaries and versions of objects
	realm
}

// A realm has the terms of the summary that is being made.
type realm struct {
	token *Term           // an atom that stands for it
	known map[Shape]*Term // nil for a function that does not communicate, where nothing compares them
}

func (ts *terms) make(s Shape) *Term {
	made := Term{Shape: s}
	for _, operand := range [...]*Term{s.X, s.Y, s.Z} {
		if operand != nil {
			made.depth, made.born = max(made.depth, operand.depth+1), max(made.born, operand.born)
			if operand.realm != 0 {
				made.realm = ts.token.realm
			}
		}
	}
	if s.Kind == loaded {
		made.born = max(made.born, s.N)
	}
	if made.depth > deepest { // the same shape still gives the same term
		made.depth, made.realm, made.Shape = 0, ts.token.realm, Shape{Kind: given, Type: s.Type}
	}
	table := ts.known
	if made.realm == 0 {
		table = ts.closed
	}
	if table == nil {
		return nil
	}
	t := table[s]
	if t == nil {
		t = new(made)
		table[s] = t
	}
	return t
}

// local makes a term that means nothing outside the present summary.
func (ts *terms) local(s Shape) *Term {
	s.Z = ts.token
	return ts.make(s)
}

// foreign reports whether t, which may be nil, is one of a caller's.
func (ts *terms) foreign(t *Term) bool { return t != nil && t.realm != 0 && t.realm != ts.token.realm }

func (ts *terms) fresh(kind Kind) *Term {
	return &Term{Shape: Shape{Kind: kind}, realm: ts.token.realm, born: ts.serial}
}

func (ts *terms) constant(t m0.Type, n int64) *Term {
	return ts.make(Shape{Kind: Constant, Type: t, N: n})
}

func (ts *terms) number(name string) int64 {
	if ts.names[name] == 0 {
		ts.names[name] = int64(len(ts.names) + 1)
	}
	return ts.names[name]
}

func (ts *terms) apply(name string, x, y *Term) *Term {
	if x == nil || y == nil {
		return nil
	}
	return ts.make(Shape{Kind: applied, N: ts.number(name), X: x, Y: y})
}

func (ts *terms) convert(from, to m0.Type, x *Term) *Term {
	if n, ok := x.Const(); ok && (to.Integer() || to == m0.Ptr) && !from.Float() {
		return ts.constant(to, to.Wrap(n))
	}
	if _, ok := x.Handle(); ok || x == nil || x.Kind == symbol && x.Op == m0.Apply || x.Kind == applied && x.N == ts.number(newHandle) { // a handle, of whatever type the header gives it
		return x
	}
	if x.Kind == Operation && x.Op == m0.Convert && x.Y == nil && x.N == int64(to) && holds(from, to) {
		return x.X // there and back
	}
	return ts.make(Shape{Kind: Operation, Op: m0.Convert, Type: to, N: int64(from), X: x})
}

// holds reports whether a type has all the values of another.
func holds(wide, narrow m0.Type) bool {
	return narrow.Integer() && (wide == m0.F64 && narrow.Size() <= 4 || (wide.Integer() || wide == m0.Ptr) && wide.Size() >= narrow.Size())
}

// binary makes x op y, whose left operand has the type of.
func (ts *terms) binary(op m0.ExprOp, result, of m0.Type, x, y *Term) *Term {
	if x == nil || y == nil || of == m0.Other || of.Float() && !op.Compares() {
		return nil
	}
	a, left := x.Const()
	b, right := y.Const()
	if n, ok := Fold(op, of, a, b); ok && left && right {
		return ts.constant(result, n)
	}
	_, leftHandle := x.Handle()
	_, rightHandle := y.Handle()
	switch {
	case of.Float():
	case op == m0.Lt && below(x, y), op == m0.Le && left && a == 0 && y.Kind == Rank:
		return ts.constant(result, 1)
	case op == m0.Le && below(y, x), op == m0.Lt && right && b == 0 && x.Kind == Rank:
		return ts.constant(result, 0)
	case (op == m0.Eq || op == m0.Ne) && (x == y && !x.Mentions(applied) || leftHandle && rightHandle && m0.Handle(x.N).Class() == m0.CommClass):
		if (x == y) == (op == m0.Eq) {
			return ts.constant(result, 1)
		}
		return ts.constant(result, 0)
	case op == m0.Add && left && of != m0.Ptr:
		return ts.binary(op, result, of, y, x)
	case op == m0.Sub && right && of != m0.Ptr:
		return ts.binary(m0.Add, result, of, x, ts.constant(of, of.Wrap(-b)))
	case op == m0.Add && right && b == 0:
		return x
	case op == m0.Add && right && x.Kind == Operation && x.Op == m0.Add && x.Y.Kind == Constant:
		return ts.binary(op, result, of, x.X, ts.constant(y.Type, y.Type.Wrap(x.Y.N+b)))
	}
	return ts.make(Shape{Kind: Operation, Op: op, Type: result, N: int64(of), X: x, Y: y})
}

// opposite returns the negation of a comparison of integers, or nil.
func (ts *terms) opposite(t *Term) *Term {
	of := m0.Type(t.N)
	if t.Kind != Operation || !of.Integer() {
		return nil
	}
	switch t.Op {
	case m0.Eq:
		return ts.binary(m0.Ne, t.Type, of, t.X, t.Y)
	case m0.Ne:
		return ts.binary(m0.Eq, t.Type, of, t.X, t.Y)
	case m0.Lt:
		return ts.binary(m0.Le, t.Type, of, t.Y, t.X)
	case m0.Le:
		return ts.binary(m0.Lt, t.Type, of, t.Y, t.X)
	}
	return nil
}

func below(rank, size *Term) bool { return rank.Kind == Rank && size.Kind == Size && rank.N == size.N }

func (ts *terms) choice(cond, yes, no *Term) *Term {
	if yes == no {
		return yes
	}
	// Only a choice by the rank, or between numbers or peers, is of use later.
	if cond == nil || yes == nil || no == nil || !cond.Closed() && (yes.Kind != Constant || no.Kind != Constant) && !yes.Mentions(Rank) && !no.Mentions(Rank) {
		return nil
	}
	return ts.make(Shape{Kind: Operation, Op: m0.Select, Type: yes.Type, X: cond, Y: yes, Z: no})
}
