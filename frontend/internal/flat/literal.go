package flat

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"mpidl/frontend/internal/cpp"
)

// appendWord appends t in a spelling that the parser knows.
func (v *vocabulary) appendWord(out []cpp.Token, t cpp.Token) []cpp.Token {
	switch text := v.Text(t); {
	case t.Kind == cpp.Name && !isPlain(text):
		t = v.respelled(t, identifier(text))
	case t.Kind == cpp.Number && strings.Contains(text, "'"):
		t = v.respelled(t, strings.ReplaceAll(text, "'", ""))
	case t.Kind == cpp.Char && text[0]|0x20 == 'u':
		prefix, inside, _ := strings.Cut(text, "'")
		c, _ := cpp.NextCharacter(inside, true)
		types := map[string]string{"u8": "unsigned char", "u": "unsigned short", "U": "unsigned"}
		return append(out, v.Scan(fmt.Sprintf("((%s)%d)", types[prefix], c), t)...)
	case t.Kind == cpp.Char && text[0] == '\'':
		t = v.respelled(t, escapeBytes(text, func(c rune) bool { return c >= utf8.RuneSelf }))
	}
	return append(out, t)
}

func (v *vocabulary) respelled(t cpp.Token, text string) cpp.Token {
	if text != v.Text(t) {
		t.Sym = v.Intern(text)
		t.Flags |= cpp.Expanded
	}
	return t
}

// isPlain reports whether a name is all ASCII, without escapes.
func isPlain(name string) bool {
	return !strings.ContainsFunc(name, func(c rune) bool { return c >= utf8.RuneSelf || c == '\\' })
}

// identifier decodes universal character names, and spells out each character that
// the parser does not take for a letter.
func identifier(text string) string {
	var name strings.Builder
	for text != "" {
		var c rune
		if c, text = cpp.NextCharacter(text, true); c == '_' || c == '$' || unicode.IsLetter(c) || unicode.IsDigit(c) && name.Len() > 0 {
			name.WriteRune(c)
		} else {
			fmt.Fprintf(&name, "$u%04x", uint32(c))
		}
	}
	return name.String()
}

// respellStrings rewrites adjacent string literals in place. The parser knows only
// plain and L strings in UTF-8, and joins the two only if an L comes first.
func (v *vocabulary) respellStrings(run []cpp.Token) []cpp.Token {
	wide := slices.ContainsFunc(run, func(t cpp.Token) bool {
		text := v.Text(t)
		return text[0] != '"' && text[0] != 'R' && !strings.HasPrefix(text, "u8")
	})
	for i, t := range run {
		text := v.Text(t)
		quote := strings.IndexByte(text, '"')
		literal := text[quote:]
		if strings.HasSuffix(text[:quote], "R") {
			literal = cookRaw(literal)
		}
		literal = escapeBytes(literal, func(c rune) bool { return c == utf8.RuneError })
		if wide {
			literal = "L" + literal
		}
		run[i] = v.respelled(t, literal)
	}
	return run
}

// cookRaw turns "delimiter(text)delimiter" into an ordinary literal.
func cookRaw(literal string) string {
	open := strings.IndexByte(literal, '(')
	inside := literal[open+1 : len(literal)-open-1]
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`).Replace(inside) + `"`
}

// escapeBytes writes in octal the bytes of each character of a literal that is picked.
func escapeBytes(literal string, picked func(rune) bool) string {
	if !strings.ContainsFunc(literal, picked) {
		return literal
	}
	var out []byte
	for escaped := false; literal != ""; {
		c, width := utf8.DecodeRuneInString(literal)
		if !picked(c) {
			out = append(out, literal[:width]...)
		} else {
			if escaped { // an unknown escape stands for the character itself
				out = out[:len(out)-1]
			}
			for _, b := range []byte(literal[:width]) {
				out = fmt.Appendf(out, `\%03o`, b)
			}
		}
		escaped, literal = c == '\\' && !escaped, literal[width:]
	}
	return string(out)
}
