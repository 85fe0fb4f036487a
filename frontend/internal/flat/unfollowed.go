package flat

import (
	"slices"
	"strings"

	"mpidl/frontend/internal/cpp"
)

var (
	unfollowedAttributes = []string{"mode", "scalar_storage_order", "ms_struct"}
	unfollowedOptions    = []string{"wrapv", "strict-overflow", "short-enums", "pack-struct", "fast", "math"}
)

// findUnfollowed returns the first attribute or pragma that changes sizes, layout,
// names or arithmetic in a way that the parser ignores, and a description of it.
func (v *vocabulary) findUnfollowed(tokens []cpp.Token, opts Options) (where cpp.Pos, what string) {
	namesOption := func(t cpp.Token) bool {
		return slices.ContainsFunc(unfollowedOptions, func(option string) bool { return strings.Contains(v.Text(t), option) })
	}
	inTypedef, braces := false, 0
	for i, t := range tokens {
		inTypedef = inTypedef && t.Sym != ';' && t.Sym != '{' || v.class(t) == local && v.Text(t) == "typedef"
		switch t.Sym {
		case '{':
			braces++
		case '}':
			braces--
		}
		if t.Kind == cpp.Pragma {
			first, rest, _ := strings.Cut(v.Text(t), " ")
			if slices.Contains(unfollowedAttributes, first) || strings.HasPrefix(rest, "optimize") && namesOption(t) {
				return t.Pos, "this pragma"
			}
			if first == "redefine_extname" || first == "weak" && strings.Contains(rest, "=") {
				return t.Pos, "this pragma"
			}
			if opts.Pack > 0 && isPack(v.Text(t)) {
				return t.Pos, "this pragma together with -fpack-struct"
			}
		}
		if opts.Pack > 0 && t.Sym == ':' && v.class(at(tokens, i-1)) == basicType {
			return t.Pos, "this unnamed bit-field together with -fpack-struct"
		}
		if v.class(t) != annotation || strings.Contains(v.Text(t), "asm") {
			continue
		}
		attribute := tokens[i : afterOperand(tokens, i)+1]
		for j, word := range attribute {
			switch name := v.attributeName(word); {
			case slices.Contains(unfollowedAttributes, name), name == "optimize" && slices.ContainsFunc(attribute, namesOption):
				return word.Pos, "the attribute " + name
			case name == "aligned" && at(attribute, j+1).Sym != '(':
				return word.Pos, "the attribute aligned without a number"
			case IsWeak(name) && braces > 0:
				return word.Pos, "the attribute weak inside a function"
			case name == "vector_size" && !inTypedef:
				return word.Pos, "the attribute vector_size outside a typedef"
			case opts.Pack > 0 && (name == "aligned" || name == "Alignas"):
				return word.Pos, "this alignment together with -fpack-struct"
			}
		}
	}
	return 0, ""
}
