package oracle

import "math"

// A rejection says why a program is of no use as a test: it is not valid C or
// MPI, or is too large to explore. It is thrown by reject.
type rejection string

func (r rejection) Error() string { return string(r) }

func reject(why string) { panic(rejection(why)) }

// Cells that a program may not read.
const (
	unset    = math.MinInt64
	incoming = math.MinInt64 + 1 // the buffer of a pending operation
)

func truth(b bool) int64 {
	if b {
		return 1
	}
	return 0
}

func convert(v int64, t *ctype) int64 {
	if t.bits == 0 || t == cInt && v == int64(int32(v)) {
		return v
	}
	if isMPIConstant(v) {
		reject("arithmetic on a constant of MPI")
	}
	shift := 64 - t.bits
	if t.unsigned {
		return int64(uint64(v) << shift >> shift)
	}
	return v << shift >> shift
}

func (r *rank) load(at int) int64 {
	if r.memory[at] <= incoming {
		reject("read of an indeterminate value")
	}
	return r.memory[at]
}

func (r *rank) store(at int, v int64) {
	if r.memory[at] == incoming {
		reject("write to the buffer of a pending operation")
	}
	r.memory[at] = v
}

func (r *rank) place(e *expr) int {
	switch e.op {
	case opVariable:
		if e.v.global {
			return e.v.offset
		}
		return r.top().base + e.v.offset
	case opMember:
		return r.place(e.args[0]) + int(e.value)
	case opDeref:
		return r.pointee(e.args[0])
	}
	base, i := e.args[0], r.eval(e.args[1])
	if i < 0 || i >= e.value {
		reject("index out of bounds")
	}
	if base.typ.target != nil {
		return r.pointee(base) + int(i)*e.typ.cells
	}
	return r.place(base) + int(i)*e.typ.cells
}

func (r *rank) pointee(pointer *expr) int {
	at := int(r.eval(pointer))
	if at == 0 {
		reject("null pointer")
	}
	return at
}

func (r *rank) eval(e *expr) int64 {
	switch e.op {
	case opConstant:
		return e.value
	case opVariable, opIndex, opMember, opDeref:
		return r.load(r.place(e))
	case opAddress:
		return int64(r.place(e.args[0]))
	case opFunction:
		return int64(e.fn.id)
	case opInput:
		return r.run.read(e.in, r.id)
	case opCast:
		return convert(r.eval(e.args[0]), e.typ)
	case "!":
		return truth(!r.holds(e.args[0]))
	case "&&":
		return truth(r.holds(e.args[0]) && r.holds(e.args[1]))
	case "||":
		return truth(r.holds(e.args[0]) || r.holds(e.args[1]))
	case "?:":
		if r.holds(e.args[0]) {
			return r.eval(e.args[1])
		}
		return r.eval(e.args[2])
	}
	return arithmetic(e, r.eval(e.args[0]), r.eval(e.args[1]))
}

// holds evaluates a condition, at which a handshake may stand.
func (r *rank) holds(e *expr) bool {
	value := r.eval(e) != 0
	if len(r.run.handshakes) > 0 {
		r.noteCondition(e, value)
	}
	return value
}

func arithmetic(e *expr, a, b int64) int64 {
	t := common(e.args[0].typ, e.args[1].typ)
	a, b = convert(a, t), convert(b, t)
	if e.op == "==" || e.op == "!=" {
		return truth((a == b) == (e.op == "=="))
	}
	if isMPIConstant(a) || isMPIConstant(b) {
		reject("arithmetic on a constant of MPI")
	}
	v := operate(a, e.op, b)
	if !t.unsigned && convert(v, t) != v {
		reject("signed overflow")
	}
	return convert(v, t)
}

func operate(a int64, op string, b int64) int64 {
	if b == 0 && (op == "/" || op == "%") {
		reject("division by zero")
	}
	switch op {
	case "+":
		return a + b
	case "-":
		return a - b
	case "*":
		return a * b
	case "/":
		return a / b
	case "%":
		return a % b
	case "&":
		return a & b
	case "^":
		return a ^ b
	case ">>":
		return a >> b
	case "<":
		return truth(a < b)
	case "<=":
		return truth(a <= b)
	case ">":
		return truth(a > b)
	case ">=":
		return truth(a >= b)
	}
	panic("no operator " + op)
}
