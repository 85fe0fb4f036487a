package cpp

// A condition is an #if whose #endif is yet to come.
type condition struct {
	pos     Pos
	taken   bool // one of its groups has been read
	hasElse bool
	guard   Sym // X, while this may be an "#ifndef X" around the whole file
}

func (p *preprocessor) openCondition(word Token, opensFile bool) {
	in := p.in
	c := condition{pos: word.Pos}
	if opensFile && p.Text(word) == "ifndef" {
		ahead := *in
		c.guard = p.fromLine(&ahead).Sym
	}
	c.taken = p.holds(word)
	in.conditions = append(in.conditions, c)
	if !c.taken {
		p.skipGroups()
	}
}

// holds evaluates the rest of the directive that word names.
func (p *preprocessor) holds(word Token) bool {
	switch p.Text(word) {
	case "else":
		return true
	case "ifdef", "elifdef":
		return p.isDefined(p.macroName().Sym)
	case "ifndef", "elifndef":
		return !p.isDefined(p.macroName().Sym)
	}
	line := p.restOfLine(p.in)
	p.inCondition = true
	tokens := p.expandAll(line, word)
	p.inCondition = false
	result := p.evaluate(word, tokens)
	p.recycle(line)
	p.recycle(tokens)
	return result
}

func (p *preprocessor) isAlternative(name string) bool {
	return name == "else" || name == "elif" || p.dialect.Elifdef && (name == "elifdef" || name == "elifndef")
}

func (p *preprocessor) innermost(word Token) *condition {
	n := len(p.in.conditions)
	if n == 0 {
		p.fail(word.Pos, "#%s without #if", p.Text(word))
	}
	return &p.in.conditions[n-1]
}

// alternative notes an #else or #elif, and returns its condition.
func (p *preprocessor) alternative(word Token) *condition {
	c := p.innermost(word)
	if c.hasElse {
		p.fail(word.Pos, "#%s after #else", p.Text(word))
	}
	c.hasElse, c.guard = p.Text(word) == "else", 0
	return c
}

func (p *preprocessor) closeCondition(word Token) {
	in := p.in
	if guard := p.innermost(word).guard; guard != 0 {
		ahead := in.lexer
		ahead.skipLine()
		if ahead.skipLines(); ahead.done() {
			p.guards[in.File] = guard
		}
	}
	in.conditions = in.conditions[:len(in.conditions)-1]
	p.noteDirective(word)
}

// skipGroups passes text until the innermost condition has a group to read, or ends.
func (p *preprocessor) skipGroups() {
	in := p.in
	for nested := 0; ; {
		in.skipLine()
		if in.skipLines(); in.done() {
			return
		}
		if c := in.peek(0); c != '#' && c != '%' || p.scan(in, 0).Sym != '#' {
			continue
		}
		word := p.fromLine(in)
		switch name := p.Text(word); {
		case name == "if", name == "ifdef", name == "ifndef":
			nested++
		case name == "endif" && nested > 0:
			nested--
		case name == "endif":
			p.closeCondition(word)
			return
		case nested == 0 && p.isAlternative(name):
			if c := p.alternative(word); !c.taken && p.holds(word) {
				c.taken = true
				return
			}
		}
	}
}
