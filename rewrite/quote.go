package rewrite

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// quote returns a C string literal in plain ASCII that holds exactly text.
func quote(text string) string {
	var b strings.Builder
	b.WriteByte('"')
	for i := range len(text) {
		switch c := text[i]; {
		case c == '"', c == '\\', c == '?' && i > 0 && text[i-1] == '?': // ?? starts a trigraph
			b.WriteByte('\\')
			b.WriteByte(c)
		case c < ' ' || c > '~':
			fmt.Fprintf(&b, `\%03o`, c)
		default:
			b.WriteByte(c)
		}
	}
	b.WriteByte('"')
	return b.String()
}

// shorten cuts a condition to what a line of a report has room for.
func shorten(text string) string {
	const most = 160
	if len(text) <= most {
		return text
	}
	end := most
	for end > most-utf8.UTFMax && !utf8.RuneStart(text[end]) {
		end--
	}
	return text[:end] + "..."
}

func lineDirective(file string, line int) string {
	return fmt.Sprintf("#line %d %s\n", line, quote(file))
}
