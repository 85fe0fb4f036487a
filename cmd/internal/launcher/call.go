package launcher

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"mpidl/cmd/internal/cmdline"
	"mpidl/cmd/internal/paths"
	"mpidl/frontend/ccargs"
)

// A call is a compiler's command line.
type call struct {
	compiler []string // with any further launcher, such as ccache
	args     ccargs.Args
	flags    ccargs.Args // args as the preprocessor gets them
}

// readCall leaves the arguments empty if it cannot read them. The compiler
// will say what is wrong.
func readCall(command []string) call {
	compiler, words := cmdline.SplitCommand(command)
	c := call{compiler: compiler}
	if words, err := cmdline.Expand(words, ""); err == nil {
		c.args, _ = ccargs.Parse(words)
		c.flags = c.args.Unwrapped()
	}
	return c
}

func (c call) realCompiler() string { return c.compiler[len(c.compiler)-1] }

// programs returns the C files worth analysing, in the groups that are known to
// be linked together.
func (c call) programs() [][]string {
	if !c.isRepeatable() || cmdline.IsCxx(c.realCompiler()) {
		return nil
	}
	var sources []string
	for _, i := range c.args.CSources() {
		sources = append(sources, c.args[i].Value)
	}
	if len(sources) == 0 || slices.ContainsFunc(sources, func(s string) bool { return isProbe(s) || !paths.IsRegular(s) }) {
		return nil
	}
	groups := [][]string{sources}
	if c.args.Has("-c", "-S") {
		groups = slices.Collect(slices.Chunk(sources, 1))
	}
	return slices.DeleteFunc(groups, func(group []string) bool { return !slices.ContainsFunc(group, c.mayUseMPI) })
}

// linkLine returns the arguments of a call that links a program.
func (c call) linkLine() ccargs.Args {
	if c.args.Has("-c", "-S", "-shared", "-r") {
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

// isProbe reports whether source is a test program of Autoconf, CMake or Meson.
// Such a program need not be sound MPI, and a word from us could change the
// test's answer.
func isProbe(source string) bool {
	here, _ := os.Getwd()
	return filepath.Base(source) == "conftest.c" || slices.ContainsFunc(
		[]string{"/CMakeFiles/CMakeTmp/", "/CMakeFiles/CMakeScratch/", "/meson-private/"},
		func(dir string) bool { return strings.Contains(here+"/"+source, dir) })
}
