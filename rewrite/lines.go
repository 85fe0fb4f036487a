package rewrite

import (
	"bytes"
	"fmt"
)

// ownLines gives the lines after it their true place in the output, whatever that is
// called, so that a debugger can show them. Clang's __BASE_FILE__ follows #line, but
// Clang makes no debug information for the runtime's functions.
const (
	ownLines = ownLinesBefore + "0" + ownLinesAfter

	ownLinesBefore = "#line 1 \"<mpidl-runtime>\"\n#if defined __BASE_FILE__ && !defined __clang__\n#line "
	ownLinesAfter  = " __BASE_FILE__\n#endif\n"
)

// numberOwnLines fills in the number that each ownLines of an output lacks.
func numberOwnLines(output []byte) []byte {
	var text []byte
	for {
		before, after, found := bytes.Cut(output, []byte(ownLines))
		if text = append(text, before...); !found {
			return text
		}
		text = append(text, ownLinesBefore...)
		text = fmt.Appendf(text, "%d%s", bytes.Count(text, []byte("\n"))+2, ownLinesAfter)
		output = after
	}
}
