package linkline

import (
	"regexp"
	"slices"
	"strings"

	"mpidl/cmd/internal/paths"
	"mpidl/frontend/ccargs"
)

// TraceFlag has a linker print the files that it takes. GNU ld wants to hear it twice
// before it names the members of archives.
const TraceFlag = "-Wl,--trace,--trace"

// A Trace is what a linker has taken.
type Trace struct {
	Files   []string
	Members map[string][]string // by archive
}

// ReadTrace parts a linker's output into its trace and the rest.
func ReadTrace(output string) (t Trace, rest string) {
	t.Members = map[string][]string{}
	for line := range strings.Lines(output) {
		if !t.add(strings.TrimSuffix(line, "\n")) {
			rest += line
		}
	}
	return t, rest
}

// idleLine is a temporary object, which is gone by now, or how GNU ld began before 2.32.
var idleLine = regexp.MustCompile(`^/.*\.o$|^\S*ld[.a-z]*: mode \w+$`)

func (t *Trace) add(line string) bool {
	if paths.IsRegular(line) {
		t.Files = append(t.Files, line)
		return true
	}
	// A path may hold parentheses, so each one is tried.
	for i, c := range line {
		var archive, member string
		switch {
		case c == ')' && line[0] == '(': // GNU ld
			archive, member = line[1:i], line[i+1:]
		case c == '(' && strings.HasSuffix(line, ")"): // gold and LLD
			archive, member = line[:i], line[i+1:len(line)-1]
		}
		if paths.IsRegular(archive) {
			t.Members[archive] = append(t.Members[archive], member)
			return true
		}
		if strings.HasSuffix(archive, " ") && paths.IsRegular(member) { // "-lm (PATH)", before 2.32
			return t.add(member)
		}
	}
	return idleLine.MatchString(line)
}

// The lines of a map or a cross reference look like those of a trace.
var printsFiles = regexp.MustCompile(`^(-M|--?(print-map|cref|verbose)|(--?Map=)?(-|/dev/stdout))$`)

// CanTrace reports whether a trace has something to tell, and can be parted from what else
// the linker is asked to print.
func CanTrace(args ccargs.Args) bool {
	return HasLibraries(args) && !slices.ContainsFunc(LinkerWords(args), printsFiles.MatchString)
}

// HasLibraries reports whether a link line names any, the C library's apart.
func HasLibraries(args ccargs.Args) bool {
	return slices.ContainsFunc(args, func(a ccargs.Arg) bool { return a.Name == "-l" && a.Value != "m" || a.Name == "" && IsLibrary(a.Value) })
}

// LinkerWords returns what args hand on to the linker.
func LinkerWords(args ccargs.Args) (words []string) {
	for _, a := range args {
		if list, ok := strings.CutPrefix(a.Words[0], "-Wl,"); ok {
			words = append(words, strings.Split(list, ",")...)
		} else if a.Name == "-Xlinker" {
			words = append(words, a.Value)
		}
	}
	return words
}
