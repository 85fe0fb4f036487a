package cpp

import (
	"strconv"
	"strings"
)

// directive obeys the directive whose # has been read, and stops before the end
// of its line. opensFile says that nothing but comments came before it.
func (p *preprocessor) directive(hash Token, opensFile bool) {
	p.workAtUse = p.work
	in := p.in
	if in.reading == p.main {
		p.origin = p.Origin(hash.Pos)
	}
	word := p.fromLine(in)
	switch name := p.Text(word); {
	case word.Kind == end:
	case word.Kind == Number: // a line marker: # 12 "file" flags
		p.line(word, append([]Token{word}, p.restOfLine(in)...))
	case name == "define":
		sym, m := p.definition()
		p.macros[sym] = m
	case name == "disguise" && in.builtin:
		p.disguise()
	case name == "undef":
		p.macros[p.macroName().Sym] = nil
	case name == "if", name == "ifdef", name == "ifndef":
		p.openCondition(word, opensFile)
	case p.isAlternative(name):
		p.alternative(word).taken = true
		p.skipGroups()
	case name == "endif":
		p.closeCondition(word)
	case name == "include", name == "include_next", name == "import":
		p.include(word)
	case name == "line":
		p.line(word, p.expandAll(p.restOfLine(in), word))
	case name == "pragma":
		p.pragma(word, p.restOfLine(in))
	case name == "error":
		panic(p.Errorf(word.Pos, "pass the -D and -I flags that the file is compiled with",
			"#error %s", p.spell(p.restOfLine(in))))
	case name == "warning", name == "ident", name == "sccs", name == "assert", name == "unassert":
	default:
		p.fail(word.Pos, "invalid preprocessing directive #%s", name)
	}
	in.skipLine()
}

func (p *preprocessor) macroName() Token {
	t := p.fromLine(p.in)
	if t.Kind != Name || t.Sym == symDefined {
		p.fail(t.Pos, "expected the name of a macro")
	}
	return t
}

// line obeys #line.
func (p *preprocessor) line(word Token, operands []Token) {
	if len(operands) == 0 {
		p.fail(word.Pos, "expected a line number after #line")
	}
	number, err := strconv.ParseUint(p.Text(operands[0]), 10, 32)
	if err != nil {
		p.fail(operands[0].Pos, "'%s' is not a line number", p.Text(operands[0]))
	}
	file := p.Position(word.Pos).File
	if len(operands) > 1 {
		if operands[1].Kind != String {
			p.fail(operands[1].Pos, "expected a file name in quotes")
		}
		file = unquote(p.Text(operands[1]))
	}
	in := p.in
	physical, _ := in.lineColumn(in.at)
	in.renames = append(in.renames, rename{in.at, file, int(number) - physical - 1})
}

// unquote returns the value of a string literal that names a file.
func unquote(literal string) string {
	var value []byte
	for rest := contents(literal); rest != ""; {
		if rest[0] != '\\' {
			value, rest = append(value, rest[0]), rest[1:]
		} else if c, _, tail, err := strconv.UnquoteChar(rest, '"'); err == nil {
			value, rest = append(value, byte(c)), tail
		} else {
			rest = rest[1:]
		}
	}
	return string(value)
}

// contents returns what stands between the quotes of a string literal.
func contents(literal string) string {
	return literal[strings.IndexByte(literal, '"')+1 : len(literal)-1]
}

// pragma obeys the pragmas that belong to the preprocessor and emits the others.
func (p *preprocessor) pragma(at Token, words []Token) {
	if len(words) == 0 {
		return
	}
	switch name := p.Text(words[0]); name {
	case "once":
		p.once = append(p.once, p.in.File)
		return
	case "push_macro", "pop_macro":
		if len(words) >= 3 && words[2].Kind == String {
			p.saveOrRestore(p.Intern(contents(p.Text(words[2]))), name == "push_macro")
		}
		return
	case "omp", "acc":
		words = append(words[:1:1], p.expandAll(words[1:], at)...)
	}
	p.emit(Token{Kind: Pragma, Sym: p.Intern(p.spell(words)), Pos: at.Pos, Flags: at.Flags & System})
}

func (p *preprocessor) saveOrRestore(name Sym, save bool) {
	stack := p.saved[name]
	if save {
		p.saved[name] = append(stack, p.macros[name])
	} else if n := len(stack); n > 0 {
		p.macros[name], p.saved[name] = stack[n-1], stack[:n-1]
	}
}

// pragmaOperator obeys _Pragma("...").
func (p *preprocessor) pragmaOperator(at Token) {
	open, literal, closing := p.next(), p.next(), p.next()
	if open.Sym != '(' || literal.Kind != String || closing.Sym != ')' {
		p.fail(at.Pos, "_Pragma takes a string in parentheses")
	}
	text := strings.NewReplacer(`\"`, `"`, `\\`, `\`).Replace(contents(p.Text(literal)))
	p.spend(at, len(text))
	in := &input{lexer: lexer{text: text}, reading: &reading{}}
	words := p.restOfLine(in)
	for i := range words {
		words[i].Pos = at.Pos
	}
	p.pragma(at, words)
}
