// Package lower translates C into M0, statement by statement and whole.
//
// What it cannot translate becomes an Opaque instruction, so it stands in the
// way of a verdict only if a rank gets there: computed goto, longjmp, cleanup
// attributes, functions without a body, and MPI calls that are not in its table.
package lower

import (
	"modernc.org/cc/v4"

	"mpidl/extract/internal/ir"
	"mpidl/extract/internal/tidy"
	"mpidl/extract/link"
	"mpidl/extract/m0"
	"mpidl/frontend"
)

// A linker holds what the functions of one program share while they are translated.
type linker struct {
	out         *ir.Program
	symbols     *link.Table
	assumeLocal []string
	consume     bool
	libraries   libraries
	aliases     map[*cc.Declarator]*cc.Declarator // from a typedef to the one that it is made from
	funcs       map[link.Symbol]int
	start       *builder            // runs the initialisers
	startup     []frontend.Position // where sections such as .init_array are filled
	handlers    []registration
	sites       int
	finished    tidy.Funcs
}

// Program translates the units. assumeLocal holds patterns for functions without
// a body that make no MPI call. For consume, see extract.Options.
func Program(units []*frontend.Unit, assumeLocal []string, outside Libraries, consume bool) (*m0.Program, error) {
	symbols, err := link.New(units)
	if err != nil {
		return nil, err
	}
	l := &linker{
		out: ir.NewProgram(), symbols: symbols, assumeLocal: assumeLocal, libraries: newLibraries(outside), consume: consume,
		aliases: map[*cc.Declarator]*cc.Declarator{}, funcs: map[link.Symbol]int{},
	}
	p := l.out.Prog
	for _, u := range units {
		l.noteAliases(u)
		l.readHeader(u)
		l.startup = append(l.startup, u.StartupSections()...)
	}
	if main, ok := symbols.Bodies[link.Main]; ok {
		l.lowerFromMain(main)
		// What main cannot reach has no bearing on how the program runs.
		reached := *p
		l.lowerRest(main.Unit)
		p.CallsMPI, p.HandlesErrors, p.Trusted = reached.CallsMPI, reached.HandlesErrors, reached.Trusted
		p.Libraries = reached.Libraries
	} else if len(units) > 0 {
		p.Origin = m0.Pos{File: units[0].Path, Line: 1, Column: 1}
		l.lowerRest(units[0])
		if pos, ok := l.firstUnseenCall(); ok && !p.CallsMPI {
			p.Origin, p.CallsUnseen = pos, true
		}
	}
	described := l.out.Hidden("described")
	p.Addresses = p.Globals[described.N].Place
	tidy.Program(p)
	return p, nil
}

func (l *linker) newStart(u *frontend.Unit, name string) {
	l.out.Start = l.out.NewFunc(name)
	l.start = l.newBuilder(u, l.out.Start)
}

func (l *linker) lowerFromMain(main link.Body) {
	d := main.Def.Declarator
	l.out.Prog.Origin = link.Position(main.Unit, d.NameTok())
	l.newStart(main.Unit, "<start>")
	l.out.Prog.Entry = l.start.Fn.ID
	l.start.Pos = l.out.Prog.Origin

	var atExit *builder
	if l.symbols.Mentions("atexit") {
		atExit = l.newBuilder(main.Unit, l.out.NewFunc("<exit>"))
		atExit.Pos, l.out.AtExit = l.start.Pos, &m0.Expr{Op: m0.FuncAt, Type: m0.Ptr, N: int64(atExit.Fn.ID)}
	}
	entry := l.function(link.Main)
	var hooks []*m0.Expr
	for _, sym := range l.symbols.Hooks {
		if _, ok := l.symbols.Bodies[sym]; ok {
			hooks = append(hooks, l.function(sym))
		}
	}
	l.defineHooks()
	l.out.Drain()
	l.out.ListPublic()
	if atExit != nil {
		l.runHandlers(atExit)
	}

	b := l.start
	b.Unit, b.Pos = main.Unit, l.out.Prog.Origin
	if main.Unit.AST.PVoid.Size() != m0.Ptr.Size() {
		b.Opaque("pointers are not 64 bits wide")
	}
	for _, name := range l.symbols.Renamed {
		in := m0.Instr{Op: m0.Opaque, Reason: "the alias or asm label of " + name.Decl.Name() + " is not followed"}
		b.EmitTo(nil, in).Pos = link.Position(name.Unit, name.Decl.NameTok())
	}
	for _, pos := range l.startup {
		b.EmitTo(nil, m0.Instr{Op: m0.Opaque, Reason: "what this section runs before or after main is not followed"}).Pos = m0.Pos(pos)
	}
	b.Emit(m0.Instr{Op: m0.Escape, Args: hooks, Reason: "a constructor or destructor attribute"})
	b.Emit(m0.Instr{Op: m0.Call, X: entry, Args: []*m0.Expr{
		ir.Input("argc", m0.I32), ir.Input("argv", m0.Ptr), ir.Input("environ", m0.Ptr),
	}})
	b.RunExitHandlers()
	b.endSessions()
	b.Emit(m0.Instr{Op: m0.Exit})
	b.finish()
	l.markPremature()
}

// lowerRest translates the user's functions that are left. The variables that only
// they name are initialised in a function which nothing calls.
func (l *linker) lowerRest(u *frontend.Unit) {
	l.newStart(u, "<initialisers>")
	for _, sym := range l.symbols.Order {
		if b := l.symbols.Bodies[sym]; !b.Unit.InSystemHeader(b.Def.Declarator.NameTok()) {
			l.function(sym)
			l.out.Drain()
		}
	}
	l.out.ListPublic()
	l.start.finish()
}

// firstUnseenCall finds a call of a function without a body, or through a pointer,
// which code that is not given may have set.
func (l *linker) firstUnseenCall() (m0.Pos, bool) {
	for _, f := range l.out.Prog.Funcs {
		for _, in := range f.Code {
			if in.Callee != nil || in.Op == m0.Call && in.X.Op != m0.FuncAt {
				return in.Pos, true
			}
		}
	}
	return m0.Pos{}, false
}

// function returns the address of a function that has a body.
func (l *linker) function(sym link.Symbol) *m0.Expr {
	body := l.symbols.Bodies[sym]
	return l.functionFrom(sym, body.Unit, func(b *builder) {
		if b.function(body.Def); l.consume {
			body.Def.CompoundStatement = nil
		}
	})
}

func (l *linker) functionFrom(sym link.Symbol, u *frontend.Unit, fill func(*builder)) *m0.Expr {
	n, ok := l.funcs[sym]
	if !ok {
		f := l.out.NewFunc(sym.Name)
		n, l.funcs[sym] = f.Fn.ID, f.Fn.ID
		l.out.Later(func() {
			b := l.newBuilder(u, f)
			fill(b)
			b.finish()
		})
	}
	return &m0.Expr{Op: m0.FuncAt, Type: m0.Ptr, N: int64(n)}
}
