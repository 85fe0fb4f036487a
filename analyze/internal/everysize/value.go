package everysize

import "mpidl/extract/m0"

// A value is what the members of a class know of a scalar. The zero value is
// unknown: it may be anything, and differ from rank to rank.
type value struct {
	kind kind
	id   int32
	linear
}

type kind uint8

const (
	unknown     kind = iota
	number           // the linear
	named            // the constant m0.Name(id), whose number is c
	renamed          // another number c, computed from that constant
	handle           // m0.Handle(c)
	function         // function c
	shared           // term id: not known, but the same on each rank that holds it
	pointer          // into object id, at the linear
	nullable         // a pointer, or null
	inside           // somewhere in object id
	request          // operation id of the present segment
	alternating      // a number that is not negative and has the parity c
	counter          // that of a loop, anywhere in viewer.counts, plus the linear
	sender           // the worker whose message a gather has just taken
)

func numberOf(x linear) value { return value{kind: number, linear: x} }
func integer(c int64) value   { return numberOf(constant(c)) }

func boolean(truth bool) value {
	if truth {
		return integer(1)
	}
	return integer(0)
}

func handleOf(class m0.Class, id int64) value {
	return value{kind: handle, linear: constant(int64(m0.NewHandle(class, id)))}
}

func (v value) numeric() bool        { return number <= v.kind && v.kind <= renamed }
func (v value) isInt() bool          { return v.numeric() && v.isConstant() }
func (v value) is(n m0.Name) bool    { return v.kind == named && v.id == int32(n) }
func (v value) isPointer() bool      { return pointer <= v.kind && v.kind <= inside }
func (v value) hasOffset() bool      { return v.kind == pointer || v.kind == nullable }
func (v value) changesAlong() bool   { return v.kind == number || v.hasOffset() }
func (v value) sameOnAllRanks() bool { return number <= v.kind && v.kind <= shared && v.r == 0 }

// plain returns v without its memory of a named constant whose number it has lost.
func (v value) plain() value {
	if v.kind == renamed {
		return numberOf(v.linear)
	}
	return v
}

// A term is a pure function of values that are the same on all ranks, or an
// atom. Equal terms have one id, so two ranks that compute alike are seen to.
type term struct {
	op      m0.ExprOp
	typ     m0.Type
	name    string
	x, y, z value
}

type terms struct {
	all []term
	ids map[term]int32

	parities map[int32]int64 // of those that are known to have one, and not to be negative
}

// atom returns a shared value that is like no other.
func (t *terms) atom() value {
	t.all = append(t.all, term{op: m0.Data})
	return value{kind: shared, id: int32(len(t.all) - 1)}
}

// apply returns op of up to three operands: shared if they allow, else unknown.
func (t *terms) apply(op m0.ExprOp, typ m0.Type, name string, operands ...value) value {
	var padded [3]value
	for i, v := range operands {
		if padded[i] = v; !v.sameOnAllRanks() {
			return value{}
		}
	}
	key := term{op, typ, name, padded[0], padded[1], padded[2]}
	id, ok := t.ids[key]
	if !ok {
		if t.ids == nil {
			t.ids = map[term]int32{}
		}
		id, t.all = int32(len(t.all)), append(t.all, key)
		t.ids[key] = id
	}
	return value{kind: shared, id: id}
}

// choose returns cond ? yes : no.
func (t *terms) choose(cond, yes, no value) value {
	if yes == no {
		return yes
	}
	return t.apply(m0.Select, m0.Other, "", cond, yes, no)
}

// question strips a shared condition of its negations, so that `a != b` on one
// rank and `!(a == b)` on another are one decision. The condition is true when
// the truth of base is sense.
func (t *terms) question(cond value) (base value, sense bool) {
	for sense = true; ; {
		switch e := t.all[cond.id]; {
		case e.op == m0.Ne:
			cond, sense = t.apply(m0.Eq, e.typ, "", e.x, e.y), !sense
		case e.op == m0.Le && e.typ.Integer():
			cond, sense = t.apply(m0.Lt, e.typ, "", e.y, e.x), !sense
		case e.op == m0.Eq && e.x.kind == shared && e.y == integer(0):
			cond, sense = e.x, !sense
		case e.op == m0.Select && e.x.kind == shared && e.y.isInt() && e.z.isInt() && (e.y.c == 0) != (e.z.c == 0):
			cond, sense = e.x, sense == (e.z.c == 0)
		default:
			return cond, sense
		}
	}
}
