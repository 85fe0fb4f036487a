package cpp

import (
	"path/filepath"
	"strconv"
)

// defineBuiltins defines the macros whose replacement is computed.
func (p *preprocessor) defineBuiltins() {
	quote := func(text string) string { return `"` + literalEscaper.Replace(text) + `"` }
	for name, compute := range map[string]func(Token) string{
		"__FILE__":          func(t Token) string { return quote(p.Position(t.Pos).File) },
		"__FILE_NAME__":     func(t Token) string { return quote(filepath.Base(p.Position(t.Pos).File)) },
		"__BASE_FILE__":     func(Token) string { return quote(p.main.path) },
		"__LINE__":          func(t Token) string { return strconv.Itoa(p.Position(t.Pos).Line) },
		"__INCLUDE_LEVEL__": func(Token) string { return strconv.Itoa(p.in.depth) },
		"__COUNTER__":       func(Token) string { p.counter++; return strconv.Itoa(p.counter - 1) },
		// The same input must give the same report, so the clock is not read.
		"__DATE__":           func(Token) string { return `"Jan  1 1970"` },
		"__TIME__":           func(Token) string { return `"00:00:00"` },
		"__TIMESTAMP__":      func(Token) string { return `"Thu Jan  1 00:00:00 1970"` },
		"__has_include":      p.hasInclude,
		"__has_include_next": p.hasInclude,
	} {
		p.defineComputed(name, compute)
	}
	for _, name := range p.cfg.Operators {
		p.defineComputed(name, p.hasFeature)
	}
}

func (p *preprocessor) defineComputed(name string, compute func(Token) string) {
	sym := p.Intern(name)
	p.macros[sym] = &macro{compute: compute}
}

// operand reads the parenthesised operand of the operator at, unexpanded.
func (p *preprocessor) operand(at Token) []Token {
	if !p.atParenthesis() {
		p.fail(at.Pos, "%s needs an operand in parentheses", p.Text(at))
	}
	u := use{macro: &macro{parameters: 1, variadic: true}, name: at}
	p.collect(&u)
	return u.written
}

func (p *preprocessor) hasInclude(at Token) string {
	_, ok := p.find(p.headerName(at, p.operand(at)), p.Text(at) == "__has_include_next")
	return digit(ok)
}

func (p *preprocessor) hasFeature(at Token) string {
	answer, err := p.cfg.Ask(p.Text(at), p.spell(p.operand(at)), at.Flags&System != 0)
	if err != nil {
		p.fail(at.Pos, "cannot evaluate %s: %v", p.Text(at), err)
	}
	return answer
}

// definedOperator evaluates "defined NAME" or "defined(NAME)".
func (p *preprocessor) definedOperator(at Token) Token {
	name := p.raw()
	closed := true
	if name.Sym == '(' {
		name = p.raw()
		closed = p.raw().Sym == ')'
	}
	if name.Kind != Name || !closed {
		p.fail(at.Pos, "'defined' needs the name of a macro")
	}
	return p.madeUp(digit(p.isDefined(name.Sym)), at)
}

func digit(b bool) string {
	if b {
		return "1"
	}
	return "0"
}
