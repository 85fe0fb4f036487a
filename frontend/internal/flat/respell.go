package flat

import (
	"strings"

	"mpidl/frontend/internal/cpp"
)

// A respeller rewrites the forms that gcc takes and the parser does not. Whatever
// it adds is marked as expanded, so it never counts as written in the file.
type respeller struct {
	*vocabulary
	rest []cpp.Token
	out  []cpp.Token
	open []group
}

// A group is a bracket that is open.
type group struct {
	opener  cpp.Sym
	members bool   // it holds the members of a struct or union
	after   string // what to add after its closing bracket
}

func (v *vocabulary) respell(tokens []cpp.Token) []cpp.Token {
	r := &respeller{vocabulary: v, rest: tokens, out: make([]cpp.Token, 0, len(tokens))}
	for len(r.rest) > 0 {
		taken := 0
		switch r.rest[0].Kind {
		case cpp.Name:
			taken = r.keyword()
		case cpp.Punct:
			taken = r.punctuator()
		case cpp.String:
			for at(r.rest, taken).Kind == cpp.String {
				taken++
			}
			r.out = append(r.out, v.joinStrings(r.rest[:taken]))
		}
		if taken == 0 {
			r.out, taken = v.appendWord(r.out, r.rest[0]), 1
		}
		r.rest = r.rest[taken:]
	}
	return r.out
}

func (r *respeller) add(text string) { r.out = append(r.out, r.Scan(text, r.rest[0])...) }

// keyword rewrites what starts with a name, and returns how many tokens that
// took: none if the name can stay.
func (r *respeller) keyword() (taken int) {
	t, before, next := r.rest[0], at(r.out, len(r.out)-1), at(r.rest, 1)
	switch class := r.class(t); {
	case class == ordinary:
	case class == assertion && next.Sym == '(':
		// The compiler checks it, with a better grasp of constant expressions.
		if taken = afterOperand(r.rest, 0) + 1; at(r.rest, taken).Sym == ';' {
			taken++
		}
	case class == typeOf && next.Sym == '(' && at(r.rest, 2).Kind == cpp.Name:
		// A declaration can have typeof(expression) only. This serves for both.
		r.add("__typeof__(*(")
		r.out = append(r.out, t, next)
		r.open = append(r.open, group{opener: '(', after: "*)0)"})
		return 2
	case class == annotation && r.class(before) == enumeration:
		return afterOperand(r.rest, 0) + 1
	case class == local && r.inAsmQualifiers(): // asm inline
		return 1
	case class == basicType && (r.Text(before) == "_Complex" || r.Text(next) == "_Complex"):
		if standard, ok := standardFloats[r.Text(t)]; ok {
			r.add(standard)
			return 1
		}
	case r.Text(t) == "__auto_type" && !strings.Contains(";{}", r.Text(before)) && at(r.rest, 2).Sym == '=':
		r.deduceType()
		return 1
	}
	return taken
}

// standardFloats gives each _FloatN a standard type of its size, which has a complex form.
var standardFloats = map[string]string{
	"_Float32": "float", "_Float32x": "double", "_Float64": "double", "_Float64x": "long double", "_Float128": "long double",
}

func (r *respeller) inAsmQualifiers() bool {
	i := len(r.out) - 1
	if r.class(at(r.out, i)) == modifier {
		i--
	}
	return r.class(at(r.out, i)) == annotation
}

// deduceType spells out __auto_type, which the parser knows only where a statement
// starts:
//
//	const __auto_type x = e;  =>  const __typeof__((void)0, e) x = e;
func (r *respeller) deduceType() {
	const longest = 1000 // so that nested copies cannot blow up
	value := r.rest[3:min(len(r.rest), longest)]
	end := 0
	for end < len(value) && value[end].Sym != ';' && bracket(value[end]) >= 0 {
		end = closing(value, end) + 1
	}
	if at(value, end).Sym != ';' {
		r.out = append(r.out, r.rest[0])
		return
	}
	r.add("__typeof__((void)0,")
	for _, t := range value[:end] {
		t.Flags |= cpp.Expanded
		r.out = append(r.out, t)
	}
	r.add(")")
}

// punctuator is like keyword, for what starts with a punctuator.
func (r *respeller) punctuator() (taken int) {
	t, before, next := r.rest[0], lastCode(r.out), at(r.rest, 1)
	var within group
	if n := len(r.open); n > 0 {
		within = r.open[n-1]
	}
	switch {
	case t.Sym == '[' && next.Sym == '[':
		end := closing(r.rest, 0)
		if r.class(before) != enumeration {
			r.out = r.appendAttributes(r.out, r.rest[2:end-1])
		}
		return end + 1
	case t.Sym == ';' && within.members && (before.Sym == ';' || before.Sym == '{'): // it would count as a member
		return 1
	case t.Sym == '*' && before.Sym == '[' && next.Sym == ']': // int a[*]
		return 1
	case t.Sym == '}' && before.Sym == ':': // a label at the end of a block
		r.add(";")
	}
	switch depth := bracket(t); {
	case depth > 0:
		g := group{opener: t.Sym, members: t.Sym == '{' && r.afterAggregate()}
		if t.Sym == '[' && within.opener == '{' && (before.Sym == '{' || before.Sym == ',') && r.lacksEquals() {
			g.after = "="
		}
		r.open = append(r.open, g)
	case depth < 0:
		r.open, r.out = r.open[:len(r.open)-1], append(r.out, t)
		r.add(within.after)
		return 1
	}
	return 0
}

// lacksEquals recognises the old designator "[1] value".
func (r *respeller) lacksEquals() bool {
	next := at(r.rest, closing(r.rest, 0)+1).Sym
	return next != '=' && next != '[' && next != '.'
}

// afterAggregate reports whether the output ends in "struct" or "struct tag".
func (r *respeller) afterAggregate() bool {
	n := len(r.out)
	return r.class(at(r.out, n-1)) == aggregate || r.isIdentifier(at(r.out, n-1)) && r.class(at(r.out, n-2)) == aggregate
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
