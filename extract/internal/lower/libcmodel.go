package lower

import (
	"fmt"

	"modernc.org/cc/v4"

	"mpidl/extract/m0"
)

// A model translates calls of one function that have at least arity arguments.
type model struct {
	arity     int
	translate func(*builder, callSite) *m0.Expr
}

func libraryModel(name string) (model, bool) {
	switch name {
	case "malloc", "alloca", "aligned_alloc", "memalign", "valloc":
		return model{1, func(b *builder, _ callSite) *m0.Expr { return b.keep(mayFail(b.alloc())) }}, true
	case "calloc":
		return model{2, (*builder).calloc}, true
	case "realloc":
		return model{2, (*builder).realloc}, true
	case "posix_memalign":
		return model{1, (*builder).memalign}, true
	case "memcpy", "memmove":
		return model{3, (*builder).memcpy}, true
	case "memset":
		return model{3, (*builder).memset}, true
	case "getenv":
		return model{1, func(_ *builder, c callSite) *m0.Expr {
			return apply("getenv", m0.Ptr, input("environ", m0.Ptr), content(input("environ", m0.Ptr)), content(c.args[0].Expr))
		}}, true
	case "setenv", "putenv", "unsetenv", "clearenv":
		return model{0, func(b *builder, _ callSite) *m0.Expr {
			b.forget(input("environ", m0.Ptr), nil, unmodelled(m0.Other))
			return unmodelled(m0.I32)
		}}, true
	case "strtok":
		return model{1, (*builder).strtok}, true
	case "sscanf":
		return model{2, (*builder).sscanf}, true
	case "getopt":
		return model{3, (*builder).getopt}, true
	case "getopt_long", "getopt_long_only":
		return model{5, (*builder).getopt}, true
	case "expect":
		return model{1, func(_ *builder, c callSite) *m0.Expr { return c.args[0].Expr }}, true
	case "va_start":
		return model{1, (*builder).startVarargs}, true
	case "va_arg_impl":
		return model{1, func(b *builder, _ callSite) *m0.Expr { return b.anyVararg() }}, true
	}
	return model{}, false
}

// mayFail returns the pointer to a new object, or null if memory ran out.
func mayFail(pointer *m0.Expr) *m0.Expr { return apply(m0.Allocated, m0.Ptr, pointer) }

func (b *builder) calloc(callSite) *m0.Expr {
	pointer := b.alloc()
	b.emit(m0.Instr{Op: m0.Zero, X: pointer})
	return b.keep(mayFail(pointer))
}

func (b *builder) realloc(c callSite) *m0.Expr {
	pointer := b.alloc()
	b.emit(m0.Instr{Op: m0.Copy, X: pointer, Y: c.args[0].Expr})
	return b.keep(mayFail(pointer))
}

func (b *builder) memalign(c callSite) *m0.Expr {
	pointer := b.keep(mayFail(b.alloc()))
	b.storeScalar(c.args[0].Expr, pointer)
	return binary(m0.Eq, pointer, zeroOf(m0.Ptr))
}

func (b *builder) memcpy(c callSite) *m0.Expr {
	to := b.keep(c.args[0].Expr)
	b.emit(m0.Instr{Op: m0.Copy, X: to, Y: c.args[1].Expr, Z: convert(c.args[2].Expr, m0.I64)})
	return to
}

func (b *builder) memset(c callSite) *m0.Expr {
	to, size := b.keep(c.args[0].Expr), convert(c.args[2].Expr, m0.I64)
	if fill := c.args[1]; fill.Op == m0.Const {
		b.emit(m0.Instr{Op: m0.Zero, X: to, Y: m0.Int(m0.U8, fill.N), Z: size})
	} else {
		b.forget(to, size, unmodelled(m0.Other))
	}
	return to
}

// sscanf makes each number a function of the text, so that ranks which scan
// the same argument are seen to get the same.
func (b *builder) sscanf(c callSite) *m0.Expr {
	scanned := b.keep(apply("sscanf at "+b.pos.String(), m0.I32, pureArguments(c.args[:2])...))
	for i, arg := range c.args[2:] {
		if t := pointee(arg.typ); t != nil && cc.IsArithmeticType(t) && t.Size() > 1 {
			item := lvalue{addr: arg.Expr, typ: t}
			b.store(item, &m0.Expr{
				Op: m0.Select, Type: scalarType(t), X: binary(m0.Lt, m0.Int(m0.I32, int64(i)), scanned),
				Y: apply(fmt.Sprint("item ", i), scalarType(t), scanned), Z: b.read(item),
			})
		} else {
			b.overwrite(c, arg, data(m0.Other))
		}
	}
	return scanned
}

// getopt makes its results a function of the arguments and the calls so far.
func (b *builder) getopt(c callSite) *m0.Expr {
	progress := b.hidden("getopt")
	state := b.keep(apply(c.name+" at "+b.pos.String(), m0.I64, load(m0.I64, progress), c.args[0].Expr, c.args[1].Expr))
	b.storeScalar(progress, state)
	for _, name := range []string{"optarg", "optind"} {
		for _, n := range b.unit.AST.Scope.Nodes[name] {
			if d, ok := n.(*cc.Declarator); ok {
				b.storeScalar(b.global(b.unit, d), apply(name, scalarType(d.Type()), c.args[1].Expr, state))
			}
		}
	}
	if len(c.args) == 5 { // the table of long options may point to flags
		b.forget(data(m0.Ptr, load(m0.Ptr, c.args[3].Expr)), nil, data(m0.Other))
		b.storeScalar(c.args[4].Expr, apply("longindex", m0.I32, state))
	}
	return apply("option", m0.I32, state)
}

// strtok writes into, and returns a part of, any string that it has been given.
func (b *builder) strtok(c callSite) *m0.Expr {
	last := b.hidden("strtok")
	b.storeScalar(last, c.args[0].Expr)
	text := b.keep(unmodelled(m0.Ptr, last))
	b.forget(text, nil, unmodelled(m0.Other))
	return text
}

// startVarargs makes a va_list lead to whatever has been passed after a "...".
func (b *builder) startVarargs(c callSite) *m0.Expr {
	if list := c.args[0]; list.Op == m0.Load {
		b.storeScalar(list.X, b.anyVararg())
	}
	return zeroOf(m0.I32)
}
