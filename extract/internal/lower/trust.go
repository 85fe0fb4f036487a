package lower

import (
	"path"
	"slices"

	"modernc.org/cc/v4"

	"mpidl/extract/internal/ctype"
	"mpidl/extract/internal/libc"
	"mpidl/extract/link"
	"mpidl/extract/m0"
	"mpidl/frontend"
)

// vouchedFor reports whether a call of d rests on the user's word that it makes no
// MPI call, and notes that in the program. A wide pattern such as '*' leaves the C
// library its models.
func (b *builder) vouchedFor(d *cc.Declarator) bool {
	name := d.Name()
	named := slices.ContainsFunc(b.assumeLocal, func(pattern string) bool {
		ok, _ := path.Match(pattern, name) // a bad pattern matches nothing, which is safe
		return ok
	})
	if !named || link.HasAttribute(d, "const") || link.HasAttribute(d, "pure") || link.InLibc(b.Unit, d) && !libc.JumpsAway(name) {
		return false
	}
	if !slices.ContainsFunc(b.Prog.Trusted, func(f m0.Trusted) bool { return f.Name == name }) {
		b.Prog.Trusted = append(b.Prog.Trusted, b.trusted(d))
	}
	return true
}

func (b *builder) trusted(d *cc.Declarator) m0.Trusted {
	f := m0.Trusted{Name: d.Name(), Call: b.Pos, Declared: link.Position(b.Unit, d.NameTok())}
	if f.MPIType = b.mpiTypeIn(d.Type(), map[string]bool{}); f.MPIType == "" {
		f.MPIType, f.InHeader = b.Unit.MPITypeBeside(d.NameTok()), true
	}
	return f
}

// mpiTypeIn returns a type of MPI that t is made from, or "".
func (b *builder) mpiTypeIn(t cc.Type, seen map[string]bool) string {
	var parts []cc.Type
	for name := t.Typedef(); name != nil; name = b.aliases[name] {
		if frontend.IsMPIType(name.Name()) {
			return name.Name()
		}
	}
	switch t := t.(type) {
	case *cc.FunctionType:
		for _, p := range ctype.Parameters(t) {
			parts = append(parts, p.Type())
		}
		parts = append(parts, t.Result())
	case interface{ Elem() cc.Type }:
		parts = append(parts, t.Elem())
	case ctype.Record:
		tag := t.Tag()
		if name := tag.SrcStr(); name != "" && seen[name] { // only a tag can lead back to itself
			return ""
		}
		seen[tag.SrcStr()] = true
		for i := range t.NumFields() {
			parts = append(parts, t.FieldByIndex(i).Type())
		}
	}
	for _, part := range parts {
		if name := b.mpiTypeIn(part, seen); name != "" {
			return name
		}
	}
	return ""
}

func (l *linker) noteAliases(u *frontend.Unit) {
	for tu := u.AST.TranslationUnit; tu != nil; tu = tu.TranslationUnit {
		if ext := tu.ExternalDeclaration; ext != nil && ext.Declaration != nil {
			for list := ext.Declaration.InitDeclaratorList; list != nil; list = list.InitDeclaratorList {
				l.noteAlias(list.InitDeclarator.Declarator, ext.Declaration.DeclarationSpecifiers)
			}
		}
	}
}

// noteAlias remembers the type name from which d makes another, as cc keeps only the last.
func (l *linker) noteAlias(d *cc.Declarator, specs *cc.DeclarationSpecifiers) {
	for ; specs != nil && d != nil && d.IsTypename(); specs = specs.DeclarationSpecifiers {
		if t := specs.TypeSpecifier; t != nil && t.Case == cc.TypeSpecifierTypeName {
			for _, n := range t.LexicalScope().Nodes[t.Token.SrcStr()] {
				if original, ok := n.(*cc.Declarator); ok && original.Name() != d.Name() && l.aliases[d] == nil {
					l.aliases[d] = original
				}
			}
		}
	}
}
