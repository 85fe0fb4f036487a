// Package depfile writes dependency files as a C compiler's -MD does.
package depfile

import "strings"

// A Rule says that its targets are made from sources and headers.
type Rule struct {
	Targets []string // already quoted for make
	Sources []string
	Headers []string
	Phony   bool // give each header an empty rule, so that it may be deleted
}

// Bytes returns the rule in make's syntax.
func (r Rule) Bytes() []byte {
	text := []byte(strings.Join(r.Targets, " ") + ":")
	for _, source := range r.Sources {
		text = append(text, " "+Quote(source)...)
	}
	for _, header := range r.Headers {
		text = append(text, " \\\n "+Quote(header)...)
	}
	text = append(text, '\n')
	if r.Phony {
		for _, header := range r.Headers {
			text = append(text, QuoteTarget(header)+":\n"...)
		}
	}
	return text
}

// Quote escapes a prerequisite's path for make.
func Quote(path string) string {
	var quoted []byte
	backslashes := 0
	for _, c := range []byte(path) {
		switch c {
		case ' ', '\t', '#', ':':
			quoted = append(quoted, strings.Repeat(`\`, backslashes+1)...)
		case '$':
			quoted = append(quoted, '$')
		}
		quoted = append(quoted, c)
		if backslashes++; c != '\\' {
			backslashes = 0
		}
	}
	return string(quoted)
}

// QuoteTarget escapes a target's path, in which % would make a pattern.
func QuoteTarget(path string) string { return strings.ReplaceAll(Quote(path), "%", `\%`) }
