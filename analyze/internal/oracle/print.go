package oracle

import (
	"fmt"
	"os"
	"slices"
	"strings"
)

// A printer writes one statement on each line, so that a line names it.
type printer struct {
	lines []string
	depth int
}

func (w *printer) line(format string, args ...any) {
	w.lines = append(w.lines, strings.Repeat("    ", w.depth)+fmt.Sprintf(format, args...))
}

// source returns p as C and numbers its statements. The line of MPI_Finalize
// is the second result.
func (p *program) source() (text string, finalize int) {
	used := map[*variable]bool{}
	var bsend, reads bool
	for _, s := range p.slots() {
		bsend = bsend || mpiCalls[s.stmt().name].mode == bufferedMode
		s.stmt().exprs(func(e *expr) {
			used[e.v] = s.stmt().kind != sMalloc || e != s.stmt().e
			reads = reads || e.op == opInput && e.name == "args"
		})
	}
	functions := p.reachable()
	var w printer
	w.line("#include <mpi.h>")
	w.line("#include <stdio.h>")
	w.line("#include <stdlib.h>")
	w.line("struct link { int peer, tag; MPI_Request request; };")
	w.line("typedef int (*helper)(MPI_Comm, int);")
	w.line("static char **args;")
	for i, v := range p.globals {
		if used[v] || i < totalCell {
			w.line("static %s;", declaration(v))
		}
	}
	for _, f := range functions[1:] {
		w.line("%s;", f.heading())
	}
	for _, f := range functions[1:] {
		w.open(f.heading(), f, used)
		w.block(f.body)
		w.close()
	}
	w.open("int main(int argc, char **argv)", functions[0], used)
	w.line("MPI_Init(&argc, &argv);")
	w.line("MPI_Comm_rank(MPI_COMM_WORLD, &rank);")
	w.line("MPI_Comm_size(MPI_COMM_WORLD, &size);")
	if reads {
		w.line("args = argv;")
	}
	if bsend {
		w.line("MPI_Buffer_attach(malloc(1 << 22), 1 << 22);")
	}
	w.block(functions[0].body)
	w.line(`printf("%%d: %%u\n", rank, total);`)
	w.line("MPI_Finalize();")
	finalize = len(w.lines)
	w.close()
	return strings.Join(w.lines, "\n") + "\n", finalize
}

func (f *function) heading() string {
	var params []string
	for _, v := range f.locals[:f.params] {
		params = append(params, v.typ.name+" "+v.name)
	}
	return fmt.Sprintf("static int %s(%s)", f.name, strings.Join(params, ", "))
}

// declaration leaves a global without an initialiser, so one that holds a
// handle must be assigned before it is used.
func declaration(v *variable) string {
	text, zero := v.typ.name+" "+v.name, v.typ.zero
	if v.length > 0 {
		text += fmt.Sprintf("[%d]", v.length)
		zero = "{" + strings.Join(slices.Repeat([]string{zero}, v.length), ", ") + "}"
	}
	if v.global || v.typ.zero == "" {
		return text
	}
	return text + " = " + zero
}

func (w *printer) open(heading string, f *function, used map[*variable]bool) {
	w.line("%s {", heading)
	w.depth++
	for _, v := range f.locals[f.params:] {
		if used[v] {
			w.line("%s;", declaration(v))
		}
	}
}

func (w *printer) close() {
	w.line("return 0;")
	w.depth--
	w.line("}")
}

func (w *printer) block(body []*stmt) {
	for _, s := range body {
		s.line = len(w.lines) + 1
		w.stmt(s)
	}
}

func (w *printer) nested(heading string, body []*stmt) {
	w.line("%s {", heading)
	w.depth++
	w.block(body)
	w.depth--
}

func (w *printer) stmt(s *stmt) {
	switch s.kind {
	case sIf:
		w.nested(fmt.Sprintf("if (%s)", s.e), s.body)
		if len(s.other) > 0 {
			w.nested("} else", s.other)
		}
		w.line("}")
	case sFor:
		if s.init == nil {
			w.nested(fmt.Sprintf("while (%s)", s.e), s.body)
		} else {
			w.nested(fmt.Sprintf("for (%s; %s; %s)", s.init.simple(), s.e, s.step.simple()), s.body)
		}
		w.line("}")
	case sDo:
		w.nested("do", s.body)
		w.line("} while (%s);", s.e)
		s.line = len(w.lines)
	case sSwitch:
		w.nested(fmt.Sprintf("switch (%s)", s.e), s.body)
		w.line("}")
	default:
		w.line("%s;", s.simple())
	}
}

// simple returns a statement that holds no block, without its semicolon.
func (s *stmt) simple() string {
	switch s.kind {
	case sAssign:
		return assignmentText(s.dst, s.e)
	case sMalloc:
		return fmt.Sprintf("%s = malloc(%d * sizeof *%[1]s)", s.dst, s.e.v.length)
	case sCall:
		return s.callText()
	case sMPI:
		return s.name + "(" + os.Expand(mpiCalls[s.name].params, s.argumentText) + ")"
	case sCase:
		if s.e == nil {
			return "default:"
		}
		return fmt.Sprintf("case %s:", s.e)
	case sBreak:
		return "break"
	case sContinue:
		return "continue"
	case sGoto:
		return "goto " + s.name
	case sLabel:
		return s.name + ":"
	case sReturn:
		return "return " + s.e.String()
	}
	panic(fmt.Sprint("no text for a statement of kind ", s.kind))
}

func assignmentText(dst, e *expr) string {
	if (e.op != "+" && e.op != "-") || e.args[0] != dst {
		return fmt.Sprintf("%s = %s", dst, e)
	}
	if e.args[1].String() == "1" && dst.op != opDeref {
		return dst.String() + e.op + e.op
	}
	return fmt.Sprintf("%s %s= %s", dst, e.op, e.args[1])
}

func (s *stmt) callText() string {
	var args []string
	for _, a := range s.args {
		args = append(args, a.String())
	}
	text := fmt.Sprintf("%s(%s)", s.e, strings.Join(args, ", "))
	if s.dst != nil {
		return s.dst.String() + " = " + text
	}
	return text
}

func (s *stmt) argumentText(name string) string {
	e := s.with[name]
	switch {
	case name == "status" && e == nil:
		return "MPI_STATUS_IGNORE"
	case name == "status":
		return "&" + e.String()
	}
	return e.String()
}
