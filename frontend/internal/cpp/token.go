package cpp

import "slices"

// A Token is a preprocessing token. It holds no pointer, so the collector never
// looks at the tokens of a translation unit.
type Token struct {
	Sym   Sym
	Pos   Pos // for a token from a macro's body, that of the macro's use
	Kind  Kind
	Flags Flags
}

// A Kind is a class of tokens.
type Kind uint8

// The kinds of tokens.
const (
	end Kind = iota // of a directive, a file or a macro argument
	Name
	Number
	Char
	String
	Punct
	Stray  // no token of C: an @, say, or a quote that is not closed
	Pragma // a whole #pragma or _Pragma, spelled without that word
)

// Flags say where a token came from.
type Flags uint8

// The flags of a token.
const (
	Spaced   Flags = 1 << iota // white space stands before it
	Expanded                   // it comes from the body or an argument of a macro
	System                     // its place is in a system header
	Abridged                   // it opens a list whose content a later step has dropped
	painted                    // it names a macro but is never to be expanded (C17 6.10.3.4)
	passedOn                   // it was in an argument whose macros have been expanded
)

// A Sym is an interned spelling. That of a one-character punctuator is the
// character itself.
type Sym uint32

// Spellings that the preprocessor looks for, in the order of knownSpellings.
const (
	symPaste Sym = 128 + iota
	symEllipsis
	symDefined
	symVaArgs
	symVaOpt
	symPragma
)

var knownSpellings = []string{"##", "...", "defined", "__VA_ARGS__", "__VA_OPT__", "_Pragma"}

// Symbols interns spellings.
type Symbols struct {
	index  map[string]Sym
	texts  []string
	macros []*macro
}

func newSymbols() *Symbols {
	const typical = 6000
	s := &Symbols{
		index:  make(map[string]Sym, typical),
		texts:  make([]string, 0, typical),
		macros: make([]*macro, 0, typical),
	}
	for c := range rune(128) {
		s.texts = append(s.texts, string(c))
		s.macros = append(s.macros, nil)
	}
	for _, text := range knownSpellings {
		s.Intern(text)
	}
	return s
}

// Intern returns the symbol of a spelling other than a one-character punctuator.
func (s *Symbols) Intern(text string) Sym {
	sym, ok := s.index[text]
	if !ok {
		sym = Sym(len(s.texts))
		s.index[text] = sym
		s.texts = append(s.texts, text)
		s.macros = append(s.macros, nil)
	}
	return sym
}

// Text returns a token's spelling.
func (s *Symbols) Text(t Token) string { return s.texts[t.Sym] }

// Len returns a number above every symbol so far.
func (s *Symbols) Len() int { return len(s.texts) }

// Retain forgets all macros, and every spelling but those of tokens, which it
// numbers anew. Nothing can be interned afterwards.
func (s *Symbols) Retain(tokens []Token) {
	texts := slices.Clone(s.texts[:symPaste])
	renumbered := make([]Sym, len(s.texts))
	for i, t := range tokens {
		if t.Sym < symPaste {
			continue
		}
		if renumbered[t.Sym] == 0 {
			renumbered[t.Sym] = Sym(len(texts))
			texts = append(texts, s.texts[t.Sym])
		}
		tokens[i].Sym = renumbered[t.Sym]
	}
	*s = Symbols{texts: texts}
}

// spell joins tokens, with one space wherever white space parted them.
func (s *Symbols) spell(tokens []Token) string {
	var text []byte
	for i, t := range tokens {
		if i > 0 && t.Flags&Spaced != 0 {
			text = append(text, ' ')
		}
		text = append(text, s.Text(t)...)
	}
	return string(text)
}
