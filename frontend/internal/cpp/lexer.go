package cpp

import "strings"

// A Dialect holds what differs between compilers and standards.
type Dialect struct {
	RawStrings      bool // R"(text)", in GNU C
	DigitSeparators bool // 1'000, in C23
	Elifdef         bool // #elifdef, in C23 and GNU C
	UnsignedChar    bool // the value of a character constant is never negative
	True            bool // true is a keyword, in C23
}

// A lexer cuts text, free of splices, into preprocessing tokens.
type lexer struct {
	text    string
	at      int
	dialect Dialect
	// openComment is 1 + the offset of a comment that never ends, once one is met.
	openComment int
}

var nameByte = func() (table [256]bool) {
	for c := range table {
		table[c] = c >= 0x80 || c == '_' || c == '$' || isDigit(byte(c)) || c|0x20 >= 'a' && c|0x20 <= 'z'
	}
	return table
}()

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

// peek returns the byte n places ahead; past the end, a newline.
func (l *lexer) peek(n int) byte {
	if l.at+n < len(l.text) {
		return l.text[l.at+n]
	}
	return '\n'
}

func (l *lexer) done() bool { return l.at >= len(l.text) }

// skipBlanks passes white space and comments up to the end of the line.
func (l *lexer) skipBlanks() {
	for !l.done() {
		switch l.text[l.at] {
		case ' ', '\t', '\r', '\f', '\v', 0:
			l.at++
		case '/':
			if !l.skipComment() {
				return
			}
		default:
			return
		}
	}
}

// skipLines passes white space and comments, and says whether a line ended.
func (l *lexer) skipLines() (newLine bool) {
	for l.skipBlanks(); !l.done() && l.text[l.at] == '\n'; l.skipBlanks() {
		l.at++
		newLine = true
	}
	return newLine
}

// skipComment passes the comment that the slash at hand starts, if it starts one.
func (l *lexer) skipComment() bool {
	switch l.peek(1) {
	case '/':
		l.skipToNewline()
	case '*':
		if n := strings.Index(l.text[l.at+2:], "*/"); n >= 0 {
			l.at += n + len("/**/")
		} else {
			l.openComment, l.at = l.at+1, len(l.text)
		}
	default:
		return false
	}
	return true
}

func (l *lexer) skipToNewline() {
	if n := strings.IndexByte(l.text[l.at:], '\n'); n >= 0 {
		l.at += n
	} else {
		l.at = len(l.text)
	}
}

// skipLine passes the rest of the line without making tokens of it.
func (l *lexer) skipLine() {
	for !l.done() {
		switch l.text[l.at] {
		case '\n':
			return
		case '"', '\'':
			l.quoted()
		case '/':
			if !l.skipComment() {
				l.at++
			}
		default:
			l.at++
		}
	}
}

// scan reads the token at hand. Digraphs get their usual spelling.
func (l *lexer) scan() (Kind, string) {
	start := l.at
	var kind Kind
	switch c := l.text[l.at]; {
	case isDigit(c) || c == '.' && isDigit(l.peek(1)):
		kind = l.number()
	case nameByte[c] || l.atUniversalName():
		kind = l.nameOrLiteral()
	case c == '"' || c == '\'':
		kind = l.quoted()
	default:
		return l.punctuator()
	}
	return kind, l.text[start:l.at]
}

func (l *lexer) atUniversalName() bool { return l.peek(0) == '\\' && l.peek(1)|0x20 == 'u' }

func (l *lexer) number() Kind {
	for l.at++; ; l.at++ {
		c, before := l.peek(0), l.text[l.at-1]|0x20
		exponent := (c == '+' || c == '-') && (before == 'e' || before == 'p')
		separator := c == '\'' && l.dialect.DigitSeparators && nameByte[l.peek(1)]
		if !nameByte[c] && c != '.' && !exponent && !separator {
			return Number
		}
	}
}

func (l *lexer) nameOrLiteral() Kind {
	start := l.at
	for nameByte[l.peek(0)] || l.atUniversalName() {
		l.at++
	}
	if quote := l.peek(0); quote == '"' || quote == '\'' {
		switch l.text[start:l.at] {
		case "L", "u", "U", "u8":
			return l.quoted()
		case "R", "LR", "uR", "UR", "u8R":
			if quote == '"' && l.dialect.RawStrings {
				return l.rawString()
			}
		}
	}
	return Name
}

// quoted reads a literal. As in gcc, a quote that is not closed takes the rest of
// its line and is an error only if it reaches the parser.
func (l *lexer) quoted() Kind {
	quote := l.text[l.at]
	for l.at++; l.peek(0) != '\n'; l.at++ {
		switch c := l.text[l.at]; {
		case c == '\\' && l.peek(1) != '\n':
			l.at++
		case c == quote && c == '"':
			l.at++
			return String
		case c == quote:
			l.at++
			return Char
		}
	}
	return Stray
}

func (l *lexer) rawString() Kind {
	const longestDelimiter = 16
	rest := l.text[l.at+1:]
	delimiter, _, ok := strings.Cut(rest[:min(len(rest), longestDelimiter+1)], "(")
	if !ok {
		return Name
	}
	closing := ")" + delimiter + `"`
	n := strings.Index(rest[len(delimiter):], closing)
	if n < 0 {
		l.at = len(l.text)
		return Stray
	}
	l.at += 1 + len(delimiter) + n + len(closing)
	return String
}

func (l *lexer) punctuator() (Kind, string) {
	rest := l.text[l.at:]
	switch rest[0] {
	case '(', ')', ',', ';', '{', '}', '[', ']', '?', '~':
		l.at++
		return Punct, rest[:1]
	}
	for n := min(4, len(rest)); n > 0; n-- {
		if text := punctuator(rest[:n]); text != "" {
			l.at += n
			return Punct, text
		}
	}
	l.at++
	return Stray, rest[:1]
}

// punctuator returns the usual spelling of text, or "" if it is no punctuator.
func punctuator(text string) string {
	switch text {
	case "...", "<<=", ">>=", "->", "++", "--", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||",
		"*=", "/=", "%=", "+=", "-=", "&=", "^=", "|=", "##",
		".", "&", "*", "+", "-", "!", "/", "%", "<", ">", "^", "|", ":", "=", "#":
		return text
	case "<:":
		return "["
	case ":>":
		return "]"
	case "<%":
		return "{"
	case "%>":
		return "}"
	case "%:":
		return "#"
	case "%:%:":
		return "##"
	}
	return ""
}

// token interns what scan returned.
func (s *Symbols) token(kind Kind, text string) Token {
	if kind == Punct && len(text) == 1 {
		return Token{Kind: kind, Sym: Sym(text[0])}
	}
	return Token{Kind: kind, Sym: s.Intern(text)}
}

// Scan returns the tokens of text, which has no directives, all placed at like.
func (s *Symbols) Scan(text string, like Token) []Token {
	var tokens []Token
	l := lexer{text: text}
	for l.skipLines(); !l.done(); l.skipLines() {
		t := s.token(l.scan())
		t.Pos, t.Flags = like.Pos, like.Flags&System|Expanded|Spaced
		tokens = append(tokens, t)
	}
	return tokens
}
