package cpp

import (
	"cmp"
	"strconv"
	"strings"
)

// A value is an intmax_t or a uintmax_t (C17 6.10.1).
type value struct {
	n        int64
	unsigned bool
}

func truth(b bool) value {
	if b {
		return value{n: 1}
	}
	return value{}
}

// An evaluator computes the expression of an #if. Its methods take live, which
// is false in an operand that C does not evaluate.
type evaluator struct {
	*preprocessor
	directive Token
	rest      []Token
	nesting   int
}

func (p *preprocessor) evaluate(directive Token, tokens []Token) bool {
	e := evaluator{preprocessor: p, directive: directive, rest: tokens}
	v := e.binary(precedenceComma, true)
	if len(e.rest) > 0 {
		p.fail(e.rest[0].Pos, "missing binary operator before '%s' in #%s", p.Text(e.rest[0]), p.Text(directive))
	}
	return v.n != 0
}

func (e *evaluator) take() Token {
	if len(e.rest) == 0 {
		e.fail(e.directive.Pos, "the expression of #%s is incomplete", e.Text(e.directive))
	}
	t := e.rest[0]
	e.rest = e.rest[1:]
	return t
}

func (e *evaluator) expect(c byte) {
	if t := e.take(); t.Sym != Sym(c) {
		e.fail(t.Pos, "expected '%c' before '%s' in #%s", c, e.Text(t), e.Text(e.directive))
	}
}

const (
	precedenceComma = 1 + iota
	precedenceChoice
	precedenceUnary = 13
)

var precedence = map[string]int{
	",": precedenceComma, "?": precedenceChoice, "||": 3, "&&": 4, "|": 5, "^": 6, "&": 7, "==": 8, "!=": 8,
	"<": 9, ">": 9, "<=": 9, ">=": 9, "<<": 10, ">>": 10, "+": 11, "-": 11, "*": 12, "/": 12, "%": 12,
}

// binary reads an expression whose operators bind at least as tightly as lowest.
func (e *evaluator) binary(lowest int, live bool) value {
	if e.nesting++; e.nesting > maxMacroDepth {
		e.fail(e.directive.Pos, "the expression passes the nesting limit of %d", maxMacroDepth)
	}
	x := e.unary(live)
	for len(e.rest) > 0 && precedence[e.Text(e.rest[0])] >= lowest {
		op := e.take()
		tighter := precedence[e.Text(op)] + 1
		switch e.Text(op) {
		case "?":
			x = e.choice(x.n != 0, live)
		case "&&":
			y := e.binary(tighter, live && x.n != 0)
			x = truth(x.n != 0 && y.n != 0)
		case "||":
			y := e.binary(tighter, live && x.n == 0)
			x = truth(x.n != 0 || y.n != 0)
		case "/", "%":
			x = e.divide(op, x, e.binary(tighter, live), live)
		default:
			x = apply(e.Text(op), x, e.binary(tighter, live))
		}
	}
	e.nesting--
	return x
}

func (e *evaluator) choice(holds, live bool) value {
	yes := e.binary(precedenceComma, live && holds)
	e.expect(':')
	no := e.binary(precedenceChoice, live && !holds)
	if !holds {
		yes.n = no.n
	}
	return value{yes.n, yes.unsigned || no.unsigned}
}

func (e *evaluator) divide(op Token, x, y value, live bool) value {
	r := value{unsigned: x.unsigned || y.unsigned}
	switch {
	case y.n == 0 && live:
		e.fail(op.Pos, "division by zero in #%s", e.Text(e.directive))
	case y.n == 0:
	case r.unsigned && op.Sym == '/':
		r.n = int64(uint64(x.n) / uint64(y.n))
	case r.unsigned:
		r.n = int64(uint64(x.n) % uint64(y.n))
	case op.Sym == '/':
		r.n = x.n / y.n
	default:
		r.n = x.n % y.n
	}
	return r
}

func apply(op string, x, y value) value {
	unsigned := x.unsigned || y.unsigned
	order := cmp.Compare(x.n, y.n)
	if unsigned {
		order = cmp.Compare(uint64(x.n), uint64(y.n))
	}
	switch op {
	case "|":
		return value{x.n | y.n, unsigned}
	case "^":
		return value{x.n ^ y.n, unsigned}
	case "&":
		return value{x.n & y.n, unsigned}
	case "+":
		return value{x.n + y.n, unsigned}
	case "-":
		return value{x.n - y.n, unsigned}
	case "*":
		return value{x.n * y.n, unsigned}
	case "==", "!=":
		return truth((order == 0) == (op == "=="))
	case "<", ">=":
		return truth((order < 0) == (op == "<"))
	case ">", "<=":
		return truth((order > 0) == (op == ">"))
	case "<<", ">>":
		return shiftBy(x, y, op == "<<")
	}
	return y // the comma
}

// shiftBy shifts x; as in gcc, a negative count shifts the other way.
func shiftBy(x, count value, left bool) value {
	if count.n < 0 && !count.unsigned {
		count.n, left = -count.n, !left
	}
	switch by := uint64(count.n); {
	case left:
		x.n <<= by
	case x.unsigned:
		x.n = int64(uint64(x.n) >> by)
	default:
		x.n >>= by
	}
	return x
}

func (e *evaluator) unary(live bool) value {
	t := e.take()
	switch t.Kind {
	case Name:
		return truth(e.dialect.True && e.Text(t) == "true")
	case Number:
		return e.integer(t)
	case Char:
		return e.character(t)
	}
	if t.Sym == '(' {
		x := e.binary(precedenceComma, live)
		e.expect(')')
		return x
	}
	if t.Sym != '+' && t.Sym != '-' && t.Sym != '~' && t.Sym != '!' {
		e.fail(t.Pos, "'%s' is not valid in #%s", e.Text(t), e.Text(e.directive))
	}
	x := e.binary(precedenceUnary, live)
	switch t.Sym {
	case '-':
		x.n = -x.n
	case '~':
		x.n = ^x.n
	case '!':
		x = truth(x.n == 0)
	}
	return x
}

func (e *evaluator) integer(t Token) value {
	text := strings.ReplaceAll(e.Text(t), "'", "")
	digits := strings.TrimRight(text, "uUlL")
	n, err := strconv.ParseUint(digits, 0, 64)
	if err != nil {
		e.fail(t.Pos, "'%s' is not an integer that #%s can use", text, e.Text(e.directive))
	}
	return value{int64(n), int64(n) < 0 || strings.ContainsAny(text[len(digits):], "uU")}
}

func (e *evaluator) character(t Token) value {
	prefix, n, count := Character(e.Text(t))
	if count == 0 {
		e.fail(t.Pos, "empty character constant")
	}
	if prefix == "" && count == 1 && !e.dialect.UnsignedChar {
		n = int64(int8(n))
	}
	return value{n, prefix != "" && prefix != "L"}
}
