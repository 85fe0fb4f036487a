package report

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

const (
	tabStop       = 8
	excerptBefore = 60  // columns kept ahead of the caret in a line that is cut
	excerptWidth  = 120 // columns of the longest line shown whole
	ellipsis      = "..."
)

// glyph returns how the character that starts text is shown, and its size in
// bytes. What could garble or steer a terminal is spelt out, as GCC does.
func glyph(text string) (shown string, size int) {
	r, size := utf8.DecodeRuneInString(text)
	switch {
	case r == utf8.RuneError && size == 1:
		return fmt.Sprintf("<%02x>", text[0]), size
	case !unicode.IsGraphic(r):
		return fmt.Sprintf("<U+%04X>", r), size
	}
	return text[:size], size
}

// printable returns text as one line of visible characters.
func printable(text string) string {
	var out strings.Builder
	for text != "" {
		shown, size := glyph(text)
		if text[0] == '\t' {
			shown = " "
		}
		out.WriteString(shown)
		text = text[size:]
	}
	return out.String()
}

// columns returns the room that printable text takes on a terminal.
func columns(text string) int {
	n := 0
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.In(r, unicode.Mn, unicode.Me):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			n += 2
		default:
			n++
		}
	}
	return n
}

// An excerpt is a line of source made printable, in three parts around the
// token at a column.
type excerpt struct{ Before, Token, After string }

// newExcerpt cuts line to about limit columns around the given byte column.
// The token is empty when the line has no such column.
func newExcerpt(line []byte, column, limit int) excerpt {
	start := min(max(column-1, 0), len(line))
	end := start
	for end < len(line) && end-start < excerptBefore && isWordByte(line[end]) {
		end++
	}
	if end == start && column > 0 {
		_, size := utf8.DecodeRune(line[start:])
		end += size
	}

	// No more of a long line is expanded than could be shown.
	from, to := max(start-utf8.UTFMax*limit, 0), min(end+utf8.UTFMax*limit, len(line))
	var e excerpt
	e.Before = expand(line[from:start], 0)
	e.Token = expand(line[start:end], columns(e.Before))
	e.After = strings.TrimRight(expand(line[end:to], columns(e.Before+e.Token)), " ")
	if columns(e.Before+e.Token+e.After) <= limit {
		return e
	}
	e.Before = keepEnd(e.Before, max(excerptBefore, limit-columns(e.Token+e.After)))
	e.After = keepStart(e.After, limit-columns(e.Before+e.Token))
	return e
}

// expand makes text printable and its tabs spaces, as if it began after so many columns.
func expand(text []byte, at int) string {
	var out strings.Builder
	for i, part := range strings.Split(string(text), "\t") {
		if i > 0 {
			part = strings.Repeat(" ", tabStop-at%tabStop) + part
		}
		part = printable(part)
		out.WriteString(part)
		at += columns(part)
	}
	return out.String()
}

// keepStart cuts printable text to limit columns by dropping its end.
func keepStart(text string, limit int) string {
	if columns(text) <= max(limit, len(ellipsis)) {
		return text
	}
	used := len(ellipsis)
	for i, r := range text {
		if used += columns(string(r)); used > limit {
			return text[:i] + ellipsis
		}
	}
	return text
}

// keepEnd cuts printable text to limit columns by dropping its start.
func keepEnd(text string, limit int) string {
	excess := columns(text) - limit
	if excess <= 0 {
		return text
	}
	excess += len(ellipsis)
	for i, r := range text {
		if excess <= 0 {
			return ellipsis + text[i:]
		}
		excess -= columns(string(r))
	}
	return ellipsis
}
