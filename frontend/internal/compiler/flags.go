// Package compiler learns how the user's C compiler reads a file: its macros, its
// search path, and what the flags add to them.
package compiler

import (
	"fmt"
	"slices"
	"strings"

	"mpidl/frontend/ccargs"
)

// A Command is a compiler's command line, sorted by what each flag does.
type Command struct {
	// Probe is the compiler, with the flags whose effect only it knows. Search
	// paths and macros stay out, so that one probe serves a whole project.
	Probe []string

	Macros                              string // -D and -U, as directives
	Quoted, Angled, System, AfterSystem []string
	AfterAngled                         []string // -iwithprefixbefore
	MacroFiles, Forced                  []string
	Language                            string // -x
	Charset                             string // -finput-charset
	Trigraphs                           bool
	Dialect                             []string // -std, -ansi and -fno-asm

	prefix string // -iprefix
}

var (
	// probedFlags are the starts of flags that can change macros or the search path.
	probedFlags = []string{
		"-O", "-m", "-f", "-pthread", "-ansi", "-nostdinc", "-nostdlibinc", "-nobuiltininc", "-undef",
		"-specs", "--gcc-toolchain", "-cc", "-config", "--config", "-qopenmp", "-acc", "--sysroot", "-isysroot",
		"-target", "-arch", "-B", "-imulti", "-iwithsysroot", "-resource-dir",
	}
	// unprobedFlags are the exceptions: they write files, load code, change the
	// form of the probe's output, or differ from file to file.
	unprobedFlags = []string{
		"-fdump", "-fplugin", "-fpass-plugin", "-fsyntax-only", "-fpreprocessed", "-fdirectives-only",
		"-fdiagnostics", "-fcolor", "-fdebug", "-ffile-prefix", "-fmacro-prefix", "-frandom-seed",
		"-fprofile", "-ftest-coverage", "-ftime", "-fstack-usage", "-fcallgraph", "-fopt-info",
		"-fsave-", "-fuse-l", "-flto", "-fworking-directory", "-fpch", "-finput-charset", "-frewrite",
		"-mllvm", "-module-", "-ccc",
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
	args, err := ccargs.Parse(words)
	if err != nil {
		return fmt.Errorf("the flag %w", err)
	}
	for _, a := range args.Unwrapped() {
		starts := func(prefix string) bool { return strings.HasPrefix(a.Name, prefix) }
		probed := slices.ContainsFunc(probedFlags, starts) && !slices.ContainsFunc(unprobedFlags, starts)
		if !c.take(a) && (keepUnknown || probed) {
			c.Probe = append(append(c.Probe, ccargs.Respell(a.Words[0])), a.Words[1:]...)
		}
	}
	return nil
}

// take notes what a flag means to us, and reports whether that is all of its meaning.
func (c *Command) take(a ccargs.Arg) bool {
	switch a.Name {
	case "-D":
		c.define(a.Value)
	case "-U":
		c.undefine(a.Value)
	case "-I":
		c.Angled = append(c.Angled, a.Value)
	case "-iquote":
		c.Quoted = append(c.Quoted, a.Value)
	case "-isystem":
		c.System = append(c.System, a.Value)
	case "-idirafter":
		c.AfterSystem = append(c.AfterSystem, a.Value)
	case "-iprefix":
		c.prefix = a.Value
	case "-iwithprefixbefore":
		c.AfterAngled = append(c.AfterAngled, c.prefix+a.Value)
	case "-iwithprefix":
		c.System = append(c.System, c.prefix+a.Value)
	case "-include":
		c.Forced = append(c.Forced, a.Value)
	case "-imacros":
		c.MacroFiles = append(c.MacroFiles, a.Value)
	case "-x":
		c.Language = a.Value
	case "-std":
		c.standard(a.Value)
	case "-o", "-MF", "-MT", "-MQ", "-include-pch": // the probe must not write or read these
	default:
		c.noteDialect(a)
		return false
	}
	return true
}

func (c *Command) noteDialect(a ccargs.Arg) {
	switch a.Name {
	case "-trigraphs":
		c.Trigraphs = true
	case "-ansi":
		c.Trigraphs, c.Dialect = true, append(c.Dialect, a.Name)
	case "-fno-asm":
		c.Dialect = append(c.Dialect, a.Name)
	case "-finput-charset":
		c.Charset = a.Value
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
