package flat

import "mpidl/frontend/internal/cpp"

// The parser, the type checker and the analysis all recurse over the tree, so its
// depth is bounded before it is built.
const (
	maxBrackets = 1000
	maxChain    = 5000 // operators and statements on one path into the tree
)

// checkBrackets makes sure that brackets pair up, which the parser reports badly.
func (v *vocabulary) checkBrackets(tokens []cpp.Token) error {
	var open []cpp.Token
	for _, t := range tokens {
		n := len(open)
		switch depth := bracket(t); {
		case t.Kind == cpp.Stray || t.Kind == cpp.Punct && v.Text(t)[0] == '#':
			return v.stray(t)
		case depth > 0 && n == maxBrackets:
			return v.Errorf(t.Pos, "move the inner part into a function or a variable", "brackets pass the nesting limit of %d", maxBrackets)
		case depth > 0:
			open = append(open, t)
		case depth == 0:
		case n > 0 && t.Sym == closer(open[n-1]):
			open = open[:n-1]
		case n == 0 || open[n-1].Sym == '{':
			return v.Errorf(t.Pos, "", "syntax error: '%c' closes nothing", t.Sym)
		default:
			return v.unclosed(open[n-1])
		}
	}
	if n := len(open); n > 0 {
		return v.unclosed(open[n-1])
	}
	return nil
}

func closer(open cpp.Token) cpp.Sym {
	switch open.Sym {
	case '(':
		return ')'
	case '[':
		return ']'
	}
	return '}'
}

func (v *vocabulary) unclosed(t cpp.Token) error {
	return v.Errorf(t.Pos, "", "syntax error: expected '%c' to close this '%c'", closer(t), t.Sym)
}

func (v *vocabulary) stray(t cpp.Token) error {
	text := v.Text(t)
	for _, c := range text {
		if c == '"' || c == '\'' {
			return v.Errorf(t.Pos, "", "syntax error: missing terminating %c character", c)
		}
	}
	return v.Errorf(t.Pos, "", "syntax error: stray %q in the program", text[0])
}

// A level bounds from above how deep the tree is within one pair of brackets.
type level struct {
	outside    int // the depth at the opening bracket
	statements int // that are open: each "else if" and each label is one more
	operators  int // in the present expression
	choices    int // each ? whose : is yet to come
	loops      int // each do whose while is yet to come
}

func (l *level) depth() int { return l.outside + l.statements + l.operators }

// checkChains bounds the nesting that needs no brackets, as in a+b+c or else-if.
func (v *vocabulary) checkChains(tokens []cpp.Token) error {
	levels := []level{{}}
	for i, t := range tokens {
		l := &levels[len(levels)-1]
		switch depth := bracket(t); {
		case depth > 0:
			if t.Sym != '{' && v.class(at(tokens, i-1)) != opener {
				l.operators++ // a call, an index or a cast
			}
			levels = append(levels, level{outside: l.depth()})
		case depth < 0:
			levels = levels[:len(levels)-1]
			if next := at(tokens, i+1); t.Sym == '}' && (next.Kind != cpp.Punct || next.Sym == '{') {
				v.endStatement(&levels[len(levels)-1], next)
			}
		case t.Sym == ';':
			v.endStatement(l, at(tokens, i+1))
		default:
			v.deepen(l, t)
		}
		if l.depth() > maxChain {
			return v.Errorf(t.Pos, "split the expression or the chain of statements",
				"operators and statements pass the nesting limit of %d", maxChain)
		}
	}
	return nil
}

func (v *vocabulary) endStatement(l *level, next cpp.Token) {
	l.operators, l.choices = 0, 0
	switch word := v.Text(next); {
	case word == "while" && l.loops > 0:
		l.loops--
	case word != "else":
		l.statements = 0
	}
}

func (v *vocabulary) deepen(l *level, t cpp.Token) {
	switch {
	case t.Sym == ',':
		if l.choices == 0 {
			l.operators = 0
		}
	case t.Sym == ':' && l.choices > 0:
		l.choices--
	case t.Sym == ':':
		l.statements, l.operators = l.statements+1, 0
	case t.Sym == '?':
		l.choices, l.operators = l.choices+1, l.operators+1
	case t.Kind == cpp.Punct || v.class(t) == operator:
		l.operators++
	case v.class(t) == opener:
		if l.statements++; v.Text(t) == "do" {
			l.loops++
		}
	}
}
