package slice

import (
	"cmp"
	"slices"

	"mpidl/analyze/internal/cfg"
	"mpidl/extract/m0"
)

// prune returns a copy of a function without what is not needed.
func (n *needs) prune(fn int) *m0.Func {
	f := new(*n.Prog.Funcs[fn])
	n.room = append(n.room[:0], f.Code...) // compact makes the function's own copy
	f.Params, f.Slots, f.Locals, f.Code = slices.Clone(f.Params), slices.Clone(f.Slots), slices.Clone(f.Locals), n.room
	for pc := range f.Code {
		at, in := point{Func: fn, PC: pc}, &f.Code[pc]
		if in.Op == m0.Branch {
			in.Join, in.Site = n.block(at).Join, cmp.Or(n.Counted[in.Site], in.Site)
		}
		switch {
		case in.Op == m0.Jump || in.Op == m0.Enter || in.Op == m0.Exit:
		case n.stray[at]:
			giveUpAt(in, "it is not known where this pointer leads")
		case n.needed(at):
			n.trim(at, in)
		default:
			*in = remnant(in, pc)
			in.Unchecked = n.unchecked[at] || n.Instr(at).Op == m0.Escape && n.Instr(at).Unchecked
		}
	}
	for i, needed := range n.funcs[fn].params {
		if !needed {
			f.Params[i] = m0.None
		}
	}
	compact(f)

	f.Quiet, f.Recursive = !n.Talks[fn] && !n.strays[fn], n.Calls.Recursive[fn]
	if f.Quiet && f.Recursive && len(f.Code) > 1 {
		f.Writes = n.Pointers.Places(n.Effects.ChangedBy(fn))
	}
	return f
}

// remnant returns what stands for an instruction that is not needed.
func remnant(in *m0.Instr, pc int) m0.Instr {
	rest := m0.Instr{Op: m0.Nop, Dst: m0.None, Dst2: m0.None, Pos: in.Pos}
	switch {
	case in.Op == m0.Return:
		rest.Op = m0.Return
	case in.Op == m0.Branch && in.Join > pc:
		rest.Op, rest.Then = m0.Jump, in.Join
	case in.Op == m0.Branch: // its arms meet behind it, so it cannot be jumped over
		rest = *in
		rest.X, rest.Site = &m0.Expr{Op: m0.Data, Type: m0.I32, N: m0.Unmodelled}, nil
	}
	return rest
}

// trim drops the results and arguments of an instruction that are not needed, and
// leaves it only constants in common with the original.
func (n *needs) trim(at point, in *m0.Instr) {
	for i, dst := range []*int{&in.Dst, &in.Dst2} {
		if !n.funcs[at.Func].results[at.PC][i] {
			*dst = m0.None
		}
	}
	in.MayWrite, in.Part = n.mayWrite(at)
	in.Args = slices.Clone(in.Args)
	switch in.Op {
	case m0.Opaque:
		in.X, in.Y, in.Z, in.Args = nil, nil, nil, nil
	case m0.MPI:
		n.trimCall(at, in)
	case m0.Call:
		for i := range in.Args {
			if !n.takes(at, i) {
				in.Args[i] = nil
			}
		}
	case m0.Copy:
		if !n.followsCopy(at) {
			in.Op, in.Y = m0.Forget, &m0.Expr{Op: m0.Data, N: m0.Unmodelled}
		}
	}
	in.Operands(func(operand **m0.Expr) {
		*operand = rewrite(*operand, func(e *m0.Expr) {
			if n.unfollowed(at.Func, e) {
				*e = m0.Expr{Op: m0.Data, Type: e.Type, N: m0.Unmodelled}
			} else if e.Op == m0.Data {
				e.Args = nil
			}
		})
	})
}

func (n *needs) trimCall(at point, in *m0.Instr) {
	in.Call, in.Args = new(*in.Call), nil
	for side, role := range bufferRoles {
		if list := &in.Call.Displacements[side]; *list != nil && (n.roles[at]&(1<<role) == 0 || n.Shared(n.displacements(at, side))) {
			*list = nil
		}
	}
	for role := range m0.NumRoles {
		switch arg := &in.Call.Args[role]; {
		case n.roles[at]&(1<<role) == 0:
			*arg = nil
		case !isList(in.Call, role) && role < m0.OutList || !n.Shared(n.argument(at, role)):
		case in.Call.Kind.MovesData(): // its counts are then only assumed to agree
			*arg = &m0.Expr{Op: m0.Data, Type: m0.Ptr, N: m0.Unmodelled}
		default:
			giveUpAt(in, "another thread or a window may change the arrays of this call")
			return
		}
	}
}

// mayWrite returns the places that an instruction may change, and bytes that cover
// what it changes in each; nil for all.
func (n *needs) mayWrite(at point) (places []m0.Place, part *m0.Bytes) {
	for _, w := range n.Effects.Writes(at.Func, n.Instr(at)) {
		switch {
		case len(w.Regions) == 0:
		case part == nil:
			places, part = w.Places, new(w.Cover)
		default:
			n.meter.Spend(len(places) + len(w.Places))
			places, *part = slices.Compact(slices.Sorted(slices.Values(slices.Concat(places, w.Places)))), part.Cover(w.Cover)
		}
	}
	if part != nil && *part == (m0.Bytes{End: m0.NoEnd}) {
		part = nil
	}
	return places, part
}

// compact removes the instructions that do nothing or cannot be reached.
func compact(f *m0.Func) {
	flow, keep := cfg.New(f), make([]bool, len(f.Code))
	last := len(f.Code) - 1
	heads := map[int]bool{}
	for pc := range f.Code {
		keep[pc] = flow.At(pc).Live
		if in := &f.Code[pc]; keep[pc] && in.Op == m0.Jump && in.Then <= pc {
			heads[in.Then] = true
		}
	}
	next := last // the first instruction kept after pc
	keep[last] = true
	for pc := last - 1; pc >= 0; pc-- {
		switch in := &f.Code[pc]; in.Op {
		case m0.Nop:
			keep[pc] = keep[pc] && in.Unchecked
		case m0.Enter:
			keep[pc] = heads[pc+1]
		case m0.Jump:
			keep[pc] = keep[pc] && (in.Then <= pc || in.Then > next || in.Unchecked)
		}
		if keep[pc] {
			next = pc
		}
	}

	moved := make([]int, len(f.Code))
	code := f.Code[:0]
	for pc := range f.Code {
		if moved[pc] = len(code); keep[pc] {
			code = append(code, f.Code[pc])
		}
	}
	for pc := range code {
		in := &code[pc]
		in.Then, in.Else, in.Join = moved[in.Then], moved[in.Else], moved[in.Join]
	}
	f.Code = slices.Clone(code) // to let go of the rest
}

// rewrite returns a copy of e in which change has altered each node, outermost
// first. It copies because instructions may share expressions, all but the constants,
// which nothing changes.
func rewrite(e *m0.Expr, change func(*m0.Expr)) *m0.Expr {
	if e == nil || e.Op == m0.Const || e.Op == m0.Named || e.Op == m0.HandleOf {
		return e
	}
	c := *e
	change(&c)
	c.X, c.Y, c.Z = rewrite(c.X, change), rewrite(c.Y, change), rewrite(c.Z, change)
	args := c.Args
	c.Args = nil
	for _, arg := range args {
		c.Args = append(c.Args, rewrite(arg, change))
	}
	return &c
}
