package report

import "bytes"

// A comment is a C comment with its delimiters.
type comment struct {
	text   string
	line   int // index of the line on which it starts
	offset int // bytes before it on that line
}

// scanComments returns the comments of a C text whose lines end in \n, and
// for each line whether it holds anything else.
func scanComments(text []byte) (comments []comment, hasCode []bool) {
	hasCode = make([]bool, bytes.Count(text, []byte("\n"))+1)
	line, lineStart := 0, 0
	for at := 0; at < len(text); {
		rest := text[at:]
		size := commentSize(rest)
		if size > 0 {
			comments = append(comments, comment{string(rest[:size]), line, at - lineStart})
		} else {
			size = max(literalSize(rest), 1)
			hasCode[line] = hasCode[line] || rest[0] > ' '
		}
		if last := bytes.LastIndexByte(rest[:size], '\n'); last >= 0 {
			line += bytes.Count(rest[:size], []byte("\n"))
			lineStart = at + last + 1
		}
		at += size
	}
	return comments, hasCode
}

// commentSize returns the length of the comment that starts text, or 0.
func commentSize(text []byte) int {
	switch {
	case bytes.HasPrefix(text, []byte("/*")):
		if end := bytes.Index(text[2:], []byte("*/")); end >= 0 {
			return end + len("/**/")
		}
		return len(text)
	case bytes.HasPrefix(text, []byte("//")):
		for i := 2; i < len(text); i++ {
			if text[i] == '\n' && text[i-1] != '\\' {
				return i
			}
		}
		return len(text)
	}
	return 0
}

// literalSize returns the length of the string or character constant that
// starts text, or 0. A quote that its line does not close starts none: it is
// prose under #if 0, or a digit separator.
func literalSize(text []byte) int {
	quote := text[0]
	if quote != '"' && quote != '\'' {
		return 0
	}
	for i := 1; i < len(text) && text[i] != '\n'; i++ {
		switch text[i] {
		case '\\':
			i++
		case quote:
			return i + 1
		}
	}
	return 0
}
