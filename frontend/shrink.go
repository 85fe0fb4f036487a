package frontend

import (
	"slices"
	"strings"

	"modernc.org/cc/v4"
)

// shrink takes out of a checked tree the syntax that its types and resolved names have
// made needless; see Parser.Lean.
func (u *Unit) shrink() {
	if u.text.Linkage.WeakAttribute { // SaysWeak reads that syntax
		return
	}
	u.shrinkScope(u.AST.Scope)
	for list := u.AST.TranslationUnit; list != nil; list = list.TranslationUnit {
		switch ext := list.ExternalDeclaration; {
		case ext == nil:
		case ext.FunctionDefinition != nil:
			shrinkFunction(ext.FunctionDefinition)
		default:
			shrinkDeclaration(ext.Declaration)
		}
	}
}

func shrinkFunction(def *cc.FunctionDefinition) {
	body := def.CompoundStatement
	def.DeclarationSpecifiers = nil
	body.BlockItemList = body.BlockItemList.BlockItemList // the first is cc's own, of __func__
	for items := body.BlockItemList; items != nil; items = items.BlockItemList {
		shrinkDeclaration(items.BlockItem.Declaration)
	}
}

// shrinkDeclaration keeps the specifiers that say more than the type does: the name
// from which a typedef is made, and _Noreturn.
func shrinkDeclaration(d *cc.Declaration) {
	if d == nil {
		return
	}
	for s := d.DeclarationSpecifiers; s != nil; s = s.DeclarationSpecifiers {
		if s.FunctionSpecifier != nil || s.StorageClassSpecifier != nil && s.StorageClassSpecifier.Case == cc.StorageClassSpecifierTypedef {
			return
		}
	}
	d.DeclarationSpecifiers = nil
}

// shrinkScope reports whether nothing is left in the scope, or in those below it.
func (u *Unit) shrinkScope(scope *cc.Scope) (empty bool) {
	for name, nodes := range scope.Nodes {
		// A local that hides a static name changes the linkage of an extern below it, and
		// one with a name of MPI is in the way of a macro.
		needed := scope.Parent == nil || slices.ContainsFunc(u.AST.Scope.Nodes[name], isStatic) || strings.HasPrefix(name, "MPI")
		for _, node := range nodes {
			switch n := node.(type) {
			case *cc.Declarator:
				shrinkDeclarator(n)
				needed = needed || n.IsExtern() || n.Type().Kind() == cc.Function
			case *cc.StructOrUnionSpecifier:
				n.StructDeclarationList, needed = nil, true
			case *cc.Parameter:
			default:
				needed = true
			}
		}
		if !needed {
			delete(scope.Nodes, name)
		}
	}
	if len(scope.Nodes) == 0 {
		scope.Nodes = nil
	}
	scope.Children = slices.Clone(slices.DeleteFunc(scope.Children, u.shrinkScope))
	return scope.Nodes == nil && len(scope.Children) == 0
}

func isStatic(n cc.Node) bool {
	d, ok := n.(*cc.Declarator)
	return ok && d.IsStatic()
}

// shrinkDeclarator leaves the name.
func shrinkDeclarator(d *cc.Declarator) {
	for d.DirectDeclarator != nil && d.DirectDeclarator.Case != cc.DirectDeclaratorIdent {
		if inner := d.DirectDeclarator.Declarator; inner != nil {
			d.DirectDeclarator = inner.DirectDeclarator
		} else {
			d.DirectDeclarator = d.DirectDeclarator.DirectDeclarator
		}
	}
	d.Pointer = nil
}
