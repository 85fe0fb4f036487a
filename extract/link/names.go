package link

import (
	"maps"
	"slices"

	"modernc.org/cc/v4"

	"mpidl/frontend"
)

// Names returns the external names that a unit defines, and in order those that it
// uses by a mere declaration.
func Names(unit *frontend.Unit) (defines map[string]bool, needs []string) {
	defines = map[string]bool{}
	used := map[string]bool{}
	eachDeclarator(unit.AST.Scope, func(name string, d *cc.Declarator, scope *cc.Scope) {
		switch {
		case !isLinked(d, scope):
		case IsDefinition(d):
			defines[name] = true
		case d.ReadCount() > 0 || d.WriteCount() > 0 || d.AddressTaken():
			used[name] = true
		}
	})
	return defines, slices.Sorted(maps.Keys(used))
}

// eachDeclarator visits those of a scope and of all the scopes in it.
func eachDeclarator(scope *cc.Scope, visit func(name string, d *cc.Declarator, scope *cc.Scope)) {
	for name, nodes := range scope.Nodes {
		for _, node := range nodes {
			if d, ok := node.(*cc.Declarator); ok {
				visit(name, d, scope)
			}
		}
	}
	for _, inner := range scope.Children {
		eachDeclarator(inner, visit)
	}
}

// Uses reports whether the program uses, by a mere declaration, a name that passes a test.
func (t *Table) Uses(test func(name string) bool) bool {
	return slices.ContainsFunc(t.units, func(u *frontend.Unit) bool {
		_, needs := Names(u)
		return slices.ContainsFunc(needs, test)
	})
}

func isFunction(d *cc.Declarator) bool { return d.Type() != nil && d.Type().Kind() == cc.Function }

func isLinked(d *cc.Declarator, scope *cc.Scope) bool {
	if d.IsTypename() || d.IsStatic() || d.IsParam() {
		return false
	}
	return scope.Parent == nil || d.IsExtern() || isFunction(d)
}

// IsDefinition reports whether d makes the compiler emit a function or an object.
func IsDefinition(d *cc.Declarator) bool {
	if isFunction(d) {
		return d.IsFuncDef() && (!d.IsInline() || d.IsExtern())
	}
	return !d.IsExtern() || d.HasInitializer()
}
