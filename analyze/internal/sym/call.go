package sym

import (
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strings"

	"mpidl/analyze/internal/libm"
	"mpidl/extract/m0"
)

// An evaluator works out a function of the C library from arguments that are all
// known. It returns the Unset value where it cannot.
type evaluator func(t *Table, typ m0.Type, args []Value) Value

// evaluatorOf returns nil for a function that is not followed.
func evaluatorOf(name string, arity int) evaluator {
	switch {
	case libm.Arity(strings.TrimSuffix(name, "f")) == arity && arity > 0:
		return func(t *Table, typ m0.Type, args []Value) Value { return t.ofFloats(name, typ, args) }
	case arity == 1 && ofInteger[name] != nil:
		return func(_ *Table, _ m0.Type, args []Value) Value {
			if n, ok := ofInteger[name](args[0].N); ok && args[0].IsInt() {
				return Int(n)
			}
			return Value{}
		}
	}
	return textEvaluator(name, arity)
}

var ofInteger = map[string]func(int64) (int64, bool){
	"ctz":       func(n int64) (int64, bool) { return int64(bits.TrailingZeros32(uint32(n))), uint32(n) != 0 },
	"ctzl":      func(n int64) (int64, bool) { return int64(bits.TrailingZeros64(uint64(n))), n != 0 },
	"clz":       func(n int64) (int64, bool) { return int64(bits.LeadingZeros32(uint32(n))), uint32(n) != 0 },
	"clzl":      func(n int64) (int64, bool) { return int64(bits.LeadingZeros64(uint64(n))), n != 0 },
	"popcount":  func(n int64) (int64, bool) { return int64(bits.OnesCount32(uint32(n))), true },
	"popcountl": func(n int64) (int64, bool) { return int64(bits.OnesCount64(uint64(n))), true },
	"ffs":       func(n int64) (int64, bool) { return int64(bits.Len32(uint32(n & -n))), true },
	"ffsl":      func(n int64) (int64, bool) { return int64(bits.Len64(uint64(n & -n))), true },
}

// Call returns the result of a pure function of the C library. It is Blurred
// unless it can be worked out, now or once the inputs have values.
func (t *Table) Call(name string, typ m0.Type, args ...Value) Value {
	evaluate := evaluatorOf(name, len(args))
	if evaluate == nil {
		return t.unfollowed(name, typ, SpanOf(typ), args...)
	}
	isOpen := func(a Value) bool {
		_, isText := t.textOf(a)
		return a.Symbolic() && !isText
	}
	i := slices.IndexFunc(args, isOpen)
	if i < 0 {
		if v := evaluate(t, typ, args); v.Kind != Unset {
			return v
		}
		return t.unfollowed(name, typ, t.spanOfCall(name, typ, args), args...)
	}
	if t.fewCases(args[i]) && !slices.ContainsFunc(args[i+1:], isOpen) {
		arms := t.at(args[i]).args
		with := func(arm Value) Value { return t.Call(name, typ, slices.Concat(args[:i], []Value{arm}, args[i+1:])...) }
		return t.Choose(arms[0], with(arms[1]), with(arms[2]))
	}
	return t.applyIn(name, typ, t.spanOfCall(name, typ, args), args...)
}

// fewCases reports whether v is one of a few numbers, or of a few texts of which
// one is known, as an argument with a default is.
func (t *Table) fewCases(v Value) bool {
	if !t.is(v, choice) {
		return false
	}
	return t.arms(v) > 0 || slices.ContainsFunc(t.at(v).args[1:], func(arm Value) bool {
		_, isText := t.textOf(arm)
		return isText
	})
}

// isCall reports whether v is a function that Call can work out.
func (t *Table) isCall(v Value) bool {
	return t.is(v, function) && evaluatorOf(t.at(v).name, len(t.at(v).args)) != nil
}

// unfollowed returns a result of which only its range is known, and that it is
// the same for the same arguments.
func (t *Table) unfollowed(name string, typ m0.Type, span Span, args ...Value) Value {
	mark := t.Atom("unfollowed", 0, m0.Other, Blurred)
	t.at(mark).durable = true
	return t.applyIn("some "+name, typ, span, append(slices.Clip(args), mark)...)
}

// NonZero returns what a predicate such as isdigit gives for true.
func (t *Table) NonZero(name string, args ...Value) Value {
	return t.unfollowed(name, m0.I32, Span{1, math.MaxInt32}, args...)
}

// Between returns an unknown that stands for v and lies in a span.
func (t *Table) Between(typ m0.Type, v Value, span Span) Value {
	if span.Lo == span.Hi {
		return Int(span.Lo)
	}
	return t.applyIn(m0.Between, typ, span, v, Int(span.Lo), Int(span.Hi))
}

// ofFloats returns a choice among all that a library may give. Which it is does
// not depend on the input, so the conditions are Blurred.
func (t *Table) ofFloats(name string, typ m0.Type, args []Value) Value {
	const cost = 100 // of arithmetic in many words
	t.Work += cost
	var numbers [2]float64
	for i, a := range args {
		if numbers[i] = a.Float64(); a.IsInt() && i == 1 && strings.HasPrefix(name, "ldexp") {
			numbers[i] = float64(a.N)
		} else if a.Kind != Float {
			return Value{}
		}
	}
	base, single := strings.CutSuffix(name, "f")
	var v Value
	for i, result := range libm.Results(base, single, numbers[0], numbers[1]) {
		if arm := t.Convert(m0.F64, typ, Real(m0.F64, result)); i == 0 {
			v = arm
		} else {
			v = t.Choose(t.unfollowed(fmt.Sprint(name, " rounding ", i), m0.I32, truthSpan, args...), arm, v)
		}
	}
	return v
}

// compareArms answers a comparison with a constant from the ranges of the arms of
// a choice. So strcmp(a, b) < 0 is followed, though how far below is not, and
// ftell(f) < 0 does not rest on what the position is tied to.
func (t *Table) compareArms(op m0.ExprOp, typ m0.Type, a, b Value, depth int) (Value, bool) {
	v := a
	if a.IsInt() {
		v = b
	}
	if !t.is(v, choice) || depth == 0 || !a.IsInt() && !b.IsInt() {
		return Value{}, false
	}
	arms := t.at(v).args
	if t.Origin(v)&Blurred == 0 && t.ties[arms[1]].cond.Kind == Unset && t.ties[arms[2]].cond.Kind == Unset {
		return Value{}, false
	}
	var answers [2]Value
	for i, arm := range arms[1:] {
		x, y, ok := arm, b, false
		if a.IsInt() {
			x, y = a, arm
		}
		if answers[i], ok = t.compareArms(op, typ, x, y, depth-1); !ok && arm.numeric() {
			answers[i] = t.compare(op, typ, x, y)
			ok = answers[i].IsInt()
		}
		if !ok {
			return Value{}, false
		}
	}
	return t.Choose(arms[0], answers[0], answers[1]), true
}
