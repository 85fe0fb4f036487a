package link

import (
	"modernc.org/cc/v4"

	"mpidl/frontend"
)

// References are what the user's code in one unit does with the name of a library's function.
type References struct {
	Direct   []frontend.Mention // it is called
	Indirect []frontend.Mention // its address is taken
	Claimed  bool               // the user declares or defines the name too, if only for a member
}

// ReferencesTo returns those of each wanted name that a unit mentions. It leaves out a name
// that the user claims and no system header declares, such as a stand-in for a build without MPI.
func ReferencesTo(unit *frontend.Unit, wanted func(name string) bool) map[string]*References {
	all, mentions := map[string]*References{}, unit.Mentions(wanted)
	for _, m := range mentions {
		if all[m.Name] == nil {
			all[m.Name] = &References{}
		}
	}
	inLibrary, declares := map[string]bool{}, map[int]bool{}
	eachDeclarator(unit.AST.Scope, func(name string, d *cc.Declarator, scope *cc.Scope) {
		switch {
		case all[name] == nil || d.IsSynthetic():
		case !unit.InSystemHeader(d.NameTok()):
			declares[unit.Index(d.NameTok())] = true
		case scope.Parent == nil:
			inLibrary[name] = true
		}
	})
	eachMember(unit.AST, func(d *cc.Declarator) {
		if all[d.Name()] != nil {
			declares[unit.Index(d.NameTok())] = true
		}
	})
	for _, m := range mentions {
		switch r := all[m.Name]; {
		case m.Member || declares[m.Index]:
			r.Claimed = true
		case m.Called:
			r.Direct = append(r.Direct, m)
		default:
			r.Indirect = append(r.Indirect, m)
		}
	}
	for _, define := range unit.Defines {
		if r := all[define.Name]; r != nil {
			r.Claimed = true
		}
	}
	for name, r := range all {
		if r.Claimed && !inLibrary[name] {
			delete(all, name)
		}
	}
	return all
}

// eachMember visits the declarators in structs and unions, which are in no scope.
func eachMember(tree *cc.AST, visit func(*cc.Declarator)) {
	each := func(count int, field func(int) *cc.Field) {
		for i := range count {
			if f := field(i); f != nil && f.Declarator() != nil {
				visit(f.Declarator())
			}
		}
	}
	for t := range tree.Structs {
		each(t.NumFields(), t.FieldByIndex)
	}
	for t := range tree.Unions {
		each(t.NumFields(), t.FieldByIndex)
	}
}
