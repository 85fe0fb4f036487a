// Package ir makes M0: expressions, instructions, labels and variables. It knows no C.
package ir

import (
	"strconv"

	"mpidl/extract/m0"
)

// A Program is one that is being made.
type Program struct {
	Prog   *m0.Program
	Start  *Func    // runs the initialisers
	AtExit *m0.Expr // the function that runs exit handlers, or nil

	globals map[any]int
	public  []*m0.Expr // the variables that other files may change
	places  m0.Place
	pending []func()
	spare   []m0.Instr // the room in which the last function was made, for the next
}

// NewProgram returns an empty program.
func NewProgram() *Program {
	return &Program{Prog: &m0.Program{Entry: m0.None, Unsliced: true}, globals: map[any]int{}}
}

// NewFunc adds an empty function.
func (p *Program) NewFunc(name string) *Func {
	f := &Func{Program: p, Fn: &m0.Func{ID: len(p.Prog.Funcs), Name: name}}
	p.Prog.Funcs = append(p.Prog.Funcs, f.Fn)
	return f
}

// Later puts off work that must not cut into what is being emitted.
func (p *Program) Later(work func()) { p.pending = append(p.pending, work) }

// Drain does the work that was put off, and all that it puts off in turn.
func (p *Program) Drain() {
	for i := 0; i < len(p.pending); i++ {
		p.pending[i]()
		p.pending[i] = nil
	}
	p.pending = nil
}

// Variable returns the address of the global that a key stands for; it is v if it is new.
func (p *Program) Variable(key any, v m0.Variable) (addr *m0.Expr, isNew bool) {
	n, ok := p.globals[key]
	if !ok {
		n, v.Place = len(p.Prog.Globals), p.newPlace()
		p.Prog.Globals = append(p.Prog.Globals, v)
		p.globals[key] = n
	}
	return &m0.Expr{Op: m0.GlobalAt, Type: m0.Ptr, N: int64(n)}, !ok
}

// Hidden returns the address of a variable that models a library's state.
func (p *Program) Hidden(name string) *m0.Expr {
	addr, _ := p.Variable("<"+name+">", m0.Variable{Name: "<" + name + ">", Size: 8, Pool: name != "initialized"})
	return addr
}

// Literal returns the address of a string literal; text ends in its zero.
func (p *Program) Literal(text string) *m0.Expr {
	name := strconv.Quote(text)
	addr, _ := p.Variable(name, m0.Variable{Name: name, Size: int64(len(text)), Text: text})
	return addr
}

// Export notes that code in other files may change a variable.
func (p *Program) Export(addr *m0.Expr) {
	p.Prog.Globals[addr.N].Exported, p.public = true, append(p.public, addr)
}

// AnyPublic returns a pointer that may lead to any variable that another file
// could change, and to all that those reach.
func (p *Program) AnyPublic() *m0.Expr { return Data(m0.Ptr, p.Hidden("public")) }

// ListPublic makes anyPublic true of the variables that have been met.
func (p *Program) ListPublic() {
	if _, needed := p.globals["<public>"]; needed {
		p.Start.Store(p.Hidden("public"), Within(p.public...))
	}
}

// State returns the address of a variable of the library that a function without
// a body may change too.
func (p *Program) State(name string) *m0.Expr {
	_, exists := p.globals["<"+name+">"]
	if !exists {
		p.Export(p.Hidden(name))
		p.Prog.Globals[p.Hidden(name).N].Pool = false
	}
	return p.Hidden(name)
}

func (p *Program) newPlace() m0.Place {
	p.places++
	return p.places
}
