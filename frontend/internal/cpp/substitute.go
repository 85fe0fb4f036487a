package cpp

import "strings"

// A use is a macro with its arguments.
type use struct {
	*macro
	name      Token
	written   []Token // the tokens of all arguments
	arguments []argument
	noRest    bool // the variable arguments are absent, not just empty
}

type argument struct {
	from, to int     // in written
	expanded []Token // nil until it is needed
}

// collect reads the arguments of u, from the opening parenthesis.
func (p *preprocessor) collect(u *use) {
	p.raw()
	u.written, u.arguments = p.buffer(), make([]argument, 0, max(1, u.parameters))
	from := 0
	for depth := 1; depth > 0; {
		t := p.raw()
		if t.Kind == end {
			p.fail(u.name.Pos, "unterminated argument list of macro '%s'", p.Text(u.name))
		}
		depth += parenthesis(t)
		inRest := u.variadic && len(u.arguments) == u.parameters-1
		if depth == 0 || depth == 1 && t.Sym == ',' && !inRest {
			u.arguments = append(u.arguments, argument{from: from, to: len(u.written)})
			from = len(u.written)
		} else {
			t.Flags |= Expanded
			u.written = append(u.written, t)
		}
		if len(u.written)+len(u.arguments) > maxUseWork {
			break
		}
	}
	p.spend(u.name, len(u.written)+len(u.arguments))
	switch given := len(u.arguments); {
	case given == 1 && len(u.written) == 0 && u.parameters <= 1:
		u.noRest = true
	case u.variadic && given == u.parameters-1:
		u.arguments, u.noRest = append(u.arguments, argument{}), true
	case given != u.parameters:
		p.fail(u.name.Pos, "macro '%s' takes %d arguments, but is given %d", p.Text(u.name), u.parameters, given)
	}
}

// substitute appends parts to out, with arguments in the place of parameters
// (C17 6.10.3.1 to 6.10.3.3).
func (p *preprocessor) substitute(u *use, parts []part, out []Token) []Token {
	p.spend(u.name, len(parts))
	operand := len(out) // where the left operand of a ## starts; it may be empty
	for i := range parts {
		this := &parts[i]
		start := len(out)
		out = p.appendPart(u, this, this.paste || i+1 < len(parts) && parts[i+1].paste, out)
		switch {
		case !this.paste:
			operand = start
			if len(out) > start {
				out[start].Flags = out[start].Flags&^Spaced | this.Flags&Spaced
			}
		case u.variadic && int(this.parameter) == u.parameters-1 && parts[i-1].Sym == ',' && !this.stringify:
			if u.noRest { // GNU C drops the comma of ", ## __VA_ARGS__"
				out = out[:start-1]
			}
		case operand < start && start < len(out):
			out[start-1] = p.madeUp(p.Text(out[start-1])+p.Text(out[start]), out[start-1])
			out = append(out[:start], out[start+1:]...)
		}
	}
	return out
}

// appendPart appends the tokens of one part. An operand of ## is not expanded.
func (p *preprocessor) appendPart(u *use, this *part, pasted bool, out []Token) []Token {
	start := len(out)
	switch {
	case this.parameter == plainToken:
		t := this.Token
		t.Pos, t.Flags = u.name.Pos, t.Flags&Spaced|u.name.Flags&System|Expanded
		return append(out, t)
	case this.parameter == optionalGroup:
		if len(p.expandedArgument(u, u.parameters-1)) > 0 {
			out = p.substitute(u, this.group, out)
		}
	case pasted || this.stringify:
		a := u.arguments[this.parameter]
		out = append(out, u.written[a.from:a.to]...)
		p.noteSpelt(out[start:])
	default:
		out = append(out, p.expandedArgument(u, int(this.parameter))...)
	}
	p.spend(u.name, len(out)-start)
	if this.stringify {
		return append(out[:start], p.stringify(out[start:], u.name))
	}
	return out
}

func (p *preprocessor) expandedArgument(u *use, i int) []Token {
	a := &u.arguments[i]
	if a.expanded == nil {
		a.expanded = p.expandAll(u.written[a.from:a.to], u.name)
		for i := range a.expanded {
			a.expanded[i].Flags |= passedOn
		}
	}
	return a.expanded
}

var literalEscaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`)

func (p *preprocessor) stringify(tokens []Token, at Token) Token {
	text := []byte{'"'}
	for i, t := range tokens {
		if i > 0 && t.Flags&Spaced != 0 {
			text = append(text, ' ')
		}
		spelling := p.Text(t)
		if t.Kind == String || t.Kind == Char || t.Kind == Stray && spelling != `\` {
			spelling = literalEscaper.Replace(spelling)
		}
		p.spend(at, len(spelling)/bytesPerToken)
		text = append(text, spelling...)
	}
	return p.madeUp(string(append(text, '"')), at)
}
