package sym

import (
	"encoding/binary"
	"slices"

	"mpidl/extract/m0"
)

// A Table holds the terms of one search.
type Table struct {
	chunks []*[chunk]term // so that growing moves nothing
	count  int64
	index  map[string]int64
	key    []byte
	visit  uint32
	ties   map[Value]tie

	// Names holds the numbers of MPI's named constants.
	Names [m0.NumNames]int64

	// Work counts the terms built and looked at, for the budget.
	Work int64
}

const chunk = 256

// deepest bounds how far anything looks into a term. Beyond it a function's
// result is an atom, though still the same one for the same arguments. That of an operator is no input.
const deepest = 16

type op uint8

const (
	atom     op = iota // nothing is known but its range
	linear             // k + the sum of coefs[i]*args[i], args ascending and not linear
	atMost             // args[0] <= k, for a form
	equals             // args[0] == k, for a form
	not                // of a truth value
	choice             // args[0] ? args[1] : args[2]
	function           // name(args)
)

// Origin says where an unknown comes from.
type Origin uint8

// The origins. A term has those of all its parts.
const (
	// World is data that a run reads, which may be anything.
	World Origin = 0
	// Blurred is what the program may well determine, but we lost or never
	// followed. A path that depends on it need not exist.
	Blurred Origin = 1
	// Arguments marks a pointer into the command line or the environment.
	Arguments Origin = 2
)

type term struct {
	op      op
	typ     m0.Type
	origin  Origin
	durable bool  // an atom that may be asked for again by name
	arms    int32 // of a choice: its leaves, if all are concrete, else 0
	depth   int32
	visit   uint32
	span    Span
	name    string
	k       int64
	args    []Value
	coefs   []int64

	// A linear term is k + scale*form. A form has no constant, coefficients
	// without a common factor, and the first of them positive.
	form  Value
	scale int64
}

// NewTable returns an empty table.
func NewTable() *Table { return &Table{index: map[string]int64{}} }

func (t *Table) at(v Value) *term { return &t.chunks[v.N/chunk][v.N%chunk] }

func (t *Table) is(v Value, o op) bool { return v.Kind == Term && t.at(v).op == o }

func (t *Table) add(n term) Value {
	t.Work += 12
	if t.count%chunk == 0 {
		t.chunks = append(t.chunks, new([chunk]term))
	}
	v := Value{Kind: Term, N: t.count}
	*t.at(v) = n
	t.count++
	return v
}

func (t *Table) intern(n term) Value {
	t.Work += int64(3 + len(n.args))
	key := binary.AppendVarint(append(t.key[:0], byte(n.op), byte(n.typ), byte(n.origin)), n.k)
	key = binary.AppendUvarint(key, uint64(len(n.args)))
	for _, a := range n.args {
		key = binary.AppendVarint(binary.AppendVarint(append(key, byte(a.Kind)), int64(a.Obj)), a.N)
	}
	for _, c := range n.coefs {
		key = binary.AppendVarint(key, c)
	}
	t.key = append(key, n.name...)
	if id, ok := t.index[string(t.key)]; ok {
		return Value{Kind: Term, N: id}
	}
	for _, a := range n.args {
		if a.Symbolic() {
			n.origin, n.depth = n.origin|t.at(a).origin&Blurred, max(n.depth, t.at(a).depth+1)
		}
	}
	if n.depth > deepest && n.op == function {
		if n.computed() {
			n.origin |= Blurred
		}
		n.op, n.args, n.depth = atom, nil, 0
	}
	v := t.add(n)
	t.index[string(t.key)] = v.N
	return v
}

// Origin returns where v comes from.
func (t *Table) Origin(v Value) Origin {
	if !v.Symbolic() {
		return World
	}
	return t.at(v).origin
}

// Fresh returns a new unknown.
func (t *Table) Fresh(typ m0.Type, origin Origin) Value { return t.FreshIn(typ, origin, SpanOf(typ)) }

// FreshIn returns a new unknown within a range.
func (t *Table) FreshIn(typ m0.Type, origin Origin, span Span) Value {
	if span.Lo == span.Hi {
		return Int(span.Lo)
	}
	return t.add(term{op: atom, typ: typ, origin: origin, span: span})
}

// Atom returns the one unknown that has this name and number.
func (t *Table) Atom(name string, number int64, typ m0.Type, origin Origin) Value {
	return t.intern(term{op: atom, typ: typ, origin: origin, span: SpanOf(typ), name: name, k: number})
}

// Input is like Atom, for an unknown about which facts stay useful even while
// no variable holds it.
func (t *Table) Input(name string, number int64, typ m0.Type) Value {
	origin := World
	if typ == m0.Ptr {
		origin = Arguments
	}
	v := t.Atom(name, number, typ, origin)
	if t.at(v).durable = true; name == "argc" { // a launcher passes the program's name
		t.at(v).span.Lo = 1
	}
	return v
}

// Apply returns the result of a pure function about which nothing else is known.
func (t *Table) Apply(name string, typ m0.Type, args ...Value) Value {
	return t.applyIn(name, typ, SpanOf(typ), args...)
}

func (t *Table) applyIn(name string, typ m0.Type, span Span, args ...Value) Value {
	n := term{op: function, typ: typ, name: name, span: span, args: args}
	for _, a := range args {
		if a.IsPointer() { // an object's number means nothing to another rank
			return t.FreshIn(typ, Blurred, span)
		}
	}
	if typ == m0.Ptr && len(args) > 0 {
		n.origin = t.Origin(args[0]) & Arguments
	}
	return t.intern(n)
}

// Argument returns the first argument of v, if v is a result of the named function.
func (t *Table) Argument(v Value, name string) (Value, bool) {
	if !t.is(v, function) || t.at(v).name != name {
		return Value{}, false
	}
	return t.at(v).args[0], true
}

// A Sweep finds the values that others are built from.
type Sweep struct{ table *Table }

// NewSweep starts a sweep and ends any earlier one.
func (t *Table) NewSweep() Sweep {
	t.visit++
	return Sweep{t}
}

// Mark goes through v, but not again through a term that it has seen, and
// passes each pointer in it to found, if that is not nil.
func (s Sweep) Mark(v Value, found func(Value)) {
	if v.IsPointer() && found != nil {
		found(v)
	}
	if !v.Symbolic() || s.table.at(v).visit == s.table.visit {
		return
	}
	s.table.Work++
	s.table.at(v).visit = s.table.visit
	for _, a := range s.table.at(v).args {
		s.Mark(a, found)
	}
}

// touches reports whether any part of v has been marked, or can be had by its name.
func (s Sweep) touches(v Value, seen map[Value]bool) bool {
	if !v.Symbolic() || seen[v] {
		return false
	}
	seen[v] = true
	n := s.table.at(v)
	return n.visit == s.table.visit || n.name != "" && !slices.ContainsFunc(n.args, Value.Symbolic) ||
		slices.ContainsFunc(n.args, func(a Value) bool { return s.touches(a, seen) })
}

// Rebuildable reports whether each atom of v has been marked or is an input.
func (s Sweep) Rebuildable(v Value) bool {
	if !v.Symbolic() {
		return true
	}
	n := s.table.at(v)
	if n.visit == s.table.visit || n.op == atom {
		return n.visit == s.table.visit || n.durable
	}
	for _, a := range n.args {
		if !s.Rebuildable(a) {
			return false
		}
	}
	n.visit = s.table.visit
	return true
}
