package link

import (
	"slices"

	"modernc.org/cc/v4"

	"mpidl/frontend"
)

// noteWeakNames goes ahead of the definitions, since any declaration of a name
// makes it weak in its whole unit.
func (t *Table) noteWeakNames(u *frontend.Unit) {
	for _, name := range u.WeakByPragma() {
		t.weak[Symbol{Name: name, Unit: u}] = true
	}
	for tu := u.AST.TranslationUnit; tu != nil; tu = tu.TranslationUnit {
		switch ext := tu.ExternalDeclaration; {
		case ext == nil:
		case ext.FunctionDefinition != nil:
			t.noteWeak(u, ext.FunctionDefinition.Declarator, ext.FunctionDefinition.DeclarationSpecifiers)
		case ext.Declaration != nil:
			for list := ext.Declaration.InitDeclaratorList; list != nil; list = list.InitDeclaratorList {
				init := list.InitDeclarator
				t.noteWeak(u, init.Declarator, ext.Declaration.DeclarationSpecifiers, list.AttributeSpecifierList, init.AttributeSpecifierList)
			}
		}
	}
}

func (t *Table) noteWeak(u *frontend.Unit, d *cc.Declarator, around ...cc.Node) {
	if d != nil && (u.SaysWeak(d) || u.SaysWeak(around...) || isFunction(d) && HasAttribute(d, "weak")) {
		t.weak[Symbol{Name: d.Name(), Unit: u}] = true
	}
}

// IsWeak reports whether a name is weak in a unit: another unit's definition goes
// before its own, and without any its address is null.
func (t *Table) IsWeak(u *frontend.Unit, d *cc.Declarator) bool {
	return t.weak[Symbol{Name: d.Name(), Unit: u}] && !d.IsStatic()
}

// WeakNames returns, in order, the names that are weak in a unit.
func WeakNames(u *frontend.Unit) (names []string) {
	t := &Table{weak: map[Symbol]bool{}}
	t.noteWeakNames(u)
	for sym := range t.weak {
		names = append(names, sym.Name)
	}
	slices.Sort(names)
	return names
}

// Contested reports whether the order of linking decides between definitions of sym.
func (t *Table) Contested(sym Symbol) bool { return t.contested[sym] }

// define keeps the definition of an object that the linker would.
func (t *Table) define(def Definition) {
	sym := SymbolOf(def.Unit, def.Decl)
	switch old, again := t.Definitions[sym]; {
	case !again || old.Unit == def.Unit && old.Init == nil:
		t.Definitions[sym] = def
	case old.Unit == def.Unit:
	case t.strength(def) > t.strength(old):
		t.Definitions[sym], t.contested[sym] = def, false
	case t.strength(def) < t.strength(old):
	case def.Init != nil || old.Init != nil:
		t.contested[sym] = true
	case def.Decl.Type().Size() > old.Decl.Type().Size(): // common blocks merge into the largest
		t.Definitions[sym] = def
	}
}

// strength ranks a weak definition below a tentative one, and that below the rest.
func (t *Table) strength(def Definition) int {
	switch {
	case t.IsWeak(def.Unit, def.Decl):
		return 0
	case def.Init == nil:
		return 1
	}
	return 2
}
