package libc

import (
	"mpidl/extract/internal/ir"
	"mpidl/extract/m0"
)

// memoryModel knows the functions that allocate, fill and copy.
func memoryModel(name string) model {
	switch name {
	case "malloc", "aligned_alloc", "memalign", "valloc":
		return model{1, func(b *Caller, _ CallSite) *m0.Expr { return b.mayFail(b.Alloc()) }}
	case "alloca":
		return model{1, func(b *Caller, _ CallSite) *m0.Expr { return b.Alloc() }}
	case "calloc":
		return model{2, (*Caller).calloc}
	case "realloc", "reallocarray":
		return model{2, (*Caller).realloc}
	case "posix_memalign":
		return model{1, (*Caller).memalign}
	case "memcpy", "memmove":
		return model{3, (*Caller).memcpy}
	case "memset":
		return model{3, (*Caller).memset}
	case "strcpy":
		return model{2, (*Caller).strcpy}
	case "strdup", "strndup":
		return model{1, (*Caller).strdup}
	case "expect", "expect_with_probability", "assume_aligned":
		return model{1, func(_ *Caller, c CallSite) *m0.Expr { return c.Args[0].Expr }}
	case "va_start":
		return model{1, (*Caller).startVarargs}
	case "va_arg_impl":
		return model{1, func(b *Caller, _ CallSite) *m0.Expr { return b.AnyVararg() }}
	case "__errno_location", "__error":
		return model{0, func(b *Caller, _ CallSite) *m0.Expr { return b.State("errno") }}
	}
	return model{}
}

// mayFail returns the pointer to a new object, or null if memory ran out.
func (b *Caller) mayFail(pointer *m0.Expr) *m0.Expr {
	b.ChangeErrno(ir.Unmodelled(m0.I32))
	return b.Keep(ir.Apply(m0.Allocated, m0.Ptr, pointer))
}

func (b *Caller) calloc(CallSite) *m0.Expr {
	pointer := b.Alloc()
	b.Emit(m0.Instr{Op: m0.Zero, X: pointer})
	return b.mayFail(pointer)
}

func (b *Caller) realloc(c CallSite) *m0.Expr {
	pointer := b.Alloc()
	b.Emit(m0.Instr{Op: m0.Copy, X: pointer, Y: c.Args[0].Expr})
	return b.mayFail(pointer)
}

// memalign returns the number of an error, and then leaves the pointer alone.
func (b *Caller) memalign(c CallSite) *m0.Expr {
	out, pointer := b.Keep(c.Args[0].Expr), b.mayFail(b.Alloc())
	b.Store(out, ir.Choice(pointer, pointer, ir.Load(m0.Ptr, out)))
	return b.Keep(ir.Choice(pointer, ir.Zero(m0.I32), ir.NonZero(ir.Unmodelled(m0.I32))))
}

func (b *Caller) memcpy(c CallSite) *m0.Expr {
	to := b.Keep(c.Args[0].Expr)
	b.Emit(m0.Instr{Op: m0.Copy, X: to, Y: c.Args[1].Expr, Z: ir.Convert(c.Args[2].Expr, m0.I64)})
	return to
}

func (b *Caller) memset(c CallSite) *m0.Expr {
	to, size := b.Keep(c.Args[0].Expr), ir.Convert(c.Args[2].Expr, m0.I64)
	if fill := c.Args[1]; fill.Op == m0.Const && fill.Type.Integer() {
		b.Emit(m0.Instr{Op: m0.Zero, X: to, Y: m0.Int(m0.U8, fill.N), Z: size})
	} else {
		b.Forget(to, size, ir.Unmodelled(m0.Other))
	}
	return to
}

func (b *Caller) strcpy(c CallSite) *m0.Expr {
	text, ok := b.literalText(c.Args[1])
	if !ok {
		return nil
	}
	to := b.Keep(c.Args[0].Expr)
	b.Emit(m0.Instr{Op: m0.Copy, X: to, Y: c.Args[1].Expr, Z: m0.Int(m0.I64, int64(len(text)+1))})
	return to
}

func (b *Caller) strdup(c CallSite) *m0.Expr {
	pointer := b.Alloc()
	if c.Callee != "strdup" || b.strcpy(CallSite{Args: []Argument{{Expr: pointer}, c.Args[0]}}) == nil {
		b.Forget(pointer, nil, ir.Unmodelled(m0.Other))
	}
	return b.mayFail(pointer)
}

// startVarargs makes a va_list lead to whatever has been passed after a "...".
func (b *Caller) startVarargs(c CallSite) *m0.Expr {
	if list := c.Args[0]; list.Op == m0.Load {
		b.Store(list.X, b.AnyVararg())
	}
	return ir.Zero(m0.I32)
}
