// Package lower translates C into M0, statement by statement and whole.
//
// What it cannot translate becomes an Opaque instruction, so it stands in the
// way of a verdict only if a rank gets there: computed goto, longjmp, cleanup
// attributes, functions without a body, and MPI calls that are not in its table.
package lower

import (
	"fmt"

	"modernc.org/cc/v4"

	"mpidl/extract/m0"
	"mpidl/frontend"
)

// A Linker joins the units of one program.
type Linker struct {
	prog        *m0.Program
	units       []*frontend.Unit
	assumeLocal []string
	aliases     map[*cc.Declarator]*cc.Declarator // from a typedef to the one that it is made from

	bodies      map[symbol]body
	definitions map[symbol]definition
	hooks       []symbol // constructors and destructors
	order       []symbol // of the bodies, as written
	noReturn    nameSet
	renamed     []m0.Instr // an Opaque for each name that may stand for another

	funcs   map[symbol]int
	globals map[symbol]int
	pending []func()

	start  *builder        // runs the initialisers
	public []*m0.Expr      // the variables that other files may change, and that main can name
	used   map[string]bool // what mentions has found
	places m0.Place
	sites  int
}

// A symbol names a function or an object of static duration.
type symbol struct {
	name  string
	unit  *frontend.Unit // for internal linkage
	block *cc.Declarator // for a static local
}

type body struct {
	unit *frontend.Unit
	def  *cc.FunctionDefinition
}

type definition struct {
	unit *frontend.Unit
	decl *cc.Declarator
	init *cc.Initializer
}

func symbolOf(u *frontend.Unit, d *cc.Declarator) symbol {
	switch d.Linkage() {
	case cc.External:
		return symbol{name: d.Name()}
	case cc.Internal:
		return symbol{name: d.Name(), unit: u}
	}
	return symbol{name: d.Name(), block: d}
}

// Link translates the units. assumeLocal holds patterns for functions without
// a body that make no MPI call.
func Link(units []*frontend.Unit, assumeLocal []string) (*Linker, error) {
	l := &Linker{
		prog:        &m0.Program{Entry: m0.None, Unsliced: true},
		units:       units,
		assumeLocal: assumeLocal,
		aliases:     map[*cc.Declarator]*cc.Declarator{},
		bodies:      map[symbol]body{},
		definitions: map[symbol]definition{},
		noReturn:    nameSet{},
		funcs:       map[symbol]int{},
		globals:     map[symbol]int{},
		used:        map[string]bool{},
	}
	for _, u := range units {
		if err := l.index(u); err != nil {
			return nil, err
		}
		l.readHeader(u)
	}
	if main, ok := l.bodies[symbol{name: "main"}]; ok {
		l.lowerFromMain(main)
		// What main cannot reach has no bearing on how the program runs.
		reached := *l.prog
		l.lowerRest(main.unit)
		l.prog.CallsMPI, l.prog.HandlesErrors, l.prog.Trusted = reached.CallsMPI, reached.HandlesErrors, reached.Trusted
	} else if len(units) > 0 {
		l.prog.Origin = m0.Pos{File: units[0].Path, Line: 1, Column: 1}
		l.lowerRest(units[0])
		if pos, ok := l.firstUnseenCall(); ok && !l.prog.CallsMPI {
			l.prog.Origin, l.prog.CallsUnseen = pos, true
		}
	}
	described := l.hidden("described")
	l.prog.Addresses = l.prog.Globals[described.N].Place
	return l, nil
}

// Program returns the translation.
func (l *Linker) Program() *m0.Program { return l.prog }

func (l *Linker) index(u *frontend.Unit) error {
	for tu := u.AST.TranslationUnit; tu != nil; tu = tu.TranslationUnit {
		switch ext := tu.ExternalDeclaration; {
		case ext == nil:
		case ext.FunctionDefinition != nil:
			if err := l.indexBody(body{u, ext.FunctionDefinition}); err != nil {
				return err
			}
		case ext.Declaration != nil:
			for list := ext.Declaration.InitDeclaratorList; list != nil; list = list.InitDeclaratorList {
				l.indexDeclarator(u, list.InitDeclarator.Declarator, list.InitDeclarator.Initializer)
				l.noteLinkage(u, list.InitDeclarator, ext.Declaration.DeclarationSpecifiers)
				l.noteAlias(list.InitDeclarator.Declarator, ext.Declaration.DeclarationSpecifiers)
			}
		}
	}
	return nil
}

func (l *Linker) indexBody(b body) error {
	d := b.def.Declarator
	// A system header's inline body only stands in for the library's function.
	if b.unit.InSystemHeader(d.NameTok()) && !d.IsStatic() {
		return nil
	}
	sym := symbolOf(b.unit, d)
	old, again := l.bodies[sym]
	switch {
	case !again:
		l.order = append(l.order, sym)
	case replaceable(d):
		return nil
	case !replaceable(old.def.Declarator):
		return fmt.Errorf("%v: %s is already defined at %v; the files of one command must be one program, so give each program its own",
			position(b.unit, d.NameTok()), d.Name(), position(old.unit, old.def.Declarator.NameTok()))
	}
	l.bodies[sym] = b
	l.indexDeclarator(b.unit, d, nil)
	return nil
}

