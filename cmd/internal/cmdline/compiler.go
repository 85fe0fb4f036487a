// Package cmdline knows what stands around a compiler's flags: launchers, the
// compiler's name and response files.
package cmdline

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"
)

const ownLauncher = "mpidl-cc"

var launchers = []string{ownLauncher, "ccache", "sccache", "distcc", "icecc"}

// Wrapped returns the compiler that a one-word wrapper stands for: mpicc for
// mpidl-mpicc. For any other command it returns "".
func Wrapped(command string) string {
	name := filepath.Base(command)
	if compiler, ok := strings.CutPrefix(name, "mpidl-"); ok && !strings.HasPrefix(name, ownLauncher) {
		return compiler
	}
	return ""
}

// SplitCommand parts a whole command into the compiler's name and its
// arguments. Launchers in front of the compiler, such as ccache, are counted
// as part of its name. Our own are left out.
func SplitCommand(command []string) (compiler, arguments []string) {
	for i, word := range command {
		name := filepath.Base(word)
		if i == len(command)-1 || !slices.Contains(launchers, name) {
			return append(compiler, cmp.Or(Wrapped(word), word)), command[i+1:]
		}
		if name != ownLauncher {
			compiler = append(compiler, word)
		}
	}
	return nil, nil
}

// WithoutLaunchers returns command from the real compiler on.
func WithoutLaunchers(command []string) []string {
	compiler, arguments := SplitCommand(command)
	return slices.Concat(compiler[max(len(compiler)-1, 0):], arguments)
}

// IsCxx reports whether compiler takes even a .c file for C++.
func IsCxx(compiler string) bool {
	name := filepath.Base(compiler)
	return strings.Contains(name, "++") || strings.Contains(name, "cxx") ||
		strings.HasPrefix(name, "mpiCC") || strings.HasSuffix(name, "icpc") || strings.HasSuffix(name, "icpx")
}
