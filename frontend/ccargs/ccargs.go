// Package ccargs reads the command line of a C compiler in GCC's manner.
package ccargs

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// An Arg is a flag with its value, or an input file.
type Arg struct {
	Name  string   // "-I" for -Idir, -I dir and --include-directory=dir; empty for an input
	Value string   // the flag's value, or the input's path
	Words []string // as written
}

// Args is a command line, less the compiler's name.
type Args []Arg

// Next reads the first argument of words, which must not be empty.
func Next(words []string) (Arg, error) {
	word := Respell(words[0])
	if word == "-" || !strings.HasPrefix(word, "-") {
		return Arg{Value: word, Words: words[:1]}, nil
	}
	if name := usualName(unabbreviated(word)); takesValue(name) {
		if len(words) < 2 {
			return Arg{}, fmt.Errorf("%s needs a value", word)
		}
		return Arg{Name: name, Value: words[1], Words: words[:2]}, nil
	}
	for _, name := range valueJoinedOrApart {
		if value, ok := strings.CutPrefix(word, name); ok && !slices.Contains(notJoined, word) {
			return Arg{Name: name, Value: value, Words: words[:1]}, nil
		}
	}
	if list, ok := strings.CutPrefix(word, "-Wp,"); ok {
		return Arg{Name: "-Wp,", Value: list, Words: words[:1]}, nil
	}
	name, value, _ := strings.Cut(word, "=")
	return Arg{Name: usualName(name), Value: value, Words: words[:1]}, nil
}

// Respell turns GCC's --warn-X, --machine-X and --X into -WX, -mX and -fX. It does
// the last only for the flags that change what a program means.
func Respell(word string) string {
	long, ok := strings.CutPrefix(word, "--")
	if !ok {
		return word
	}
	for _, alias := range [][2]string{{"warn-", "-W"}, {"machine-", "-m"}, {"machine=", "-m"}} {
		if rest, ok := strings.CutPrefix(long, alias[0]); ok {
			return alias[1] + rest
		}
	}
	if name, _, _ := strings.Cut(strings.TrimPrefix(long, "no-"), "="); slices.Contains(meaningful, name) {
		return "-f" + long
	}
	return word
}

func usualName(name string) string { return cmp.Or(shortNames[name], name) }

func takesValue(name string) bool {
	return slices.Contains(valueApart, name) || slices.Contains(valueJoinedOrApart, name)
}

// unabbreviated returns the one long name that starts with word, as GCC allows,
// or else word.
func unabbreviated(word string) string {
	if !strings.HasPrefix(word, "--") || takesValue(word) {
		return word
	}
	var names []string
	for _, name := range slices.AppendSeq(slices.Clone(valueApart), maps.Keys(shortNames)) {
		if strings.HasPrefix(name, word) {
			names = append(names, name)
		}
	}
	if len(names) != 1 {
		return word
	}
	return names[0]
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

// Unwrapped replaces -Wp, -Xpreprocessor and -Xclang by the flags that they hand
// on. Those come last, as they do for the preprocessor, and their Words are still
// wrapped. The file of a wrapped -MD or -MMD is its value.
func (args Args) Unwrapped() Args {
	var plain Args
	handed := map[string][]string{}
	for _, a := range args {
		switch a.Name {
		case "-Wp,":
			handed["-Xpreprocessor"] = append(handed["-Xpreprocessor"], strings.Split(a.Value, ",")...)
		case "-Xpreprocessor", "-Xclang":
			handed[a.Name] = append(handed[a.Name], a.Value)
		default:
			plain = append(plain, a)
		}
	}
	for _, wrapper := range []string{"-Xpreprocessor", "-Xclang"} {
		for words := handed[wrapper]; len(words) > 0; {
			a, err := Next(words)
			if err != nil { // the compiler will say so
				break
			}
			if (a.Name == "-MD" || a.Name == "-MMD") && len(words) > 1 {
				a.Value, a.Words = words[1], words[:2]
			}
			written := a.Words
			words, a.Words = words[len(written):], nil
			for _, word := range written {
				a.Words = append(a.Words, wrapper, word)
			}
			if a.Name != "" {
				plain = append(plain, a)
			}
		}
	}
	return plain
}

// ForParsing returns the flags, less those that name inputs and outputs.
func (args Args) ForParsing() []string {
	return slices.DeleteFunc(args.Unwrapped(), func(a Arg) bool {
		return a.Name == "" || a.Name == "-o" || a.Name == "-c" || a.Name == "-S" || a.Name == "-x" && a.Value != "c" ||
			strings.HasPrefix(a.Name, "-M")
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

// Known reports whether a is a flag that may stand in CFLAGS, spelt in full. It
// tells such flags from slips of the keyboard.
func (a Arg) Known() bool {
	return unabbreviated(a.Words[0]) == a.Words[0] && (slices.Contains(knownNames, a.Name) || takesValue(a.Name) ||
		slices.ContainsFunc(knownPrefixes, func(p string) bool { return strings.HasPrefix(a.Name, p) }))
}
