package m0

import (
	"fmt"
	"math"
	"strings"
)

// String lists the program, for tests and for debugging.
func (p *Program) String() string {
	var b strings.Builder
	for _, f := range p.Funcs {
		fmt.Fprintf(&b, "func %s\n", f.Name)
		for pc := range f.Code {
			fmt.Fprintf(&b, "%4d  %s\n", pc, printer{p, f}.instr(&f.Code[pc]))
		}
	}
	return b.String()
}

type printer struct {
	prog *Program
	fn   *Func
}

var roleNames = [NumRoles]string{
	"comm", "dest", "sendtag", "source", "recvtag", "root", "count", "a", "b",
	"sendcount", "sendtype", "recvcount", "recvtype", "op",
	"sendbuf", "recvbuf", "requests", "status", "in", "in2", "out", "out2", "out3",
}

func (p printer) instr(in *Instr) string {
	results := ""
	for _, slot := range []int{in.Dst, in.Dst2} {
		if slot != None {
			results += p.slot(slot) + " = "
		}
	}
	return results + p.operation(in)
}

func (p printer) operation(in *Instr) string {
	switch in.Op {
	case Assign:
		return p.expr(in.X)
	case Store:
		return "*" + p.expr(in.X) + " = " + p.expr(in.Y)
	case Call:
		return strings.TrimPrefix(p.expr(in.X), "&") + "(" + p.list(in.Args...) + ")"
	case Jump:
		return fmt.Sprintf("goto %d", in.Then)
	case Branch:
		return fmt.Sprintf("if %s goto %d else %d, join %d", p.expr(in.X), in.Then, in.Else, in.Join)
	case Enter:
		return fmt.Sprintf("enter loop %d", in.Loop)
	case Opaque:
		return fmt.Sprintf("opaque %q", in.Reason)
	case MPI:
		var args []string
		for role, arg := range in.Call.Args {
			if arg != nil {
				args = append(args, roleNames[role]+": "+p.expr(arg))
			}
		}
		return in.Call.Name + "(" + strings.Join(args, ", ") + ")"
	}
	names := [...]string{
		Nop: "nop", Copy: "copy", Zero: "zero", Forget: "forget", Alloc: "alloc",
		Return: "return", Exit: "exit", Escape: "escape", Expose: "expose",
	}
	return strings.TrimSpace(names[in.Op] + " " + p.list(append([]*Expr{in.X, in.Y, in.Z}, in.Args...)...))
}

func (p printer) slot(n int) string {
	if name := p.fn.Slots[n].Name; name != "" {
		return name
	}
	return fmt.Sprintf("t%d", n)
}

func (p printer) list(exprs ...*Expr) string {
	var texts []string
	for _, e := range exprs {
		if e != nil {
			texts = append(texts, p.expr(e))
		}
	}
	return strings.Join(texts, ", ")
}

func (p printer) expr(e *Expr) string {
	switch e.Op {
	case Const:
		if e.Type.Float() {
			return fmt.Sprint(math.Float64frombits(uint64(e.N)))
		}
		return fmt.Sprint(e.N)
	case Named:
		return Name(e.N).String()
	case HandleOf:
		classes := [...]string{"comm", "group", "request", "type", "op", "address"}
		return fmt.Sprintf("%s#%d", classes[Handle(e.N).Class()], Handle(e.N).ID())
	case SlotOf:
		return p.slot(int(e.N))
	case LocalAt:
		return "&" + p.fn.Locals[e.N].Name
	case GlobalAt:
		return "&" + p.prog.Globals[e.N].Name
	case FuncAt:
		return "&" + p.prog.Funcs[e.N].Name
	case Load:
		return "*" + p.expr(e.X)
	case Data:
		return "data"
	case Input:
		return e.Name
	case Content:
		return "content(" + p.expr(e.X) + ")"
	case Apply:
		return e.Name + "(" + p.list(e.Args...) + ")"
	case Convert:
		types := [...]string{"other", "i8", "u8", "i16", "u16", "i32", "u32", "i64", "u64", "f32", "f64", "ptr"}
		return "(" + types[e.Type] + ")" + p.expr(e.X)
	case Select:
		return "(" + p.expr(e.X) + " ? " + p.expr(e.Y) + " : " + p.expr(e.Z) + ")"
	}
	signs := [...]string{"+", "-", "*", "/", "%", "<<", ">>", "&", "|", "^", "==", "!=", "<", "<="}
	return "(" + p.expr(e.X) + " " + signs[e.Op-Add] + " " + p.expr(e.Y) + ")"
}
