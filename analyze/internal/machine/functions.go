package machine

import (
	"slices"
	"strings"

	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// function evaluates an Apply.
func (x *exec) function(e *m0.Expr) sym.Value {
	if e.Name == "memcmp" {
		return x.memcmp(e)
	}
	args := make([]sym.Value, len(e.Args))
	for i, arg := range e.Args {
		args[i] = x.eval(arg)
	}
	x.log.pin(args...)
	if v, ok := x.ofMPI(e, args); ok {
		return v
	}
	if slices.ContainsFunc(e.Args, func(arg *m0.Expr) bool { return arg.Op == m0.Input }) {
		return x.apply(e.Name, e.Type, args...)
	}
	v := x.ofLibrary(e, args)
	if i := slices.IndexFunc(x.s.bound, func(b binding) bool { return b.term == v }); i >= 0 {
		return x.s.bound[i].value
	}
	return v
}

func (x *exec) ofLibrary(e *m0.Expr, args []sym.Value) sym.Value {
	t := x.terms
	switch e.Name {
	case m0.Allocated:
		return x.allocated(args[0])
	case m0.Between:
		return x.between(e.Type, args[0], args[1], args[2])
	case "abs":
		return t.Choose(t.Binary(m0.Lt, e.Type, args[0], sym.False), t.Binary(m0.Sub, e.Type, sym.False, args[0]), args[0])
	case "strcmp", "strcasecmp":
		return t.Compare(args[0], args[1], sym.Value{}, e.Name == "strcasecmp")
	case "strncmp", "strncasecmp":
		return t.Compare(args[0], args[1], args[2], e.Name == "strncasecmp")
	}
	return t.Call(e.Name, e.Type, args...)
}

func (x *exec) allocated(pointer sym.Value) sym.Value {
	if x.Agree {
		return pointer
	}
	succeeded := x.terms.FreshIn(m0.I32, sym.World, sym.Span{Lo: 0, Hi: 1})
	x.allocations[succeeded] = true
	return x.terms.Choose(succeeded, pointer, sym.False)
}

// between gives the unknown v a range, of which only the top may be a term.
func (x *exec) between(typ m0.Type, v, low, high sym.Value) sym.Value {
	t := x.terms
	span := sym.Span{Lo: low.N, Hi: t.Bounds(high).Hi}
	if span.Hi < span.Lo { // a size_t with its top bit set
		return t.Fresh(typ, sym.Blurred)
	}
	if v = t.Between(typ, v, span); high.IsInt() {
		return v
	}
	return t.Choose(t.Binary(m0.Le, typ, v, high), v, high)
}

// memcmp differs from the functions of strings in that a zero byte ends nothing.
func (x *exec) memcmp(e *m0.Expr) sym.Value {
	const longest = 1 << 12
	a, b, size := x.locate(x.eval(e.Args[0].X)), x.locate(x.eval(e.Args[1].X)), x.eval(e.Args[2])
	n, known := x.integer(size)
	if known && 0 <= n && n <= longest {
		first, second := x.knownBytes(a, n), x.knownBytes(b, n)
		switch order := slices.Compare(first, second); {
		case int64(len(first)) == n && int64(len(second)) == n && order == 0:
			return sym.False
		case int64(len(first)) == n && int64(len(second)) == n:
			return x.terms.Difference(sym.Bool(order < 0), x.terms.Text(string(first)), x.terms.Text(string(second)))
		case int64(len(second)) == n && !slices.Contains(second[:n-1], 0): // so a zero in the other is a difference
			text, _, _ := strings.Cut(string(second), "\x00")
			return x.terms.Compare(x.content(a), x.terms.Text(text), sym.Int(n), false)
		}
	}
	if a.Kind != sym.Pointer || b.Kind != sym.Pointer {
		return x.terms.Fresh(e.Type, sym.Blurred)
	}
	return x.terms.Call(e.Name, e.Type, x.digest(a.Obj, a.N), x.digest(b.Obj, b.N), size)
}

// knownBytes returns the bytes at addr up to the first that is not known, and at
// most n. The target is little-endian.
func (x *exec) knownBytes(addr sym.Value, n int64) (known []byte) {
	if addr.Kind != sym.Pointer {
		return nil
	}
	o := x.writable(addr.Obj)
	first, past := o.overlapping(addr.N, n)
	for _, c := range o.cells[first:past] {
		next := addr.N + int64(len(known))
		if x.log.pin(x.seen(c.value)); c.offset > next || c.value.Kind != sym.Integer {
			break
		}
		for ; next < min(c.end(), addr.N+n); next++ {
			if c.typ == m0.Other {
				known = append(known, byte(c.value.N))
			} else {
				known = append(known, byte(c.value.N>>(8*(next-c.offset))))
			}
		}
	}
	x.steps += int64(len(known) / 8)
	return known
}
