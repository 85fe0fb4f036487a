package flat

import (
	"strings"

	"mpidl/frontend/internal/cpp"
)

// respell rewrites the forms that gcc takes and the parser does not. Whatever it
// adds is marked as expanded, so it never counts as written in the file.
func (v *vocabulary) respell(tokens []cpp.Token) []cpp.Token {
	out := make([]cpp.Token, 0, len(tokens))
	for i := 0; i < len(tokens); i++ {
		t := tokens[i]
		switch {
		case v.class(t) == assertion && at(tokens, i+1).Sym == '(':
			// The compiler checks it, with a better grasp of constant expressions.
			if i = afterOperand(tokens, i); at(tokens, i+1).Sym == ';' {
				i++
			}
		case t.Sym == '[' && at(tokens, i+1).Sym == '[':
			end := closing(tokens, i)
			out = v.appendAttributes(out, tokens[i+2:end-1])
			i = end
		case t.Sym == '}' && lastCode(out).Sym == ':': // a label at the end of a block
			out = append(append(out, v.Scan(";", t)...), t)
		case t.Kind == cpp.String:
			end := i + 1
			for at(tokens, end).Kind == cpp.String {
				end++
			}
			out = append(out, v.respellStrings(tokens[i:end])...)
			i = end - 1
		default:
			out = v.appendWord(out, t)
		}
	}
	return out
}

// lastCode returns the last token that is no pragma.
func lastCode(tokens []cpp.Token) cpp.Token {
	i := len(tokens) - 1
	for at(tokens, i).Kind == cpp.Pragma {
		i--
	}
	return at(tokens, i)
}

// appendAttributes turns the inside of C23's [[...]] into GNU attributes. Of the
// standard ones, only noreturn bears on what a program does.
func (v *vocabulary) appendAttributes(out, list []cpp.Token) []cpp.Token {
	for i := 0; i < len(list); i++ {
		start := i
		for i < len(list) && list[i].Sym != ',' {
			i = closing(list, i) + 1
		}
		attribute := list[start:i]
		name := strings.Trim(v.Text(at(attribute, 0)), "_")
		if name == "gnu" && len(attribute) > len("::")+1 {
			attribute = attribute[len("::")+1:]
		} else if !strings.EqualFold(name, "noreturn") {
			continue
		}
		out = append(out, v.Scan("__attribute__((", attribute[0])...)
		out = append(append(out, attribute...), v.Scan("))", attribute[0])...)
	}
	return out
}
