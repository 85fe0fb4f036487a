package runtime

import (
	"slices"
	"strings"
)

// Text in a main file cannot be made a system header: the line marker for that draws a
// warning under -pedantic. These functions give it the same peace by other means.

// withFunctionsHidden puts c/api.h's UNCOUNTED before each function of a source. It knows
// one by the brace in the first column, or as what a macro with parameters starts with.
func withFunctionsHidden(source string) string {
	lines := strings.SplitAfter(source, "\n")
	start := 0 // the last line that is not indented
	for i, line := range lines {
		switch {
		case line == "{\n":
			lines[start] = "UNCOUNTED " + lines[start]
		case strings.HasPrefix(line, "#define "):
			lines[i] = strings.Replace(line, ") static ", ") UNCOUNTED static ", 1)
		case !strings.HasPrefix(line, " "):
			start = i
		}
	}
	return strings.Join(lines, "")
}

func withMacrosUsed(text string) string { return text + usesOfMacros(text) }

// usesOfMacros tests each macro that text defines, which -Wunused-macros takes for a use.
// Clang would not count the tests that an || skips.
func usesOfMacros(text string) string {
	names := []string{Prefix + "INSTRUMENTED"}
	for line := range strings.Lines(text) {
		if rest, ok := strings.CutPrefix(line, "#define "); ok {
			names = append(names, rest[:tokenEnd(rest, 0)])
		}
	}
	slices.Sort(names)
	return "#if defined " + strings.Join(slices.Compact(names), " + defined ") + "\n#endif\n"
}
