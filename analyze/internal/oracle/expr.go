package oracle

import (
	"fmt"
	"strconv"
)

// A ctype is a type of C. Memory is an array of cells, one for each scalar.
type ctype struct {
	name     string
	bits     int // of an integer; otherwise 0
	unsigned bool
	cells    int
	zero     string // the initialiser, which the executor takes as cells of 0
	target   *ctype // of a pointer
}

func integer(name string, bits int, unsigned bool) *ctype {
	return &ctype{name: name, bits: bits, unsigned: unsigned, cells: 1, zero: "0"}
}

func pointerTo(t *ctype) *ctype { return &ctype{name: t.name + " *", cells: 1, zero: "0", target: t} }

var (
	cInt      = integer("int", 32, false)
	cUnsigned = integer("unsigned", 32, true)
	cLong     = integer("long", 64, false)
	cShort    = integer("short", 16, false)
	cByte     = integer("unsigned char", 8, true)
	cChar     = integer("signed char", 8, false)
	cRequest  = &ctype{name: "MPI_Request", cells: 1, zero: "MPI_REQUEST_NULL"}
	cComm     = &ctype{name: "MPI_Comm", cells: 1, zero: "MPI_COMM_NULL"}
	cStatus   = &ctype{name: "MPI_Status", cells: 2}
	cLink     = &ctype{name: "struct link", cells: 3, zero: "{0, 0, MPI_REQUEST_NULL}"}
	cHelper   = &ctype{name: "helper", cells: 1, zero: "0"}
)

// The members of cStatus and cLink, with their cells.
var members = map[string]struct {
	cell int64
	typ  *ctype
}{
	"MPI_SOURCE": {0, cInt}, "MPI_TAG": {1, cInt},
	"peer": {0, cInt}, "tag": {1, cInt}, "request": {2, cRequest},
}

// MPI's constants have no portable value, so they get ones that no generated
// arithmetic reaches.
const (
	procNull = -2_000_000_000 - iota
	anySource
	anyTag
	mpiUndefined
)

func isMPIConstant(v int64) bool { return mpiUndefined <= v && v <= procNull }

type variable struct {
	name   string
	typ    *ctype
	length int // of an array; otherwise 0
	global bool
	offset int
}

func (v *variable) cells() int { return v.typ.cells * max(v.length, 1) }

// An input is a number on the command line, or one for each rank.
type input struct {
	index   int
	perRank bool
	domain  []int64 // has a value for each way that the conditions on it can turn out
}

// maxRanks is the greatest size that can be run, and the number of arguments
// that an input takes. Programs are made for sizes up to 4.
const maxRanks = 7

// An expr is an expression without side effects. It is never changed, and may
// stand at several places.
type expr struct {
	op    string // a binary operator of C, "!", "?:", or one of the names below
	typ   *ctype
	args  []*expr
	value int64 // of a constant; the length for an index; the cell of a member
	name  string
	v     *variable
	in    *input
	fn    *function
}

const (
	opConstant = "constant"
	opVariable = "variable"
	opInput    = "input"
	opFunction = "function"
	opIndex    = "index"
	opMember   = "member"
	opDeref    = "deref"
	opAddress  = "address"
	opCast     = "cast"
)

func num[T int | int64](n T) *expr { return named(strconv.Itoa(int(n)), cInt, int64(n)) }

func named(name string, t *ctype, value int64) *expr {
	return &expr{op: opConstant, typ: t, name: name, value: value}
}

var (
	eProcNull  = named("MPI_PROC_NULL", cInt, procNull)
	eAnySource = named("MPI_ANY_SOURCE", cInt, anySource)
	eAnyTag    = named("MPI_ANY_TAG", cInt, anyTag)
	eUndefined = named("MPI_UNDEFINED", cInt, mpiUndefined)
	eWorld     = named("MPI_COMM_WORLD", cComm, worldComm)
	eNullComm  = named("MPI_COMM_NULL", cComm, nullComm)
)

func use(v *variable) *expr           { return &expr{op: opVariable, typ: v.typ, v: v} }
func not(e *expr) *expr               { return &expr{op: "!", typ: cInt, args: []*expr{e}} }
func cast(t *ctype, e *expr) *expr    { return &expr{op: opCast, typ: t, args: []*expr{e}} }
func deref(p *expr) *expr             { return &expr{op: opDeref, typ: p.typ.target, args: []*expr{p}} }
func address(e *expr) *expr           { return &expr{op: opAddress, typ: pointerTo(e.typ), args: []*expr{e}} }
func choose(c, a, b *expr) *expr      { return &expr{op: "?:", typ: a.typ, args: []*expr{c, a, b}} }
func functionValue(f *function) *expr { return &expr{op: opFunction, typ: cHelper, fn: f} }

func member(e *expr, name string) *expr {
	return &expr{op: opMember, typ: members[name].typ, args: []*expr{e}, name: name, value: members[name].cell}
}

// index is an element of an array, or of what a pointer points to.
func index(base, i *expr, length int) *expr {
	t := base.typ
	if t.target != nil {
		t = t.target
	}
	return &expr{op: opIndex, typ: t, args: []*expr{base, i}, value: int64(length)}
}

func bin(a *expr, op string, b *expr) *expr {
	e := &expr{op: op, typ: common(a.typ, b.typ), args: []*expr{a, b}}
	switch op {
	case "<", "<=", ">", ">=", "==", "!=", "&&", "||":
		e.typ = cInt
	}
	return e
}

func plus(e *expr, n int) *expr {
	switch {
	case n == 0:
		return e
	case e.op == opConstant && !isMPIConstant(e.value):
		return num(e.value + int64(n))
	case n < 0:
		return bin(e, "-", num(-n))
	}
	return bin(e, "+", num(n))
}

// common does C's usual arithmetic conversions.
func common(a, b *ctype) *ctype {
	switch {
	case a == cLong || b == cLong:
		return cLong
	case a == cUnsigned || b == cUnsigned:
		return cUnsigned
	}
	return cInt
}

func (e *expr) String() string {
	switch e.op {
	case opConstant:
		return e.name
	case opVariable:
		return e.v.name
	case opFunction:
		return e.fn.name
	case opInput:
		if e.in.perRank {
			return fmt.Sprintf("atoi(%s[%d + rank])", e.name, 1+e.in.index*maxRanks)
		}
		return fmt.Sprintf("atoi(%s[%d])", e.name, 1+e.in.index*maxRanks)
	case opIndex:
		return fmt.Sprintf("%s[%s]", e.args[0], e.args[1])
	case opMember:
		if base := e.args[0]; base.op == opDeref {
			return base.args[0].String() + "->" + e.name
		}
		return e.args[0].String() + "." + e.name
	case opDeref:
		return "*" + e.args[0].String()
	case opAddress:
		return "&" + e.args[0].String()
	case opCast:
		return "(" + e.typ.name + ")" + e.args[0].operand()
	case "!":
		return "!" + e.args[0].operand()
	case "?:":
		return e.args[0].operand() + " ? " + e.args[1].operand() + " : " + e.args[2].operand()
	}
	return e.args[0].operand() + " " + e.op + " " + e.args[1].operand()
}

func (e *expr) operand() string {
	if len(e.args) > 1 && e.op != opIndex {
		return "(" + e.String() + ")"
	}
	return e.String()
}

// walk visits e and all within it. A nil e has nothing to visit.
func (e *expr) walk(visit func(*expr)) {
	if e == nil {
		return
	}
	visit(e)
	for _, a := range e.args {
		a.walk(visit)
	}
}
