package cpp

import "slices"

// A macro is a definition. Most of those in system headers are never used, so
// their text is parsed at the first use.
type macro struct {
	pos            Pos
	takesArguments bool
	unparsed       *reading // holds the text after the name, at pos; nil once parsed

	parameters int
	variadic   bool // the last parameter takes the remaining arguments
	body       []part

	compute func(use Token) string // the replacement of a built-in macro
	active  bool                   // its replacement is being read

	// A disguise stands in program text for the macro real, which may be nil.
	disguise bool
	real     *macro
}

// A part is a token, a parameter or a __VA_OPT__ group in the body of a macro.
type part struct {
	Token
	parameter int32 // an index, or one of the two constants below
	stringify bool  // # stands before it
	paste     bool  // ## stands before it
	group     []part
}

const (
	plainToken    = -1
	optionalGroup = -2
)

// lookup returns the macro that name stands for at this point, or nil.
func (p *preprocessor) lookup(name Sym) *macro {
	m := p.macros[name]
	if m != nil && m.disguise && p.inCondition {
		return m.real
	}
	return m
}

func (p *preprocessor) isDefined(name Sym) bool {
	m := p.macros[name]
	return m != nil && (!m.disguise || m.real != nil)
}

// definition reads the rest of a #define.
func (p *preprocessor) definition() (Sym, *macro) {
	name := p.macroName()
	in := p.in
	m := &macro{pos: in.pos(), takesArguments: in.peek(0) == '(', unparsed: in.reading}
	if !in.system {
		p.parse(m)
		p.defined = append(p.defined, name)
	}
	return name.Sym, m
}

func (p *preprocessor) disguise() {
	name, m := p.definition()
	m.disguise, m.real = true, p.macros[name]
	p.macros[name] = m
}

func (p *preprocessor) parse(m *macro) {
	r := m.unparsed
	m.unparsed = nil
	line := p.restOfLine(&input{lexer: lexer{text: r.text, at: int(m.pos - r.base), dialect: p.dialect}, reading: r})
	tokens := line
	var parameters map[Sym]int32
	if m.takesArguments {
		parameters, tokens = p.parseParameters(m, tokens[1:])
	}
	m.body = p.parseBody(m, parameters, tokens, m.variadic)
	p.recycle(line)
}

// parseParameters reads what follows the opening parenthesis of a definition.
func (p *preprocessor) parseParameters(m *macro, tokens []Token) (index map[Sym]int32, body []Token) {
	if len(tokens) > 0 && tokens[0].Sym == ')' {
		return nil, tokens[1:]
	}
	index = map[Sym]int32{}
	for len(tokens) >= 2 {
		name := tokens[0]
		if name.Sym == symEllipsis {
			name.Sym, m.variadic = symVaArgs, true
		} else if name.Kind != Name {
			break
		} else if tokens[1].Sym == symEllipsis && len(tokens) > 2 { // GNU C's "rest..."
			tokens, m.variadic = tokens[1:], true
		}
		index[name.Sym] = int32(m.parameters)
		m.parameters++
		if tokens[1].Sym == ')' {
			return index, tokens[2:]
		}
		if tokens[1].Sym != ',' || m.variadic {
			break
		}
		tokens = tokens[2:]
	}
	panic(p.Errorf(m.pos, "", "malformed list of macro parameters"))
}

func (p *preprocessor) parseBody(m *macro, parameters map[Sym]int32, tokens []Token, allowGroups bool) []part {
	body := make([]part, 0, len(tokens))
	next := part{}
	for i := 0; i < len(tokens); i++ {
		t := tokens[i]
		if t.Sym == symPaste {
			if len(body) == 0 || i == len(tokens)-1 {
				p.fail(t.Pos, "'##' cannot stand at either end of a macro")
			}
			next.paste = true
			continue
		}
		next.Token, next.parameter = t, plainToken
		if next.stringify = t.Sym == '#' && m.takesArguments; next.stringify && i+1 < len(tokens) {
			i++
		}
		if index, ok := parameters[tokens[i].Sym]; ok {
			next.parameter = index
		} else if tokens[i].Sym == symVaOpt && allowGroups {
			inside := p.groupAfter(tokens[i:])
			next.parameter, next.group = optionalGroup, p.parseBody(m, parameters, inside, false)
			i += len(inside) + len("()")
		} else if next.stringify {
			p.fail(t.Pos, "'#' is not followed by a macro parameter")
		}
		body, next = append(body, next), part{}
	}
	return slices.Clip(body)
}

// groupAfter returns what stands in the parentheses after tokens[0].
func (p *preprocessor) groupAfter(tokens []Token) []Token {
	depth := 0
	for i := 1; i < len(tokens) && tokens[1].Sym == '('; i++ {
		if depth += parenthesis(tokens[i]); depth == 0 {
			return tokens[2:i]
		}
	}
	panic(p.Errorf(tokens[0].Pos, "", "%s needs a group in parentheses", p.Text(tokens[0])))
}

// parenthesis returns the change that t makes to the depth of parentheses.
func parenthesis(t Token) int {
	switch t.Sym {
	case '(':
		return 1
	case ')':
		return -1
	}
	return 0
}
