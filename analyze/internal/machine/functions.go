package machine

import (
	"math"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

var (
	ofOneFloat = map[string]func(float64) float64{
		"fabs": math.Abs, "sqrt": math.Sqrt, "cbrt": math.Cbrt, "exp2": math.Exp2, "log": math.Log,
		"log2": math.Log2, "log10": math.Log10, "floor": math.Floor, "ceil": math.Ceil, "trunc": math.Trunc,
		"round": math.Round, "lround": math.Round, "llround": math.Round, "rint": math.RoundToEven, "lrint": math.RoundToEven,
	}
	ofTwoFloats = map[string]func(float64, float64) float64{"pow": math.Pow, "fmod": math.Mod, "fmin": math.Min, "fmax": math.Max}
)

// function evaluates an Apply.
func (x *exec) function(e *m0.Expr) sym.Value {
	if v, ok := x.ofText(e); ok {
		return v
	}
	args := make([]sym.Value, len(e.Args))
	for i, arg := range e.Args {
		args[i] = x.eval(arg)
	}
	x.log.pin(args...)
	if e.Name == m0.Allocated {
		return x.allocated(args[0])
	}
	if v, ok := x.ofMPI(e, args); ok {
		return v
	}
	if v, ok := x.ofNumbers(e, args); ok {
		return v
	}
	// What follows from constants alone is not data, whether or not we can say it.
	if !slices.ContainsFunc(args, sym.Value.Symbolic) {
		args = append(args, x.terms.Atom("known", 0, m0.Other, sym.Blurred))
	}
	return x.apply(e.Name, e.Type, args...)
}

func (x *exec) allocated(pointer sym.Value) sym.Value {
	if x.Agree {
		return pointer
	}
	succeeded := x.terms.FreshIn(m0.I32, sym.World, sym.Span{Lo: 0, Hi: 1})
	x.allocations[succeeded] = true
	return x.terms.Choose(succeeded, pointer, sym.False)
}

func (x *exec) ofNumbers(e *m0.Expr, args []sym.Value) (sym.Value, bool) {
	if len(args) == 0 {
		return sym.Value{}, false
	}
	a, b := args[0], args[len(args)-1]
	switch name := e.Name; {
	case strings.HasSuffix(name, "abs") && e.Type.Integer():
		return x.terms.Choose(x.terms.Binary(m0.Lt, e.Type, a, sym.False), x.terms.Binary(m0.Sub, e.Type, sym.False, a), a), true
	case strings.HasPrefix(name, "ctz") && a.IsInt():
		return sym.Int(int64(bits.TrailingZeros64(uint64(a.N)))), true
	case strings.HasPrefix(name, "clz") && a.IsInt():
		return sym.Int(8*e.Args[0].Type.Size() - int64(bits.Len64(uint64(a.N)))), a.N >= 0 || e.Args[0].Type.Size() == 8
	case strings.HasPrefix(name, "popcount") && a.IsInt():
		return sym.Int(int64(bits.OnesCount64(uint64(a.N)))), a.N >= 0 || e.Args[0].Type.Size() == 8
	case a.Kind != sym.Float || b.Kind != sym.Float || math.IsNaN(a.Float64()) || math.IsNaN(b.Float64()):
	case ofOneFloat[name] != nil:
		return x.terms.Convert(m0.F64, e.Type, sym.Real(m0.F64, ofOneFloat[name](a.Float64()))), true
	case ofTwoFloats[name] != nil:
		return x.terms.Convert(m0.F64, e.Type, sym.Real(m0.F64, ofTwoFloats[name](a.Float64(), b.Float64()))), true
	}
	return sym.Value{}, false
}

// ofText evaluates a function of strings that are all known.
func (x *exec) ofText(e *m0.Expr) (sym.Value, bool) {
	var texts []string
	for _, arg := range e.Args {
		if arg.Op != m0.Content || e.Type == m0.Ptr {
			continue
		}
		text, ok := x.text(x.locate(x.eval(arg.X)))
		if !ok {
			return sym.Value{}, false
		}
		texts = append(texts, text)
	}
	if len(texts) == 0 {
		return sym.Value{}, false
	}
	switch n, err := strconv.ParseInt(texts[0], 10, 32); {
	case e.Name == "strlen":
		return sym.Int(int64(len(texts[0]))), true
	case e.Name == "strcmp" && len(texts) == 2:
		return sym.Int(int64(strings.Compare(texts[0], texts[1]))), true
	case slices.Contains([]string{"atoi", "atol", "atoll"}, e.Name) && err == nil:
		return sym.Int(n), true
	}
	return x.terms.Fresh(e.Type, sym.Blurred), true
}
