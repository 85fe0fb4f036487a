// Package compiler learns how the user's C compiler reads a file: its macros, its
// search path, and what the flags add to them.
package compiler

import (
	"fmt"
	"slices"
	"strings"
)

// A Command is a compiler's command line, sorted by what each flag does.
type Command struct {
	// Probe is the compiler, with the flags whose effect only it knows. Search
	// paths and macros stay out, so that one probe serves a whole project.
	Probe []string

	Macros                              string // -D and -U, as directives
	Quoted, Angled, System, AfterSystem []string
	MacroFiles, Forced                  []string
	Language                            string // -x
	Charset                             string // -finput-charset
	Trigraphs                           bool
	Dialect                             []string // -std, -ansi and -fno-asm

	prefix string // -iprefix
}

// A valued flag takes a value, joined to it or in the next word.
type valued struct {
	name  string
	apply func(c *Command, value string)
}

// valuedFlags has each name before any that is a prefix of it.
var valuedFlags = []valued{
	{"-D", (*Command).define},
	{"--define-macro", (*Command).define},
	{"-U", (*Command).undefine},
	{"--undefine-macro", (*Command).undefine},
	{"-I", func(c *Command, v string) { c.Angled = append(c.Angled, v) }},
	{"--include-directory", func(c *Command, v string) { c.Angled = append(c.Angled, v) }},
	{"-iquote", func(c *Command, v string) { c.Quoted = append(c.Quoted, v) }},
	{"-isystem", func(c *Command, v string) { c.System = append(c.System, v) }},
	{"-idirafter", func(c *Command, v string) { c.AfterSystem = append(c.AfterSystem, v) }},
	{"-iprefix", func(c *Command, v string) { c.prefix = v }},
	{"-iwithprefixbefore", func(c *Command, v string) { c.Angled = append(c.Angled, c.prefix+v) }},
	{"-iwithprefix", func(c *Command, v string) { c.System = append(c.System, c.prefix+v) }},
	{"-include-pch", nil},
	{"-include", func(c *Command, v string) { c.Forced = append(c.Forced, v) }},
	{"--include", func(c *Command, v string) { c.Forced = append(c.Forced, v) }},
	{"-imacros", func(c *Command, v string) { c.MacroFiles = append(c.MacroFiles, v) }},
	{"-x", func(c *Command, v string) { c.Language = v }},
	{"-std", (*Command).standard},
	{"--std", (*Command).standard},
	{"--sysroot", func(c *Command, v string) { c.Probe = append(c.Probe, "--sysroot="+v) }},
	{"--target", func(c *Command, v string) { c.Probe = append(c.Probe, "--target="+v) }},
	{"-target", func(c *Command, v string) { c.Probe = append(c.Probe, "-target", v) }},
	{"-isysroot", func(c *Command, v string) { c.Probe = append(c.Probe, "-isysroot", v) }},
	{"-arch", func(c *Command, v string) { c.Probe = append(c.Probe, "-arch", v) }},
	{"-B", func(c *Command, v string) { c.Probe = append(c.Probe, "-B"+v) }},
	// The value of these must not be taken for a flag.
	{"-o", nil}, {"-MF", nil}, {"-MT", nil}, {"-MQ", nil}, {"-mllvm", nil}, {"--param", nil},
	{"-Xlinker", nil}, {"-Xassembler", nil},
}

var (
	// probedFlags are the starts of flags that can change macros or the search path.
	probedFlags = []string{
		"-O", "-m", "-f", "-pthread", "-ansi", "-nostdinc", "-nostdlibinc", "-nobuiltininc", "-undef",
		"-specs=", "--specs=", "--gcc-toolchain=", "-cc=", "-config=", "-qopenmp", "-acc",
	}
	// unprobedFlags are the exceptions: they write files, load code, change the
	// form of the probe's output, or differ from file to file.
	unprobedFlags = []string{
		"-fdump", "-fplugin", "-fpass-plugin", "-fsyntax-only", "-fpreprocessed", "-fdirectives-only",
		"-fdiagnostics", "-fcolor", "-fdebug", "-ffile-prefix", "-fmacro-prefix", "-frandom-seed",
		"-fprofile", "-ftest-coverage", "-ftime", "-fstack-usage", "-fcallgraph", "-fopt-info",
		"-fsave-", "-fuse-l", "-flto", "-fworking-directory", "-fpch", "-finput-charset", "-frewrite",
	}
)

// ParseCommand sorts the words of a compiler and its flags. A flag that it does
// not know is dropped, unless it is part of the compiler's own command.
func ParseCommand(compiler, flags []string) (*Command, error) {
	c := &Command{Probe: []string{compiler[0]}}
	if err := c.read(compiler[1:], true); err != nil {
		return nil, err
	}
	return c, c.read(flags, false)
}

func (c *Command) read(words []string, keepUnknown bool) error {
	words = unwrap(words)
	for i := 0; i < len(words); i++ {
		word := words[i]
		known := slices.IndexFunc(valuedFlags, func(f valued) bool { return strings.HasPrefix(word, f.name) })
		if known < 0 || strings.HasPrefix(word, "-stdlib") {
			c.plain(word, keepUnknown)
			continue
		}
		flag := valuedFlags[known]
		value := word[len(flag.name):]
		if flag.name == "-std" || strings.HasPrefix(flag.name, "--") {
			value = strings.TrimPrefix(value, "=")
		}
		if word == flag.name {
			if i++; i == len(words) {
				return fmt.Errorf("the flag %s needs a value", word)
			}
			value = words[i]
		}
		if flag.apply != nil {
			flag.apply(c, value)
		}
	}
	return nil
}

// unwrap brings out the flags that -Wp and its kin hand to the preprocessor.
func unwrap(words []string) []string {
	var plain []string
	for _, word := range words {
		if list, ok := strings.CutPrefix(word, "-Wp,"); ok {
			plain = append(plain, strings.Split(list, ",")...)
		} else if word != "-Xpreprocessor" && word != "-Xclang" {
			plain = append(plain, word)
		}
	}
	return plain
}

func (c *Command) plain(word string, keepUnknown bool) {
	starts := func(prefix string) bool { return strings.HasPrefix(word, prefix) }
	if keepUnknown || slices.ContainsFunc(probedFlags, starts) && !slices.ContainsFunc(unprobedFlags, starts) {
		c.Probe = append(c.Probe, word)
	}
	switch {
	case word == "-trigraphs":
		c.Trigraphs = true
	case word == "-ansi":
		c.Trigraphs, c.Dialect = true, append(c.Dialect, word)
	case word == "-fno-asm":
		c.Dialect = append(c.Dialect, word)
	case starts("-finput-charset="):
		_, c.Charset, _ = strings.Cut(word, "=")
	}
}

func (c *Command) standard(name string) {
	c.Probe = append(c.Probe, "-std="+name)
	c.Dialect = append(c.Dialect, "-std="+name)
	c.Trigraphs = !strings.HasPrefix(name, "gnu")
}

func (c *Command) define(value string) {
	value, _, _ = strings.Cut(value, "\n") // as gcc does
	name, body, ok := strings.Cut(value, "=")
	if !ok {
		body = "1"
	}
	// The comment keeps a last backslash from joining the next line to this one.
	c.Macros += "#define " + name + " " + body + " //\n"
}

func (c *Command) undefine(name string) {
	name, _, _ = strings.Cut(name, "\n")
	c.Macros += "#undef " + name + " //\n"
}
