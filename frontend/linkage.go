package frontend

import (
	"slices"

	"modernc.org/cc/v4"

	"mpidl/frontend/internal/flat"
)

// WeakByPragma returns the names in the unit's #pragma weak lines.
func (u *Unit) WeakByPragma() []string { return u.text.Linkage.WeakNames }

// SaysWeak reports whether the attribute weak is written in these parts of a
// declaration. The parser's types lose it, as when it stands before "int *p".
func (u *Unit) SaysWeak(parts ...cc.Node) bool {
	if !u.text.Linkage.WeakAttribute {
		return false
	}
	const inAttribute = 2 // parentheses
	return slices.ContainsFunc(parts, func(part cc.Node) bool {
		depth, outside := 0, -1 // outside is the depth at which the current attribute began
		for _, tok := range cc.NodeTokens(part) {
			switch word := tok.SrcStr(); {
			case word == "__attribute__" || word == "__attribute":
				outside = depth
			case word == "(":
				depth++
			case word == ")":
				if depth--; depth == outside {
					outside = -1
				}
			case outside >= 0 && depth == outside+inAttribute && flat.IsWeak(word):
				return true
			}
		}
		return false
	})
}

// StartupSections returns where the unit puts something in a section, such as
// .init_array, that the loader runs before or after main.
func (u *Unit) StartupSections() (places []Position) {
	for _, pos := range u.text.Linkage.Startup {
		places = append(places, Position(u.output.Position(pos)))
	}
	return places
}

// HasTransparentUnion reports whether any union has the attribute transparent_union.
func (u *Unit) HasTransparentUnion() bool { return u.text.Linkage.Transparent }
