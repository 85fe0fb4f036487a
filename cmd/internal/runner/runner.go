// Package runner is mpidl-run. It becomes the user's program, with the runtime
// loaded ahead of it.
package runner

import (
	"cmp"
	"debug/elf"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"mpidl/cmd/internal/console"
	"mpidl/cmd/internal/standalone"
	"mpidl/cmd/internal/version"
)

const (
	name        = "mpidl-run"
	cannotStart = 127 // as in a shell
)

//go:embed help.txt
var help string

// Main runs the command. It returns an exit status unless the process has become the program.
func Main(args []string, stdout, stderr io.Writer) int {
	con := console.New(name, stderr)
	var err error
	switch {
	case len(args) > 0 && !strings.HasPrefix(args[0], "-"):
		return run(args, con)
	case len(args) > 1 && args[0] == "--where":
		err = askWhere(args[1:], con)
	case len(args) == 2 && args[0] == "--prepare":
		var path string
		if path, err = find(args[1]); err == nil {
			_, err = runtimeFor(standalone.Inspect(path))
		}
	case slices.Equal(args, []string{"--help"}), slices.Equal(args, []string{"-h"}):
		_, err = io.WriteString(stdout, help)
	case slices.Equal(args, []string{"--version"}):
		_, err = fmt.Fprintln(stdout, name, version.String())
	default:
		err = errors.New("the program comes first, as in mpiexec -n 4 mpidl-run ./app; mpidl-run --help has the rest")
	}
	if err != nil {
		con.Fail(err)
		return console.NotDone
	}
	return console.Done
}

// find looks on the PATH and then in the working folder, as launchers of MPI do.
func find(program string) (string, error) {
	path, err := exec.LookPath(program)
	if errors.Is(err, exec.ErrNotFound) || errors.Is(err, exec.ErrDot) {
		path, err = exec.LookPath("./" + program)
	}
	if err != nil {
		return "", fmt.Errorf("cannot run %s: %w", program, errors.Unwrap(err))
	}
	return path, nil
}

func run(args []string, con *console.Console) int {
	path, err := find(args[0])
	if err != nil {
		con.Fail(err)
		return cannotStart
	}
	if os.Getenv("MPIDL") != "off" {
		if err := preload(standalone.Inspect(path)); err != nil && isFirstRank() {
			con.Warn("%s runs as it is, without the watch", args[0])
			con.Explain(err)
		}
	}
	con.Fail(fmt.Errorf("cannot run %s: %w", args[0], syscall.Exec(path, args, os.Environ())))
	return cannotStart
}

// runtimeFor returns the library to preload. A script, or an interpreter that loads
// MPI later, is taken to use the MPI of the wrapper at hand.
func runtimeFor(program standalone.Program) (string, error) {
	if program.IsELF && len(program.Libraries) == 0 {
		return "", errors.New("it is linked statically")
	}
	if program.MPI == "" && definesMPI(program.Path) {
		return "", errors.New("MPI is linked statically; link its shared library")
	}
	r, err := standalone.For(program.MPI)
	if err == nil && strings.ContainsAny(r.Shared, " :") {
		err = fmt.Errorf("LD_PRELOAD cannot name a file in %s; set MPIDL_CACHE_DIR to a path without spaces or colons", filepath.Dir(r.Shared))
	}
	return r.Shared, err
}

// definesMPI cannot tell for a stripped program.
func definesMPI(path string) bool {
	file, err := elf.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	symbols, _ := file.Symbols()
	return slices.ContainsFunc(symbols, func(s elf.Symbol) bool {
		return (s.Name == "PMPI_Init" || s.Name == "PMPI_Init_thread") && s.Section != elf.SHN_UNDEF
	})
}

func preload(program standalone.Program) error {
	library, err := runtimeFor(program)
	if err != nil {
		return err
	}
	if slices.ContainsFunc(program.Libraries, func(l string) bool { return strings.Contains(filepath.Base(l), "asan") }) {
		// It insists on being first, lest another library define malloc. Ours does not.
		if err := extend("ASAN_OPTIONS", "verify_asan_link_order=0"); err != nil {
			return err
		}
	}
	return extend("LD_PRELOAD", library)
}

func extend(variable, item string) error {
	return os.Setenv(variable, strings.TrimPrefix(os.Getenv(variable)+":"+item, ":"))
}

// isFirstRank keeps a large job from saying one thing many times.
func isFirstRank() bool {
	return cmp.Or(os.Getenv("PMI_RANK"), os.Getenv("PMIX_RANK"), os.Getenv("SLURM_PROCID"), "0") == "0"
}
