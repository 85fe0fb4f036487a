package lower

import "mpidl/extract/m0"

// memoryModel knows the functions that allocate, fill and copy.
func memoryModel(name string) model {
	switch name {
	case "malloc", "aligned_alloc", "memalign", "valloc":
		return model{1, func(b *builder, _ callSite) *m0.Expr { return b.mayFail(b.alloc()) }}
	case "alloca":
		return model{1, func(b *builder, _ callSite) *m0.Expr { return b.alloc() }}
	case "calloc":
		return model{2, (*builder).calloc}
	case "realloc", "reallocarray":
		return model{2, (*builder).realloc}
	case "posix_memalign":
		return model{1, (*builder).memalign}
	case "memcpy", "memmove":
		return model{3, (*builder).memcpy}
	case "memset":
		return model{3, (*builder).memset}
	case "strcpy":
		return model{2, (*builder).strcpy}
	case "strdup", "strndup":
		return model{1, (*builder).strdup}
	case "expect", "expect_with_probability", "assume_aligned":
		return model{1, func(_ *builder, c callSite) *m0.Expr { return c.args[0].Expr }}
	case "va_start":
		return model{1, (*builder).startVarargs}
	case "va_arg_impl":
		return model{1, func(b *builder, _ callSite) *m0.Expr { return b.anyVararg() }}
	case "__errno_location", "__error":
		return model{0, func(b *builder, _ callSite) *m0.Expr { return b.state("errno") }}
	}
	return model{}
}

// mayFail returns the pointer to a new object, or null if memory ran out.
func (b *builder) mayFail(pointer *m0.Expr) *m0.Expr {
	b.changeErrno(unmodelled(m0.I32))
	return b.keep(apply(m0.Allocated, m0.Ptr, pointer))
}

func (b *builder) calloc(callSite) *m0.Expr {
	pointer := b.alloc()
	b.emit(m0.Instr{Op: m0.Zero, X: pointer})
	return b.mayFail(pointer)
}

func (b *builder) realloc(c callSite) *m0.Expr {
	pointer := b.alloc()
	b.emit(m0.Instr{Op: m0.Copy, X: pointer, Y: c.args[0].Expr})
	return b.mayFail(pointer)
}

// memalign returns the number of an error, and then leaves the pointer alone.
func (b *builder) memalign(c callSite) *m0.Expr {
	out, pointer := b.keep(c.args[0].Expr), b.mayFail(b.alloc())
	b.storeScalar(out, choice(pointer, pointer, load(m0.Ptr, out)))
	return b.keep(choice(pointer, zeroOf(m0.I32), nonZero(unmodelled(m0.I32))))
}

func (b *builder) memcpy(c callSite) *m0.Expr {
	to := b.keep(c.args[0].Expr)
	b.emit(m0.Instr{Op: m0.Copy, X: to, Y: c.args[1].Expr, Z: convert(c.args[2].Expr, m0.I64)})
	return to
}

func (b *builder) memset(c callSite) *m0.Expr {
	to, size := b.keep(c.args[0].Expr), convert(c.args[2].Expr, m0.I64)
	if fill := c.args[1]; fill.Op == m0.Const && fill.Type.Integer() {
		b.emit(m0.Instr{Op: m0.Zero, X: to, Y: m0.Int(m0.U8, fill.N), Z: size})
	} else {
		b.forget(to, size, unmodelled(m0.Other))
	}
	return to
}

func (b *builder) strcpy(c callSite) *m0.Expr {
	text, ok := b.literalText(c.args[1])
	if !ok {
		return nil
	}
	to := b.keep(c.args[0].Expr)
	b.emit(m0.Instr{Op: m0.Copy, X: to, Y: c.args[1].Expr, Z: m0.Int(m0.I64, int64(len(text)+1))})
	return to
}

func (b *builder) strdup(c callSite) *m0.Expr {
	pointer := b.alloc()
	if c.name != "strdup" || b.strcpy(callSite{args: []argument{{Expr: pointer}, c.args[0]}}) == nil {
		b.forget(pointer, nil, unmodelled(m0.Other))
	}
	return b.mayFail(pointer)
}

// startVarargs makes a va_list lead to whatever has been passed after a "...".
func (b *builder) startVarargs(c callSite) *m0.Expr {
	if list := c.args[0]; list.Op == m0.Load {
		b.storeScalar(list.X, b.anyVararg())
	}
	return zeroOf(m0.I32)
}
