package slice

import (
	"slices"

	"mpidl/extract/m0"
)

// prune turns what is not needed in a function into Nops and Jumps.
func (n *needs) prune(fn int) {
	f := n.prog.Funcs[fn]
	for pc := range f.Code {
		at, in := point{fn, pc}, &f.Code[pc]
		if in.Op == m0.Jump || in.Op == m0.Enter || in.Op == m0.Exit {
			continue
		}
		if n.instrs[fn][pc] {
			n.trim(at, in)
			continue
		}
		rest := m0.Instr{Op: m0.Nop, Dst: m0.None, Dst2: m0.None, Pos: in.Pos, Unchecked: n.unchecked[at]}
		switch {
		case in.Op == m0.Return:
			rest.Op = m0.Return
		case in.Op == m0.Branch && in.Join > pc:
			rest.Op, rest.Then = m0.Jump, in.Join
		case in.Op == m0.Branch: // its arms meet behind it, so it cannot be jumped over
			rest = *in
			rest.X, rest.Site = &m0.Expr{Op: m0.Data, Type: m0.I32, N: m0.Unmodelled}, nil
		}
		*in = rest
	}
	for i := range f.Params {
		if !n.params[point{fn, i}] {
			f.Params[i] = m0.None
		}
	}
}

// trim drops the results and arguments of an instruction that are not needed.
func (n *needs) trim(at point, in *m0.Instr) {
	for _, dst := range []*int{&in.Dst, &in.Dst2} {
		if !n.results[result{at, *dst}] {
			*dst = m0.None
		}
	}
	switch in.Op {
	case m0.MPI:
		for role := range m0.NumRoles {
			switch arg := &in.Call.Args[role]; {
			case n.roles[at]&(1<<role) == 0:
				*arg = nil
			case !isList(in.Call, role) && role < m0.OutList || !n.isShared(at.fn, *arg):
			case in.Call.Kind.MovesData(): // its counts are then only assumed to agree
				*arg = &m0.Expr{Op: m0.Data, Type: m0.Ptr, N: m0.Unmodelled}
			default:
				makeOpaque(in, "another thread or a window may change the arrays of this call")
				return
			}
		}
	case m0.Call:
		for i := range in.Args {
			if !slices.ContainsFunc(n.targets[at], func(callee int) bool { return n.params[point{callee, i}] }) {
				in.Args[i] = nil
			}
		}
	case m0.Copy:
		if n.isShared(at.fn, in.Y) || n.cutOff(at.fn, in.Y) {
			in.Op, in.Y = m0.Forget, &m0.Expr{Op: m0.Data, N: m0.Unmodelled}
		}
	}
	in.Operands(func(operand **m0.Expr) {
		*operand = rewrite(*operand, func(e *m0.Expr) {
			if n.unfollowed(at.fn, e) {
				*e = m0.Expr{Op: m0.Data, Type: e.Type, N: m0.Unmodelled}
			} else if e.Op == m0.Data {
				e.Args = nil
			}
		})
	})
}

// compact removes the instructions that do nothing or cannot be reached.
func compact(f *m0.Func) {
	keep := reachable(f)
	last := len(f.Code) - 1
	heads := map[int]bool{}
	for pc := range f.Code {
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
	var code []m0.Instr
	for pc, in := range f.Code {
		if moved[pc] = len(code); keep[pc] {
			code = append(code, in)
		}
	}
	for pc := range code {
		in := &code[pc]
		in.Then, in.Else, in.Join = moved[in.Then], moved[in.Else], moved[in.Join]
	}
	f.Code = code
}

// rewrite returns a copy of e in which change has altered each node, outermost
// first. It copies because instructions may share expressions.
func rewrite(e *m0.Expr, change func(*m0.Expr)) *m0.Expr {
	if e == nil {
		return nil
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
