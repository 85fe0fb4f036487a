package cpp

// An input is an open file.
type input struct {
	lexer
	*reading
	outer      *input
	depth      int
	dir        int // its index in Config.Dirs, or notSearched
	builtin    bool
	firstToken int // the length of the output when it was opened
	conditions []condition
}

const notSearched = -1

func (p *preprocessor) newReading(source Source, system bool) *reading {
	r := &reading{File: source.File, path: source.Path, base: p.nextPos, system: system, origin: p.origin}
	p.readings = append(p.readings, r)
	p.nextPos += Pos(len(source.text) + 1)
	return r
}

func (p *preprocessor) enter(r *reading, dir int) {
	in := &input{lexer: lexer{text: r.text, dialect: p.dialect}, reading: r, outer: p.in, dir: dir, firstToken: len(p.Tokens)}
	if p.in != nil {
		in.depth = p.in.depth + 1
	}
	p.in = in
}

func (p *preprocessor) enterBuiltin(source Source) {
	p.enter(p.newReading(source, true), notSearched)
	p.in.builtin, p.in.library = true, true
}

// leave closes the innermost file, which has been read to its end.
func (p *preprocessor) leave() {
	in := p.in
	if in.openComment != 0 {
		p.fail(in.base+Pos(in.openComment-1), "unterminated comment")
	}
	if n := len(in.conditions); n > 0 {
		panic(p.Errorf(in.conditions[n-1].pos, "add the #endif", "unterminated #if"))
	}
	p.in = in.outer
	if in.builtin || in.reading == p.main || p.cfg.AfterHeader == nil {
		return
	}
	if text := p.cfg.AfterHeader(&Header{Path: in.path, p: p, in: in}); text != "" {
		p.enterBuiltin(Text("<built-in>", text))
	}
}

func (in *input) pos() Pos { return in.base + Pos(in.at) }

// scan reads the token at hand. from is where the white space before it began.
func (p *preprocessor) scan(in *input, from int) Token {
	start := in.at
	t := p.token(in.scan())
	t.Pos = in.base + Pos(start)
	if start > from {
		t.Flags |= Spaced
	}
	if in.system {
		t.Flags |= System
	}
	return t
}

// fromFile returns the next token of program text, obeying directives on the way.
func (p *preprocessor) fromFile() Token {
	for {
		in := p.in
		from := in.at
		startsLine := in.skipLines() || from == 0
		if in.done() {
			return Token{Pos: in.pos()}
		}
		t := p.scan(in, from)
		if t.Sym != '#' || !startsLine {
			return t
		}
		p.directive(t, from == 0)
	}
}

// fromLine returns the next token of a directive.
func (p *preprocessor) fromLine(in *input) Token {
	from := in.at
	if in.skipBlanks(); in.peek(0) == '\n' {
		return Token{Pos: in.pos()}
	}
	return p.scan(in, from)
}

// restOfLine returns the remaining tokens of a directive.
func (p *preprocessor) restOfLine(in *input) []Token {
	tokens := p.buffer()
	for t := p.fromLine(in); t.Kind != end; t = p.fromLine(in) {
		if len(tokens) == maxUseWork {
			panic(p.Errorf(t.Pos, "split it", "the directive passes the limit of %d tokens", maxUseWork))
		}
		tokens = append(tokens, t)
	}
	return tokens
}