func replaceable(d *cc.Declarator) bool { return d.IsInline() || hasAttribute(d, "weak") }

func (l *Linker) indexDeclarator(u *frontend.Unit, d *cc.Declarator, init *cc.Initializer) {
	switch {
	case d == nil || d.IsTypename():
	case d.Type().Kind() == cc.Function:
		if hasAttribute(d, "constructor") || hasAttribute(d, "destructor") {
			l.hooks = append(l.hooks, symbolOf(u, d))
		}
	case init != nil || !d.IsExtern() && l.definitions[symbolOf(u, d)].init == nil:
		l.definitions[symbolOf(u, d)] = definition{u, d, init}
	}
}

func (l *Linker) lowerFromMain(main body) {
	d := main.def.Declarator
	l.prog.Origin = position(main.unit, d.NameTok())
	l.prog.Entry = l.newFunc("<start>")
	l.start = l.newBuilder(main.unit, l.prog.Entry)
	l.start.pos = l.prog.Origin

	entry := l.function(symbol{name: "main"})
	var hooks []*m0.Expr
	for _, sym := range l.hooks {
		if _, ok := l.bodies[sym]; ok {
			hooks = append(hooks, l.function(sym))
		}
	}
	l.drain()
	l.listPublic()

	b := l.start
	b.unit, b.pos = main.unit, l.prog.Origin
	if main.unit.AST.PVoid.Size() != m0.Ptr.Size() {
		b.opaque("pointers are not 64 bits wide")
	}
	for _, in := range l.renamed {
		b.emitTo(nil, in).Pos = in.Pos
	}
	b.emit(m0.Instr{Op: m0.Escape, Args: hooks, Reason: "a constructor or destructor attribute"})
	b.emit(m0.Instr{Op: m0.Call, X: entry, Args: []*m0.Expr{
		input("argc", m0.I32), input("argv", m0.Ptr), input("environ", m0.Ptr),
	}})
	b.emit(m0.Instr{Op: m0.Exit})
	b.finish()
}

// lowerRest translates the user's functions that are left. The variables that only
// they name are initialised in a function which nothing calls.
func (l *Linker) lowerRest(u *frontend.Unit) {
	l.start = l.newBuilder(u, l.newFunc("<initialisers>"))
	for _, sym := range l.order {
		if b := l.bodies[sym]; !b.unit.InSystemHeader(b.def.Declarator.NameTok()) {
			l.function(sym)
			l.drain()
		}
	}
	l.listPublic()
	l.start.finish()
}

// firstUnseenCall finds a call of a function without a body, or through a pointer,
// which code that is not given may have set.
func (l *Linker) firstUnseenCall() (m0.Pos, bool) {
	for _, f := range l.prog.Funcs {
		for _, in := range f.Code {
			if in.Elsewhere || in.Op == m0.Call && in.X.Op != m0.FuncAt {
				return in.Pos, true
			}
		}
	}
	return m0.Pos{}, false
}

func (l *Linker) drain() {
	for i := 0; i < len(l.pending); i++ {
		l.pending[i]()
	}
	l.pending = nil
}

func (l *Linker) newFunc(name string) int {
	l.prog.Funcs = append(l.prog.Funcs, &m0.Func{ID: len(l.prog.Funcs), Name: name})
	return len(l.prog.Funcs) - 1
}

// function returns the address of a function that has a body.
func (l *Linker) function(sym symbol) *m0.Expr {
	return l.functionFrom(sym, l.bodies[sym].unit, func(b *builder) { b.function(l.bodies[sym].def) })
}

func (l *Linker) functionFrom(sym symbol, u *frontend.Unit, fill func(*builder)) *m0.Expr {
	n, ok := l.funcs[sym]
	if !ok {
		n = l.newFunc(sym.name)
		l.funcs[sym] = n
		l.pending = append(l.pending, func() {
			b := l.newBuilder(u, n)
			fill(b)
			b.finish()
		})
	}
	return &m0.Expr{Op: m0.FuncAt, Type: m0.Ptr, N: int64(n)}
}

func (l *Linker) newPlace() m0.Place {
	l.places++
	return l.places
}

func position(u *frontend.Unit, tok cc.Token) m0.Pos { return m0.Pos(u.Position(tok)) }

func hasAttribute(d *cc.Declarator, name string) bool {
	attrs := d.Type().Attributes()
	return attrs != nil && (attrs.IsAttrSet(name) || attrs.IsAttrSet("__"+name+"__"))
}
