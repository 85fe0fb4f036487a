package runtime

import "strings"

// pack prepares a source for a user's file. It drops comments, blank lines and
// indentation, and puts Prefix before every name that is not C's or MPI's, locals
// and members too. No macro, global or typedef of the user's can then change the
// runtime's meaning or draw a warning.
func pack(source string) string {
	var b strings.Builder
	b.Grow(2 * len(source)) // the prefixes add about half
	for line := range strings.Lines(withoutComments(source)) {
		line = strings.TrimSpace(line)
		if line == "" {
			continue
		}
		if strings.HasPrefix(line, "#pragma") {
			b.WriteString(line)
		} else {
			prefixNames(&b, line)
		}
		b.WriteByte('\n')
	}
	return b.String()
}

// withoutComments relies on the sources having no "/*" in a string.
func withoutComments(source string) string {
	var b strings.Builder
	b.Grow(len(source))
	for source != "" {
		code, rest, _ := strings.Cut(source, "/*")
		b.WriteString(code)
		_, source, _ = strings.Cut(rest, "*/")
	}
	return b.String()
}

func prefixNames(b *strings.Builder, line string) {
	for i := 0; i < len(line); {
		end := tokenEnd(line, i)
		token := line[i:end]
		isDirective := i == 1 && line[0] == '#'
		switch {
		case token == " " && end < len(line) && line[end] == ' ':
		case isLetter(token[0]) && !isDirective && !isForeign(token):
			b.WriteString(Prefix)
			fallthrough
		default:
			b.WriteString(token)
		}
		i = end
	}
}

// tokenEnd finds the end of a name, number or literal, or else of one byte.
func tokenEnd(line string, start int) int {
	first, end := line[start], start+1
	switch {
	case first == '"' || first == '\'':
		for ; line[end] != first; end++ {
			if line[end] == '\\' {
				end++
			}
		}
		return end + 1
	case isLetter(first) || isDigit(first):
		for end < len(line) && (isLetter(line[end]) || isDigit(line[end])) {
			end++
		}
	}
	return end
}

func isLetter(c byte) bool { return c == '_' || 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' }
func isDigit(c byte) bool  { return '0' <= c && c <= '9' }

// IsKeyword reports whether name is one of the keywords that the runtime is written in.
func IsKeyword(name string) bool {
	switch name {
	case "break", "case", "char", "const", "continue", "default", "do", "double", "else", "enum", "extern", "for", "if",
		"int", "long", "return", "short", "sizeof", "static", "struct", "switch", "typedef", "unsigned", "void", "while":
		return true
	}
	return false
}

func isForeign(name string) bool {
	return IsKeyword(name) || name == "defined" || name == "MPICH" ||
		strings.HasPrefix(name, "__") || strings.HasPrefix(name, "MPI_") || strings.HasPrefix(name, "PMPI_")
}
