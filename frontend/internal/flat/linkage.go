package flat

import (
	"regexp"
	"strings"

	"mpidl/frontend/internal/cpp"
)

// Linkage is what a text tells the linker in ways that the parser loses.
type Linkage struct {
	WeakAttribute bool      // some declaration has one
	Transparent   bool      // some union is passed as its members are
	WeakNames     []string  // by #pragma weak
	Startup       []cpp.Pos // where a section is named that runs before or after main
}

var startupSection = regexp.MustCompile(`(^|[\s"]|\\t)\.((preinit|init|fini)_array|ctors|dtors|init|fini)\b|__mod_(init|term)_func`)

func (v *vocabulary) findLinkage(tokens []cpp.Token) (l Linkage) {
	for i, t := range tokens {
		var text strings.Builder // that may name a section
		switch {
		case t.Kind == cpp.Pragma:
			if words := strings.Fields(v.Text(t)); len(words) > 1 && words[0] == "weak" {
				l.WeakNames = append(l.WeakNames, words[1])
			} else if strings.Contains(v.Text(t), "section") {
				text.WriteString(v.Text(t))
			}
		case v.class(t) == annotation:
			namesSection := strings.Contains(v.Text(t), "asm")
			for _, word := range tokens[i : afterOperand(tokens, i)+1] {
				l.WeakAttribute = l.WeakAttribute || IsWeak(v.Text(word))
				l.Transparent = l.Transparent || v.attributeName(word) == "transparent_union"
				namesSection = namesSection || v.attributeName(word) == "section"
				if literal, ok := strings.CutPrefix(v.Text(word), `"`); ok && namesSection {
					text.WriteString(strings.TrimSuffix(literal, `"`))
				}
			}
		}
		if text.Len() > 0 && startupSection.MatchString(text.String()) {
			l.Startup = append(l.Startup, t.Pos)
		}
	}
	return l
}

// IsWeak reports whether word is the name of an attribute that makes a symbol weak.
func IsWeak(word string) bool {
	word = strings.Trim(word, "_")
	return word == "weak" || word == "weak_import"
}
