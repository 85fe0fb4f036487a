package report

import (
	"bytes"
	"slices"
	"strings"
)

// longestListed is the number of bytes of a line that a listing shows.
const longestListed = 1000

// A span is a run of printable text with the class that styles it, if any.
type span struct{ Class, Text string }

// highlight returns the spans of each line of s.
func highlight(s *source) [][]span {
	lines := make([][]span, 1, len(s.lines)+1)
	used, room := 0, longestListed
	for text := s.text; len(text) > 0; {
		class, size := classify(text)
		for i, part := range bytes.Split(text[:size], []byte("\n")) {
			if i > 0 {
				lines, used, room = append(lines, nil), 0, longestListed
			}
			if room < 0 || len(part) == 0 {
				continue
			}
			shown := expand(part[:min(len(part), room)], used)
			if room -= len(part); room < 0 {
				shown += ellipsis
			}
			used += columns(shown)
			lines[len(lines)-1] = appendSpan(lines[len(lines)-1], span{class, shown})
		}
		text = text[size:]
	}
	return lines
}

func appendSpan(line []span, s span) []span {
	if n := len(line); n > 0 && line[n-1].Class == s.Class {
		line[n-1].Text += s.Text
		return line
	}
	return append(line, s)
}

// classify returns the class and the length of the token that starts text.
func classify(text []byte) (class string, size int) {
	if size := commentSize(text); size > 0 {
		return "comment", size
	}
	if size := literalSize(text); size > 0 {
		return "literal", size
	}
	for size < len(text) && (isWordByte(text[size]) || text[size] >= 0x80) {
		size++
	}
	switch word := string(text[:size]); {
	case isCall(word):
		class = "mpi"
	case slices.Contains([]string{"if", "else", "for", "while", "do", "switch", "case", "default", "break", "continue", "goto", "return"}, word):
		class = "control"
	}
	return class, max(size, 1)
}

// isCall tells MPI_Send from MPI_INT.
func isCall(word string) bool {
	return strings.HasPrefix(word, "MPI_") && word != strings.ToUpper(word)
}

// prose returns the spans of a sentence, with what is in backquotes as code.
func prose(text string) []span {
	parts := strings.Split(printable(text), "`")
	if len(parts)%2 == 0 {
		return []span{{Text: printable(text)}}
	}
	spans := make([]span, len(parts))
	for i, part := range parts {
		spans[i].Text = part
		if i%2 == 1 {
			spans[i].Class = "code"
		}
	}
	return spans
}
