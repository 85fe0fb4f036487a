package launcher

import (
	"cmp"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"mpidl/cmd/internal/cmdline"
	"mpidl/cmd/internal/paths"
	"mpidl/frontend/ccargs"
)

// A call is a compiler's command line.
type call struct {
	compiler []string // with any further launcher, such as ccache
	dir      string   // the working directory, past any symbolic link, as ".." leaves it
	args     ccargs.Args
	flags    ccargs.Args // args as the preprocessor gets them
}

// readCall leaves the arguments empty if it cannot read them. The compiler
// will say what is wrong.
func readCall(command []string) call {
	compiler, words := cmdline.SplitCommand(command)
	c := call{compiler: compiler}
	c.dir, _ = syscall.Getwd()
	if words, err := cmdline.Expand(words, ""); err == nil {
		c.args, _ = ccargs.Parse(words)
		c.flags = c.args.Unwrapped()
	}
	return c
}

func (c call) realCompiler() string { return c.compiler[len(c.compiler)-1] }

// compilerPath names the compiler for a later call, which may have another PATH.
func (c call) compilerPath() string {
	if found, _ := exec.LookPath(c.realCompiler()); found != "" {
		return c.absolute(found)
	}
	return c.realCompiler()
}

// makesCode reports whether the call compiles or links for the user's sake.
func (c call) makesCode() bool {
	inputs := c.args.Values("")
	return len(inputs) > 0 && c.isRepeatable() && !slices.ContainsFunc(inputs, c.isProbe)
}

func (c call) links() bool { return !c.args.Has("-c", "-S") }
func (c call) linksProgram() bool {
	return c.links() && !c.args.Has("-shared", "-r", "-dynamiclib", "-bundle")
}

// cSources returns the files that are compiled as C, if we can read them all.
func (c call) cSources() (sources []string) {
	for _, i := range c.args.CSources() {
		if !paths.IsRegular(c.args[i].Value) || cmdline.IsCxx(c.realCompiler()) {
			return nil
		}
		sources = append(sources, c.args[i].Value)
	}
	return sources
}

// output returns what a call that links makes.
func (c call) output() string { return cmp.Or(c.args.Last("-o"), "a.out") }

// outputOf returns the file that a source goes into.
func (c call) outputOf(source string) string {
	stem := paths.Stem(filepath.Base(source))
	switch {
	case c.links() || c.args.Has("-o"):
		return c.output()
	case c.args.Has("-S"):
		return stem + ".s"
	}
	return stem + ".o"
}

func (c call) absolute(path string) string { return paths.From(c.dir, path) }

// linkLine returns the arguments of a call that links a program.
func (c call) linkLine() ccargs.Args {
	if !c.linksProgram() {
		return nil
	}
	return c.args
}

// isRepeatable reports whether the call makes code, and could be made twice.
func (c call) isRepeatable() bool {
	onlyAsks := slices.ContainsFunc(c.args, func(a ccargs.Arg) bool {
		return strings.HasPrefix(strings.TrimLeft(a.Name, "-"), "show") || strings.HasPrefix(a.Name, "-print-")
	})
	return !onlyAsks && !slices.Contains(c.args.Values(""), "-") &&
		!c.args.Has("-E", "-M", "-MM", "-fsyntax-only", "-###", "--version", "--help", "-compile-info", "-link-info")
}

// isProbe reports whether input is a test program of Autoconf, CMake or Meson.
// Such a program need not be sound MPI, and a word from us could change the
// test's answer.
func (c call) isProbe(input string) bool {
	return paths.Stem(filepath.Base(input)) == "conftest" || slices.ContainsFunc(
		[]string{"/CMakeFiles/CMakeTmp/", "/CMakeFiles/CMakeScratch/", "/meson-private/"},
		func(dir string) bool { return strings.Contains(c.dir+"/"+input, dir) })
}
