package frontend

import (
	"slices"
	"strings"

	"mpidl/frontend/internal/cpp"
)

// cc reads the qualifiers after a '*' until it meets one of these marks, a
// constant, or a name that is none of these keywords.
var (
	qualifierListEnds = strings.Fields(": ( ) , [ ] ! & && * + ++ - -- ~")
	skippedKeywords   = strings.Fields(`auto break case char const continue default do double else enum extern
		float for goto if inline int long register restrict return short signed struct switch typedef union
		unsigned void volatile while _Atomic _Bool _Complex _Noreturn _Thread_local`)
)

// danglingPointer refuses a text such as "int *;", in which nothing ends the
// qualifiers of the last '*'. That is never C, and cc would read on for ever.
func (u *Unit) danglingPointer() *Error {
	tokens := u.text.Tokens
	for i, token := range slices.Backward(tokens) {
		text := u.output.Text(token)
		switch {
		case text == "*" || text == "^":
			if i == len(tokens)-1 {
				return u.reword(i, "unexpected EOF")
			}
			return u.reword(i+1, "unexpected token")
		case token.Kind == cpp.Punct && !slices.Contains(qualifierListEnds, text):
		case token.Kind == cpp.Name && slices.Contains(skippedKeywords, text):
		default:
			return nil
		}
	}
	return nil
}
