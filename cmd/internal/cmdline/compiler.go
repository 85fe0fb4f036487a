// Package cmdline knows what stands around a compiler's flags: launchers, the
// compiler's name and response files.
package cmdline

import (
	"path/filepath"
	"slices"
	"strings"
)

var launchers = []string{"mpidl-cc", "ccache", "sccache", "distcc", "icecc"}

// SplitCommand parts a whole command into the compiler's name and its
// arguments. Launchers in front of the compiler, such as ccache, are counted
// as part of its name.
func SplitCommand(command []string) (compiler, arguments []string) {
	n := min(len(command)-len(WithoutLaunchers(command))+1, len(command))
	return command[:n:n], command[n:]
}

// WithoutLaunchers returns command from the real compiler on.
func WithoutLaunchers(command []string) []string {
	for len(command) > 1 && slices.Contains(launchers, filepath.Base(command[0])) {
		command = command[1:]
	}
	return command
}

// IsCxx reports whether compiler takes even a .c file for C++.
func IsCxx(compiler string) bool {
	name := filepath.Base(compiler)
	return strings.Contains(name, "++") || strings.Contains(name, "cxx") ||
		strings.HasPrefix(name, "mpiCC") || strings.HasSuffix(name, "icpc") || strings.HasSuffix(name, "icpx")
}
