// Package cmd_test runs the archives in testdata/script on the real commands.
//
// An archive that uses mpirun or $MPI runs once under each MPI, and any other
// under MPICH. In all, mpicc is that MPI's wrapper, $MPI its name and $REPO the
// checkout. commands_test.go has the commands that scripts may use besides
// testscript's own.
//
//	go test ./cmd -run Script/mpich/launcher-
//	go test ./cmd -update    # refresh the golden files, then review them
package cmd_test

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"golang.org/x/tools/txtar"

	"mpidl/cmd/internal/collector"
	"mpidl/cmd/internal/command"
	"mpidl/cmd/internal/launcher"
	"mpidl/cmd/internal/runner"
)

var update = flag.Bool("update", false, "refresh the golden files in testdata/script")

func TestMain(m *testing.M) {
	launch := func() { os.Exit(launcher.Main(launcher.Arguments(os.Args), os.Stdout, os.Stderr)) }
	testscript.Main(m, map[string]func(){
		"mpidl-instrument": func() {
			collector.StartLate()
			os.Exit(command.Main(os.Args[1:], os.Stdout, os.Stderr))
		},
		"mpidl-cc":    launch,
		"mpidl-mpicc": launch,
		"mpidl-run":   func() { os.Exit(runner.Main(os.Args[1:], os.Stdout, os.Stderr)) },
	})
}

func TestScript(t *testing.T) {
	all, err := filepath.Glob("../testdata/script/*.txtar")
	if err != nil || len(all) == 0 {
		t.Fatalf("no scripts: %v", err)
	}
	usesMPI := regexp.MustCompile(`\bmpirun\b|\$MPI\b`)
	onBoth := slices.DeleteFunc(slices.Clone(all), func(file string) bool {
		archive, err := txtar.ParseFile(file)
		if err != nil {
			t.Fatal(err)
		}
		return !usesMPI.Match(archive.Comment)
	})
	t.Run("mpich", func(t *testing.T) { runScripts(t, "mpich", all) })
	t.Run("openmpi", func(t *testing.T) { runScripts(t, "openmpi", onBoth) })
}

func runScripts(t *testing.T, mpi string, files []string) {
	variables := environment(t, mpi)
	testscript.Run(t, testscript.Params{
		Files:         files,
		UpdateScripts: *update,
		Cmds:          commands(),
		Setup: func(env *testscript.Env) error {
			env.Vars = append(append(env.Vars, variables...), "HOME="+env.WorkDir)
			return nil
		},
	})
}

func environment(t *testing.T, mpi string) []string {
	wrapper, err := exec.LookPath("mpicc." + mpi)
	if err != nil {
		t.Fatalf("%v; make test installs it", err)
	}
	bin := t.TempDir()
	if err := os.Symlink(wrapper, filepath.Join(bin, "mpicc")); err != nil {
		t.Fatal(err)
	}
	repo, err := filepath.Abs("..")
	if err != nil {
		t.Fatal(err)
	}
	return append(goEnvironment(t),
		"PATH="+bin+string(os.PathListSeparator)+os.Getenv("PATH"),
		"MPI="+mpi,
		"REPO="+repo,
		"XDG_CACHE_HOME="+t.TempDir(),
		"LC_ALL=C",
		"MPIDL_PATIENCE=1",
		"OMPI_ALLOW_RUN_AS_ROOT=1",
		"OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1",
		"OMPI_MCA_rmaps_base_oversubscribe=1",
		"OMPI_MCA_btl=self,vader",
	)
}

// goEnvironment lets a script build the commands from the caches already filled.
func goEnvironment(t *testing.T) []string {
	variables := []string{"GOCACHE", "GOMODCACHE", "GOPATH", "GOPROXY", "GOFLAGS"}
	out, err := exec.Command("go", append([]string{"env"}, variables...)...).Output()
	if err != nil {
		t.Fatal(err)
	}
	for i, value := range strings.Split(string(out), "\n")[:len(variables)] {
		variables[i] += "=" + value
	}
	return variables
}
