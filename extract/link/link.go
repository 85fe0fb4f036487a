// Package link says what the names of a C program stand for: which file defines each,
// and which belong to the C library.
package link

import (
	"fmt"
	"slices"

	"modernc.org/cc/v4"

	"mpidl/extract/m0"
	"mpidl/frontend"
)

// A Table holds the symbols of the units of one program.
type Table struct {
	Bodies      map[Symbol]Body
	Definitions map[Symbol]Definition
	Order       []Symbol // of the bodies, as written
	Hooks       []Symbol // constructors and destructors
	NoReturn    map[string]bool
	Renamed     []Definition // the names that may stand for others

	units []*frontend.Unit
	used  map[string]bool // what Mentions has found

	weak      map[Symbol]bool // by name and unit
	contested map[Symbol]bool
}

// New links the units. It fails if a function has two bodies.
func New(units []*frontend.Unit) (*Table, error) {
	t := &Table{
		Bodies: map[Symbol]Body{}, Definitions: map[Symbol]Definition{}, NoReturn: map[string]bool{},
		units: units, used: map[string]bool{}, weak: map[Symbol]bool{}, contested: map[Symbol]bool{},
	}
	for _, u := range units {
		t.noteWeakNames(u)
		if err := t.index(u); err != nil {
			return nil, err
		}
	}
	return t, nil
}

// Main is the symbol of that function.
var Main = Symbol{Name: "main"}

// A Symbol names a function or an object of static duration.
type Symbol struct {
	Name  string
	Unit  *frontend.Unit // for internal linkage
	block *cc.Declarator // for a static local
}

// A Body is the definition of a function.
type Body struct {
	Unit *frontend.Unit
	Def  *cc.FunctionDefinition
}

// A Definition is that of an object of static duration.
type Definition struct {
	Unit *frontend.Unit
	Decl *cc.Declarator
	Init *cc.Initializer
}

// SymbolOf returns what a declarator of a unit names.
func SymbolOf(u *frontend.Unit, d *cc.Declarator) Symbol {
	switch d.Linkage() {
	case cc.External:
		return Symbol{Name: d.Name()}
	case cc.Internal:
		return Symbol{Name: d.Name(), Unit: u}
	}
	return Symbol{Name: d.Name(), block: d}
}

func (t *Table) index(u *frontend.Unit) error {
	for tu := u.AST.TranslationUnit; tu != nil; tu = tu.TranslationUnit {
		switch ext := tu.ExternalDeclaration; {
		case ext == nil:
		case ext.FunctionDefinition != nil:
			if err := t.indexBody(Body{u, ext.FunctionDefinition}); err != nil {
				return err
			}
		case ext.Declaration != nil:
			for list := ext.Declaration.InitDeclaratorList; list != nil; list = list.InitDeclaratorList {
				t.indexDeclarator(u, list.InitDeclarator.Declarator, list.InitDeclarator.Initializer)
				t.NoteLinkage(u, list.InitDeclarator, ext.Declaration.DeclarationSpecifiers)
			}
		}
	}
	return nil
}

func (t *Table) indexBody(b Body) error {
	d := b.Def.Declarator
	// A system header's inline body only stands in for the library's function.
	if b.Unit.InSystemHeader(d.NameTok()) && !d.IsStatic() {
		return nil
	}
	sym := SymbolOf(b.Unit, d)
	old, again := t.Bodies[sym]
	switch {
	case !again:
		t.Order = append(t.Order, sym)
	case t.replaceable(b):
		// Copies of one header's function are as good as each other.
		if t.IsWeak(b.Unit, d) && t.IsWeak(old.Unit, old.Def.Declarator) &&
			Position(b.Unit, d.NameTok()) != Position(old.Unit, old.Def.Declarator.NameTok()) {
			t.contested[sym] = true
		}
		return nil
	case !t.replaceable(old):
		return fmt.Errorf("%v: %s is already defined at %v; the files of one command must be one program, so give each program its own",
			Position(b.Unit, d.NameTok()), d.Name(), Position(old.Unit, old.Def.Declarator.NameTok()))
	}
	t.Bodies[sym], t.contested[sym] = b, false
	t.indexDeclarator(b.Unit, d, nil)
	return nil
}

func (t *Table) replaceable(b Body) bool {
	return b.Def.Declarator.IsInline() || t.IsWeak(b.Unit, b.Def.Declarator)
}

func (t *Table) indexDeclarator(u *frontend.Unit, d *cc.Declarator, init *cc.Initializer) {
	switch {
	case d == nil || d.IsTypename():
	case d.Type().Kind() == cc.Function:
		if HasAttribute(d, "constructor") || HasAttribute(d, "destructor") {
			t.Hooks = append(t.Hooks, SymbolOf(u, d))
		}
	case init != nil || !d.IsExtern():
		t.define(Definition{u, d, init})
	}
}

// NoteLinkage remembers what a declaration says of its name for the whole program:
// that a call does not return, or that the linker knows it by another name.
func (t *Table) NoteLinkage(u *frontend.Unit, init *cc.InitDeclarator, specs *cc.DeclarationSpecifiers) {
	d := init.Declarator
	if d == nil {
		return
	}
	noReturn := HasAttribute(d, "noreturn")
	for ; specs != nil; specs = specs.DeclarationSpecifiers {
		noReturn = noReturn || specs.FunctionSpecifier != nil && specs.FunctionSpecifier.Case == cc.FunctionSpecifierNoreturn
	}
	isFunction := d.Type().Kind() == cc.Function
	if noReturn && isFunction && !d.IsStatic() {
		t.NoReturn[d.Name()] = true
	}
	attrs := d.Type().Attributes()
	renamed := init.Asm != nil && !d.IsRegister() || attrs != nil && attrs.Alias() != "" ||
		HasAttribute(d, "alias") || HasAttribute(d, "weakref") || HasAttribute(d, "ifunc")
	if renamed && (!isFunction || !u.InSystemHeader(d.NameTok())) { // the library picks among its versions so
		t.Renamed = append(t.Renamed, Definition{Unit: u, Decl: d})
	}
}

// Function returns the symbol of a function. It finds a static function even through an implicit declaration.
func (t *Table) Function(u *frontend.Unit, d *cc.Declarator) Symbol {
	own := Symbol{Name: d.Name(), Unit: u}
	if _, ok := t.Bodies[own]; ok {
		return own
	}
	if d.Linkage() == cc.None && !d.IsExtern() {
		return SymbolOf(u, d)
	}
	return Symbol{Name: d.Name()}
}

// Mentions reports whether the program may use one of these functions. A unit
// keeps only the system declarations that it refers to.
func (t *Table) Mentions(functions ...string) bool {
	return slices.ContainsFunc(functions, func(name string) bool {
		if _, asked := t.used[name]; !asked {
			t.used[name] = slices.ContainsFunc(t.units, func(u *frontend.Unit) bool { return len(u.AST.Scope.Nodes[name]) > 0 })
		}
		return t.used[name]
	})
}

// Position returns the place of a token.
func Position(u *frontend.Unit, tok cc.Token) m0.Pos { return m0.Pos(u.Position(tok)) }

// HasAttribute reports whether d has one of GNU C, under either spelling.
func HasAttribute(d *cc.Declarator, name string) bool {
	attrs := d.Type().Attributes()
	return attrs != nil && (attrs.IsAttrSet(name) || attrs.IsAttrSet("__"+name+"__"))
}
