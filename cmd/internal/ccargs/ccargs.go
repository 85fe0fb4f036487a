// Package ccargs reads the command line of a C compiler in GCC's manner.
package ccargs

import (
	"fmt"
	"slices"
	"strings"
)

// An Arg is a flag with its value, or an input file.
type Arg struct {
	Name  string   // "-I" for both -Idir and -I dir; empty for an input
	Value string   // the flag's value, or the input's path
	Words []string // as written
}

// Args is a command line, less the compiler's name.
type Args []Arg

// valueJoinedOrApart lists the flags whose value may follow in the same word.
// A flag comes before any other that is a prefix of it.
var valueJoinedOrApart = []string{
	"-I", "-D", "-U", "-L", "-B", "-MF", "-MT", "-MQ", "-MJ", "-l", "-o", "-x",
	"-include-pch", "-include", "-imacros", "-isystem", "-iquote", "-idirafter", "-isysroot",
	"-iprefix", "-iwithprefixbefore", "-iwithprefix", "-imultilib", "-iframework",
}

// valueApart lists the other flags whose value is the next word.
var valueApart = []string{
	"-Xlinker", "-Xassembler", "-Xpreprocessor", "-Xclang", "-Xcompiler", "-mllvm",
	"-arch", "-target", "-framework", "-rpath", "-install_name", "-specs", "-wrapper",
	"-aux-info", "-dumpbase", "-dumpbase-ext", "-dumpdir", "-A", "-F", "-T", "-e", "-u", "-z",
	"--param", "--sysroot", "--include", "--serialize-diagnostics",
}

// Next reads the first argument of words, which must not be empty.
func Next(words []string) (Arg, error) {
	word := words[0]
	switch {
	case word == "-" || !strings.HasPrefix(word, "-"):
		return Arg{Value: word, Words: words[:1]}, nil
	case slices.Contains(valueApart, word) || slices.Contains(valueJoinedOrApart, word):
		if len(words) < 2 {
			return Arg{}, fmt.Errorf("%s needs a value", word)
		}
		return Arg{Name: word, Value: words[1], Words: words[:2]}, nil
	case word == "-openmp": // Intel's, and not -o penmp
		return Arg{Name: word, Words: words[:1]}, nil
	}
	for _, name := range valueJoinedOrApart {
		if value, ok := strings.CutPrefix(word, name); ok {
			return Arg{Name: name, Value: value, Words: words[:1]}, nil
		}
	}
	name, value, _ := strings.Cut(word, "=")
	return Arg{Name: name, Value: value, Words: words[:1]}, nil
}

// Parse reads a command line whose response files are already expanded.
func Parse(words []string) (Args, error) {
	var args Args
	for len(words) > 0 {
		arg, err := Next(words)
		if err != nil {
			return nil, err
		}
		args, words = append(args, arg), words[len(arg.Words):]
	}
	return args, nil
}

// Has reports whether one of the named flags is given.
func (args Args) Has(names ...string) bool {
	return slices.ContainsFunc(args, func(a Arg) bool { return slices.Contains(names, a.Name) })
}

// Values returns the value of each of the named flags, in the order given.
func (args Args) Values(names ...string) []string {
	var values []string
	for _, a := range args {
		if slices.Contains(names, a.Name) {
			values = append(values, a.Value)
		}
	}
	return values
}

// Last returns the value that a flag is given last, or "".
func (args Args) Last(name string) string {
	if values := args.Values(name); len(values) > 0 {
		return values[len(values)-1]
	}
	return ""
}

// Words returns the arguments as written.
func (args Args) Words() []string {
	var words []string
	for _, a := range args {
		words = append(words, a.Words...)
	}
	return words
}

// ForParsing returns the flags, less those that name inputs and outputs.
func (args Args) ForParsing() []string {
	return slices.DeleteFunc(slices.Clone(args), func(a Arg) bool {
		return a.Name == "" || a.Name == "-o" || a.Name == "-c" || a.Name == "-S" || a.Name == "-x" ||
			strings.HasPrefix(a.Name, "-M") || strings.HasPrefix(a.Name, "-Wp,-M")
	}).Words()
}

// CSources returns the indexes of the inputs that are compiled as C.
func (args Args) CSources() []int {
	var sources []int
	language := "none"
	for i, a := range args {
		switch {
		case a.Name == "-x":
			language = a.Value
		case a.Name != "" || a.Value == "-":
		case language == "c" || language == "none" && strings.HasSuffix(a.Value, ".c"):
			sources = append(sources, i)
		}
	}
	return sources
}

var knownPrefixes = []string{
	"-O", "-W", "-f", "-g", "-m", "-q", "-Q", "-diag-", "-ax", "-no", "-static", "-shared",
	"-pedantic", "--pedantic", "-save-temps", "--save-temps", "-print-", "--gcc-",
}

var knownNames = []string{
	"-c", "-s", "-w", "-H", "-pg", "-pie", "-ipo", "-pipe", "-ansi", "-std", "-stdlib", "-undef",
	"-pthread", "-pthreads", "-openmp", "-rdynamic", "-trigraphs", "-restrict", "-coverage", "-cc",
	"-MD", "-MMD", "-MP", "--std", "--ansi", "--coverage", "--target", "--specs",
}

// Known reports whether a is a flag that may stand in CFLAGS. It tells such
// flags from slips of the keyboard.
func (a Arg) Known() bool {
	return slices.Contains(knownNames, a.Name) ||
		slices.Contains(valueApart, a.Name) || slices.Contains(valueJoinedOrApart, a.Name) ||
		slices.ContainsFunc(knownPrefixes, func(p string) bool { return strings.HasPrefix(a.Name, p) })
}
