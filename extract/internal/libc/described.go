package libc

import (
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"mpidl/extract/internal/ctype"
	"mpidl/extract/internal/ir"
	"mpidl/extract/internal/library"
	"mpidl/extract/m0"
)

// Described translates what a call of a known library does within its own process.
func (b *Caller) Described(row *library.Row, c CallSite) *m0.Expr {
	if row.Kind == library.Allocates {
		return b.mayFail(b.Alloc())
	}
	all := c.Args
	if c.inLibrary = true; row.Writes != nil {
		c.Args = nil
		for _, n := range row.Writes {
			c.Args = append(c.Args, all[n-1])
		}
	}
	b.ChangeErrno(ir.Unmodelled(m0.I32))
	if row.Kind == library.Pure && ctype.Scalar(c.Result) != m0.Ptr && !slices.ContainsFunc(all, leadsToFunction) {
		return b.pure(c, all)
	}
	b.keepPointers(c.Args)
	// It may draw from the program's generator, as METIS does.
	b.Disturb(func(function string) bool { return strings.Contains(function, "rand") && b.Symbols.Mentions(function) })
	if row.Keeps {
		b.Retain(c)
	}
	return b.UnknownFunction(c, ir.Unmodelled)
}

// states has what the models of the C library follow, and the functions that change it.
var states = [][2]string{
	{"rand seed", "rand srand random srandom initstate setstate"},
	{"rand48 seed", "drand48 lrand48 mrand48 srand48 seed48 lcong48"},
	{"caught signals", "signal sigaction"},
	{"threads", "omp_set_num_threads"},
}

// Disturb gives up on the state of the C library that another library may change by its calls.
func (b *Caller) Disturb(calls func(function string) bool) {
	for _, state := range states {
		if slices.ContainsFunc(strings.Fields(state[1]), calls) {
			b.Emit(m0.Instr{Op: m0.Expose, X: b.State(state[0])})
		}
	}
}

func leadsToFunction(arg Argument) bool { return ctype.LeadsToFunction(arg.Written) }

// pure writes numbers through the arguments of c. They and the result follow from all.
func (b *Caller) pure(c CallSite, all []Argument) *m0.Expr {
	t, inputs := ctype.Scalar(c.Result), Values(all)
	if !slices.ContainsFunc(inputs, func(e *m0.Expr) bool { return e.Type == m0.Ptr }) {
		return ir.Apply("const "+c.Callee, t, inputs...)
	}
	for i, arg := range all { // a number that is passed by address need not stay in memory for that
		if of := targetOf(arg); arg.Op == m0.LocalAt && of != nil && ctype.Scalar(of).Size() == b.Fn.Locals[arg.N].Size && cc.IsArithmeticType(of) {
			inputs[i] = ir.Load(ctype.Scalar(of), arg.Expr)
		}
		inputs[i] = b.Keep(inputs[i])
	}
	outputs := b.writable(c)
	for i, arg := range outputs {
		outputs[i] = wholeMember(arg)
	}
	b.keepPointers(outputs)
	first := len(b.Fn.Code)
	for _, arg := range outputs {
		if arg.Extent > 0 || arg.Op == m0.LocalAt {
			b.overwrite(arg, ir.Unmodelled(m0.Other))
		} else { // what lies before an array is safe from it
			b.Forget(arg.Expr, ir.Unmodelled(m0.I64), ir.Unmodelled(m0.Other))
		}
	}
	result, origin := b.Keep(ir.Unmodelled(t)), &m0.Origin{Name: c.Callee, Depends: m0.OnNothing, Args: inputs}
	for pc := first; pc < len(b.Fn.Code); pc++ {
		b.Fn.Code[pc].Origin = origin
	}
	return result
}

// wholeMember returns the array in a struct that an argument points into, or else the argument.
// The other members then stay apart from the numbers in it.
func wholeMember(arg Argument) Argument {
	at := arg.Expr
	for at.Op == m0.Add && at.N == m0.SameArray {
		at = at.X
	}
	if at.Op == m0.Add && at.Type == m0.Ptr && at.N > 0 {
		arg.Expr, arg.Extent = at.X, at.N
	}
	return arg
}

func (b *Caller) writable(c CallSite) []Argument {
	return slices.DeleteFunc(slices.Clone(c.Args), func(arg Argument) bool {
		target := targetOf(arg)
		return arg.Type != m0.Ptr || ctype.ReadOnly(arg.Declared) || b.isLiteral(arg) ||
			target != nil && (target.Kind() == cc.Function || isHandle(target))
	})
}

// Retain lets a library write through the arguments of a call at any later time. To have
// each later call write there instead would make the data differ between ranks, with
// evidence, wherever only some ranks call the library.
func (b *Caller) Retain(c CallSite) {
	for _, arg := range b.writable(c) {
		b.Emit(m0.Instr{Op: m0.Expose, X: ir.Unmodelled(m0.Ptr, arg.Expr)})
	}
}
