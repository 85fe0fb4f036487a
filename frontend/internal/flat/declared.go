package flat

import "mpidl/frontend/internal/cpp"

// declaredNames calls declare with each name that an external declaration gives
// file scope: its declarators, tags and enumerators, and perhaps a few more.
func (v *vocabulary) declaredNames(tokens []cpp.Token, declare func(cpp.Token)) {
	typed := false // the type has been seen, so the next identifier is no typedef name
	named := false // the declarator has its name, so a parenthesis starts parameters
	for i := 0; i < len(tokens); i++ {
		t := tokens[i]
		switch class := v.class(t); {
		case class == aggregate || class == enumeration:
			i, typed = v.declaredTags(tokens, i, declare), true
		case class == annotation:
			i = afterOperand(tokens, i)
		case class == assertion:
			declare(t) // which nothing else names
			return
		case class == typeOf, v.Text(t) == "_Atomic" && at(tokens, i+1).Sym == '(':
			i, typed = afterOperand(tokens, i), true
		case class == basicType:
			typed = true
		case v.isIdentifier(t) && typed:
			declare(t)
			named = true
		case v.isIdentifier(t):
			if typed = true; at(tokens, i+1).Sym == '(' && at(tokens, i+2).Sym != '*' {
				declare(t) // perhaps a function that returns an implicit int
			}
		case t.Sym == ',':
			named = false
		case t.Sym != '(' || named:
			i = closing(tokens, i)
		}
	}
}

// declaredTags reads the struct, union or enum at tokens[i], and returns its last
// index. It counts as declaring its own tag only if it has a body or stands alone.
func (v *vocabulary) declaredTags(tokens []cpp.Token, i int, declare func(cpp.Token)) int {
	isEnum := v.class(tokens[i]) == enumeration
	for v.class(at(tokens, i+1)) == annotation {
		i = afterOperand(tokens, i+1)
	}
	if tag := at(tokens, i+1); v.isIdentifier(tag) {
		i++
		if next := at(tokens, i+1).Sym; next == '{' || next == ';' {
			declare(tag)
		}
	}
	if at(tokens, i+1).Sym != '{' {
		return i
	}
	end := closing(tokens, i+1)
	for i += 2; i < end; i++ {
		switch t, before := tokens[i], tokens[i-1]; {
		case v.class(t) == aggregate || v.class(t) == enumeration:
			i = v.declaredTags(tokens, i, declare)
		case isEnum && v.isIdentifier(t) && (before.Sym == '{' || before.Sym == ',' || before.Kind == cpp.Pragma):
			declare(t)
		}
	}
	return end
}
