package exec

import (
	"fmt"
	"slices"
	"strings"

	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// function evaluates an Apply.
func (x *Runner) function(e *m0.Expr) sym.Value {
	if e.Name == "memcmp" {
		return x.memcmp(e)
	}
	args := make([]sym.Value, len(e.Args))
	for i, arg := range e.Args {
		args[i] = x.Eval(arg)
	}
	x.Log.Pin(args...)
	if v, ok := x.ofMPI(e, args); ok {
		return v
	}
	if slices.ContainsFunc(e.Args, func(arg *m0.Expr) bool { return arg.Op == m0.Input }) {
		return x.apply(e.Name, e.Type, args...)
	}
	v := x.ofLibrary(e, args)
	if i := slices.IndexFunc(x.s.Bound, func(b Binding) bool { return b.Term == v }); i >= 0 {
		return x.s.Bound[i].Value
	}
	return v
}

func (x *Runner) ofLibrary(e *m0.Expr, args []sym.Value) sym.Value {
	t := x.Terms
	switch e.Name {
	case m0.Allocated:
		return x.allocated(args[0])
	case m0.Between:
		return x.between(e.Type, args[0], args[1], args[2])
	case m0.Given:
		t.Given(args[0], args[1])
		return args[0]
	case m0.Reading:
		if t.Origin(args[2])&sym.Blurred != 0 { // as stdin is, anew each time
			args[2] = sym.False
		}
		t.Reading(args[0], sym.Gauge{sym.Int(int64(x.p.Rank)), args[1], args[2]})
		return args[0]
	case "abs":
		return t.Choose(t.Binary(m0.Lt, e.Type, args[0], sym.False), t.Binary(m0.Sub, e.Type, sym.False, args[0]), args[0])
	case "strcmp", "strcasecmp":
		return t.Compare(args[0], args[1], sym.Value{}, e.Name == "strcasecmp")
	case "strncmp", "strncasecmp":
		return t.Compare(args[0], args[1], args[2], e.Name == "strncasecmp")
	}
	return t.Call(e.Name, e.Type, args...)
}

// forgetAs runs a Forget. If its new bytes are Given, it ties them to the condition
// as that stands once they are there.
func (x *Runner) forgetAs(in *m0.Instr) {
	addr, size := x.Eval(in.X), x.Eval(in.Z)
	if x.Hosts != nil && (in.Y.Name == m0.HostName || in.Y.Name == m0.HostNameLength) {
		x.nameHost(in, addr)
		return
	}
	if in.Y.Name != m0.Given {
		x.Forget(in, addr, size, originOf(in.Y))
		return
	}
	x.Forget(in, addr, size, originOf(in.Y.Args[0]))
	if addr = x.locate(addr); addr.IsPointer() && x.Extent(size) > 0 {
		if addr.Kind == sym.PointerAt {
			addr = sym.Into(addr.Obj, sym.False)
		}
		o := x.writable(addr.Obj)
		if first, past := o.Overlapping(addr.N, 1); first < past {
			x.Terms.Given(o.Cells[first].Value, x.Eval(in.Y.Args[1]))
		}
	}
}

// nameHost stores the name of the rank's node, or its length.
func (x *Runner) nameHost(in *m0.Instr, addr sym.Value) {
	name := fmt.Sprintf("node%d", x.Hosts[x.p.Rank])
	if in.Y.Name == m0.HostNameLength {
		x.Store(in, addr, m0.I32, sym.Int(int64(len(name))))
		return
	}
	for i, letter := range []byte(name + "\x00") {
		x.Store(in, x.Plus(addr, int64(i)), m0.I8, sym.Int(int64(letter)))
	}
}

func (x *Runner) allocated(pointer sym.Value) sym.Value {
	if x.Agree {
		return pointer
	}
	succeeded := x.Terms.FreshIn(m0.I32, sym.World, sym.Span{Lo: 0, Hi: 1})
	x.allocations[succeeded] = true
	return x.Terms.Choose(succeeded, pointer, sym.False)
}

// between gives the unknown v a range, of which only the top may be a term.
func (x *Runner) between(typ m0.Type, v, low, high sym.Value) sym.Value {
	t := x.Terms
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
func (x *Runner) memcmp(e *m0.Expr) sym.Value {
	const longest = 1 << 12
	a, b, size := x.locate(x.Eval(e.Args[0].X)), x.locate(x.Eval(e.Args[1].X)), x.Eval(e.Args[2])
	n, known := x.Integer(size)
	if known && 0 <= n && n <= longest {
		first, second := x.knownBytes(a, n), x.knownBytes(b, n)
		switch order := slices.Compare(first, second); {
		case int64(len(first)) == n && int64(len(second)) == n && order == 0:
			return sym.False
		case int64(len(first)) == n && int64(len(second)) == n:
			return x.Terms.Difference(sym.Bool(order < 0), x.Terms.Text(string(first)), x.Terms.Text(string(second)))
		case int64(len(second)) == n && !slices.Contains(second[:n-1], 0): // so a zero in the other is a difference
			text, _, _ := strings.Cut(string(second), "\x00")
			return x.Terms.Compare(x.content(a), x.Terms.Text(text), sym.Int(n), false)
		}
	}
	if a.Kind != sym.Pointer || b.Kind != sym.Pointer {
		return x.Terms.Fresh(e.Type, sym.Blurred)
	}
	return x.Terms.Call(e.Name, e.Type, x.digest(a.Obj, a.N), x.digest(b.Obj, b.N), size)
}

// knownBytes returns the bytes at addr up to the first that is not known, and at
// most n. The target is little-endian.
func (x *Runner) knownBytes(addr sym.Value, n int64) (known []byte) {
	if addr.Kind != sym.Pointer {
		return nil
	}
	o := x.writable(addr.Obj)
	first, past := o.Overlapping(addr.N, n)
	for _, c := range o.Cells[first:past] {
		next := addr.N + int64(len(known))
		if x.Log.Pin(x.seen(c.Value)); c.Offset > next || c.Value.Kind != sym.Integer {
			break
		}
		for ; next < min(c.End(), addr.N+n); next++ {
			if c.Type == m0.Other {
				known = append(known, byte(c.Value.N))
			} else {
				known = append(known, byte(c.Value.N>>(8*(next-c.Offset))))
			}
		}
	}
	x.Steps += int64(len(known) / 8)
	return known
}
