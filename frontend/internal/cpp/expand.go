package cpp

// A context is tokens to be read before the rest of the file.
type context struct {
	tokens []Token
	next   int
	macro  *macro // whose replacement this is; nil for the input of expandAll, where reading stops
}

// raw returns the next token without expanding it.
func (p *preprocessor) raw() Token {
	for len(p.contexts) > 0 {
		c := &p.contexts[len(p.contexts)-1]
		if c.next < len(c.tokens) {
			t := c.tokens[c.next]
			c.next++
			if m := p.lookup(t.Sym); m != nil && m.active {
				t.Flags |= painted
			}
			return t
		}
		if c.macro == nil {
			return Token{}
		}
		p.closeContext()
	}
	p.workAtUse = p.work
	return p.fromFile()
}

// closeContext ends the replacement of the innermost macro.
func (p *preprocessor) closeContext() {
	c := p.contexts[len(p.contexts)-1]
	c.macro.active = false
	p.recycle(c.tokens)
	p.contexts = p.contexts[:len(p.contexts)-1]
}

// atParenthesis reports whether the next token is "(". It obeys no directive.
func (p *preprocessor) atParenthesis() bool {
	for len(p.contexts) > 0 {
		c := &p.contexts[len(p.contexts)-1]
		if c.next < len(c.tokens) || c.macro == nil {
			return c.next < len(c.tokens) && c.tokens[c.next].Sym == '('
		}
		p.closeContext()
	}
	ahead := p.in.lexer
	ahead.skipLines()
	return ahead.peek(0) == '('
}

// next returns the next token that is not the use of a macro.
func (p *preprocessor) next() Token {
	for space := Flags(0); ; {
		t := p.raw()
		t.Flags |= space
		if t.Kind != Name || t.Flags&painted != 0 {
			return t
		}
		if t.Sym == symDefined && p.inCondition {
			return p.definedOperator(t)
		}
		m := p.lookup(t.Sym)
		if m == nil || m.takesArguments && !p.atParenthesis() {
			return t
		}
		if m.compute != nil {
			return p.madeUp(m.compute(t), t)
		}
		p.expand(m, t)
		space = t.Flags & Spaced
	}
}

// expand puts the replacement of a macro before the rest of the input.
func (p *preprocessor) expand(m *macro, name Token) {
	if m.unparsed != nil {
		p.parse(m)
	}
	u := use{macro: m, name: name}
	if m.takesArguments {
		p.collect(&u)
	}
	tokens := p.substitute(&u, m.body, p.buffer())
	if len(tokens) > 0 {
		tokens[0].Flags &^= Spaced // it gets the name's
	}
	p.recycle(u.written)
	for _, a := range u.arguments {
		p.recycle(a.expanded)
	}
	p.spend(name, 1)
	m.active = true
	p.contexts = append(p.contexts, context{tokens: tokens, macro: m})
}

// expandAll expands tokens as if nothing followed them.
func (p *preprocessor) expandAll(tokens []Token, at Token) []Token {
	if p.depth++; p.depth > maxMacroDepth {
		p.fail(at.Pos, "macro expansion passes the nesting limit of %d", maxMacroDepth)
	}
	p.contexts = append(p.contexts, context{tokens: tokens})
	out := p.buffer()
	for t := p.next(); t.Kind != end; t = p.next() {
		out = append(out, t)
	}
	p.contexts = p.contexts[:len(p.contexts)-1]
	p.depth--
	return out
}

// spend counts work against the limits on macro expansion.
func (p *preprocessor) spend(at Token, tokens int) {
	const hint = "look for macros that multiply their arguments or one another"
	switch p.work += tokens; {
	case p.work-p.workAtUse > maxUseWork:
		panic(p.Errorf(at.Pos, hint, "macro expansion passes the limit of %d tokens for one use", maxUseWork))
	case p.work > maxTotalWork:
		panic(p.Errorf(at.Pos, hint, "macro expansion passes the limit of %d tokens for one file", maxTotalWork))
	}
}

// madeUp returns the one token that text spells, in the place of at.
func (p *preprocessor) madeUp(text string, at Token) Token {
	l := lexer{text: text, dialect: p.dialect}
	symbols := p.Len()
	t := p.token(l.scan())
	if !l.done() {
		p.fail(at.Pos, "'##' gives '%s', which is not one token", text)
	}
	p.spend(at, len(text)/bytesPerToken)
	if p.Len() > symbols { // a new spelling stays in memory
		if p.madeUpBytes += len(text) + bytesPerSymbol; p.madeUpBytes > maxMadeUpBytes {
			p.fail(at.Pos, "macro expansion passes the limit of %d MiB of text made by # and ##", maxMadeUpBytes>>20)
		}
	}
	t.Pos, t.Flags = at.Pos, at.Flags&(Spaced|System)|Expanded
	return t
}

// buffer returns an empty slice, with room left by an earlier use if there is one.
func (p *preprocessor) buffer() []Token {
	n := len(p.spare)
	if n == 0 {
		return make([]Token, 0, 16)
	}
	b := p.spare[n-1]
	p.spare = p.spare[:n-1]
	return b
}

// recycle takes a slice from buffer that nothing refers to any more.
func (p *preprocessor) recycle(b []Token) {
	if b != nil {
		p.spare = append(p.spare, b[:0])
	}
}
