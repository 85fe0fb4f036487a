package exec

import (
	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// Step runs the instruction at pc and moves on, if it neither decides, calls,
// closes a loop nor communicates.
func (x *Runner) Step(in *m0.Instr) bool {
	x.Steps++
	p := x.p
	if x.Journal {
		x.noteStart()
	}
	if in.Unchecked {
		p.Doubt(in)
	}
	switch in.Op {
	case m0.Nop:
	case m0.Assign:
		p.Set(in.Dst, x.noted(in.X, x.Pass(in.X)))
	case m0.Store:
		x.Store(in, x.address(in.X), in.Y.Type, x.noted(in.Y, x.Pass(in.Y)))
	case m0.Copy:
		x.copyBytes(in, x.address(in.X), x.address(in.Y), x.noted(in.Z, x.Eval(in.Z)))
	case m0.Zero:
		x.zero(in, x.Eval(in.X), x.Eval(in.Z))
	case m0.Forget:
		x.forgetAs(in)
	case m0.Alloc:
		p.Set(in.Dst, x.alloc(in.Place))
	case m0.Enter:
		*p.Counter(p.Top(), in.Loop) = Counter{Kind: sym.Counter}
	case m0.Jump:
		if in.Then <= p.Top().PC {
			return false
		}
		p.Top().PC = in.Then
		return true
	case m0.MPI:
		if !in.Call.Kind.Local() || x.asksNothing(in.Call) {
			return false
		}
		x.inquire(in)
	default:
		return false
	}
	p.Top().PC++
	return true
}

// CallFunction makes the call at pc, unless calls would nest too deep.
func (x *Runner) CallFunction(in *m0.Instr, f *m0.Func) bool {
	switch {
	case f.Quiet && f.Recursive && x.QuietlyTo(x.p.Top().PC+1):
	case len(x.p.Frames) > x.MaxDepth:
		return false
	default:
		x.enter(in, f)
	}
	return true
}

func (x *Runner) enter(in *m0.Instr, f *m0.Func) {
	var buffer [8]sym.Value
	args := buffer[:0]
	for _, arg := range in.Args {
		args = append(args, x.noted(arg, x.Pass(arg)))
	}
	x.p.Set(in.Dst, sym.Value{})
	x.p.push(f)
	x.Steps += int64(len(f.Slots) / 8)
	for i, slot := range f.Params[:min(len(f.Params), len(args))] {
		x.p.Set(slot, args[i])
	}
}

// Leave returns from the innermost call.
func (x *Runner) Leave() {
	if x.Journal { // quiet code has not stepped here
		x.noteStart()
	}
	result := x.noted(x.p.Instr().X, x.Pass(x.p.Instr().X))
	x.p.Pop()
	x.p.Set(x.p.Instr().Dst, result)
	x.p.Top().PC++
}
