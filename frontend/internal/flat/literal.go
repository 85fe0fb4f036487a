package flat

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"mpidl/frontend/internal/cpp"
)

// appendWord appends t in a spelling that the parser knows.
func (v *vocabulary) appendWord(out []cpp.Token, t cpp.Token) []cpp.Token {
	text := v.Text(t)
	known := text
	switch t.Kind {
	case cpp.Name:
		known = identifier(text)
	case cpp.Number:
		known = number(text)
	case cpp.Char:
		known = character(text)
	}
	if known == text {
		return append(out, t)
	}
	return append(out, v.Scan(known, t)...)
}

func number(text string) string {
	text = strings.ReplaceAll(text, "'", "")
	hex := len(text) > 1 && text[1]|0x20 == 'x'
	if !strings.ContainsAny(text, ".pP") && (hex || !strings.ContainsAny(text, "eE")) {
		digits := strings.TrimRight(text, "lL")
		if n, err := strconv.ParseUint(digits, 10, 64); err == nil && n > math.MaxInt64 && text[0] != '0' {
			return "((__int128)" + digits + "U)" // too large for any standard signed type
		}
		return text
	}
	if _, err := strconv.ParseFloat(text, 64); errors.Is(err, strconv.ErrRange) {
		return "(1./0.)"
	}
	switch digits := strings.TrimRight(text, "dDqQwW"); strings.ToLower(text[len(digits):]) {
	case "d":
		return digits
	case "q":
		return digits + "f128"
	case "w":
		return digits + "L"
	}
	return text
}

func character(text string) string {
	prefix, value, count := cpp.Character(text)
	switch {
	case prefix != "" && prefix != "L":
		types := map[string]string{"u8": "unsigned char", "u": "unsigned short", "U": "unsigned"}
		return fmt.Sprintf("((%s)%d)", types[prefix], value)
	case prefix == "L" && !isPlain(text), count > 1:
		return fmt.Sprintf("((int)%d)", value)
	case count == 1 && !isPlain(text):
		return fmt.Sprintf(`'\%03o'`, value)
	}
	return text
}

func (v *vocabulary) respelled(t cpp.Token, text string) cpp.Token {
	if text != v.Text(t) {
		t.Sym = v.Intern(text)
		t.Flags |= cpp.Expanded
	}
	return t
}

// isPlain reports whether a spelling is all ASCII, without escapes.
func isPlain(name string) bool {
	return !strings.ContainsFunc(name, func(c rune) bool { return c >= utf8.RuneSelf || c == '\\' })
}

// identifier decodes universal character names, and spells out each character that
// the parser does not take for a letter.
func identifier(text string) string {
	if isPlain(text) {
		return text
	}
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

// joinStrings makes one literal of adjacent ones. The parser knows only plain and
// L strings in UTF-8, and takes quadratic time to join them.
func (v *vocabulary) joinStrings(run []cpp.Token) cpp.Token {
	prefix := ""
	var joined strings.Builder
	for i, t := range run {
		encoding, literal, _ := strings.Cut(v.Text(t), `"`)
		encoding, raw := strings.CutSuffix(encoding, "R")
		if encoding != "" && encoding != "u8" {
			prefix = "L"
		}
		inside := literal[:len(literal)-1]
		if raw {
			inside = cookRaw(inside)
		}
		if i > 0 && inside != "" && strings.IndexByte("0123456789abcdefABCDEF", inside[0]) >= 0 && endsInEscape(joined.String()) {
			fmt.Fprintf(&joined, `\%03o`, inside[0])
			inside = inside[1:]
		}
		if joined.WriteString(escapeBytes(inside)); joined.Len() > maxBytes {
			break // write reports it
		}
	}
	return v.respelled(run[0], prefix+`"`+joined.String()+`"`)
}

// endsInEscape reports whether a digit after text could become part of an escape.
func endsInEscape(text string) bool {
	const longest = len(`\x0000000000000000`)
	return strings.Contains(text[max(0, len(text)-longest):], `\`)
}

// cookRaw turns delimiter(text)delimiter into the inside of an ordinary literal.
func cookRaw(raw string) string {
	open := strings.IndexByte(raw, '(')
	return strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`).Replace(raw[open+1 : len(raw)-open-1])
}

// escapeBytes writes in octal each byte of a literal that is not UTF-8.
func escapeBytes(literal string) string {
	if utf8.ValidString(literal) {
		return literal
	}
	var out []byte
	for escaped := false; literal != ""; {
		c, width := utf8.DecodeRuneInString(literal)
		switch {
		case c != utf8.RuneError || width > 1:
			out = append(out, literal[:width]...)
		case escaped: // an unknown escape stands for the byte itself
			out = fmt.Appendf(out, `%03o`, literal[0])
		default:
			out = fmt.Appendf(out, `\%03o`, literal[0])
		}
		escaped, literal = c == '\\' && !escaped, literal[width:]
	}
	return string(out)
}
