package standalone

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/kballard/go-shellquote"

	"mpidl/cmd/internal/cmdline"
	"mpidl/cmd/internal/store"
	"mpidl/runtime"
)

// A Runtime is the runtime, built for one MPI library.
type Runtime struct{ Object, Shared string }

// For returns the runtime for an MPI library, from the cache if it is there. With
// no library, it is for that of the first wrapper that works.
func For(library string) (Runtime, error) {
	if library == "" {
		for _, wrapper := range wrappers("") {
			if library = libraryOf(wrapper); library != "" {
				break
			}
		}
	}
	info, err := os.Stat(library)
	if err != nil {
		return Runtime{}, errors.New("no MPI is found; name its C wrapper in MPICC")
	}
	dir, err := store.Dir("")
	if err != nil {
		return Runtime{}, fmt.Errorf("the runtime needs a folder to be kept in; set MPIDL_CACHE_DIR: %w", err)
	}
	source := runtime.Library()
	key := sha256.Sum256(fmt.Appendf(nil, "%s\x00%d\x00%d\x00%s", library, info.Size(), info.ModTime().Unix(), source))
	stem := filepath.Join(dir, fmt.Sprintf("runtime-%x", key[:12]))
	r := Runtime{stem + ".o", stem + ".so"}
	if r.exists() {
		return r, nil
	}
	// All ranks of a job come here at once. Where locks do not work, each builds its own.
	if lock, err := os.OpenFile(filepath.Join(dir, "runtime.lock"), os.O_RDWR|os.O_CREATE, 0o600); err == nil {
		defer func() { _ = lock.Close() }()
		if _ = syscall.Flock(int(lock.Fd()), syscall.LOCK_EX); r.exists() {
			return r, nil
		}
	}
	for _, wrapper := range wrappers(library) {
		if libraryOf(wrapper) == library {
			return r, r.build(wrapper, source)
		}
	}
	return Runtime{}, fmt.Errorf("no C wrapper is found for %s; name it in MPICC", library)
}

func (r Runtime) exists() bool {
	_, noObject := os.Stat(r.Object)
	_, noShared := os.Stat(r.Shared)
	return noObject == nil && noShared == nil
}

// wrappers lists the commands that may compile C for a library.
func wrappers(library string) (list [][]string) {
	if words, err := shellquote.Split(os.Getenv("MPICC")); err == nil && len(words) > 0 {
		// A launcher would bring us back here.
		list = append(list, cmdline.WithoutLaunchers(words))
	}
	if library != "" {
		list = append(list, []string{filepath.Join(filepath.Dir(library), "..", "bin", "mpicc")})
	}
	return append(list, []string{"mpicc"}, []string{"mpicc.mpich"}, []string{"mpicc.openmpi"})
}

func compile(wrapper []string, source string, args ...string) error {
	words := slices.Concat(wrapper, args)
	cmd := exec.Command(words[0], words[1:]...)
	cmd.Stdin = strings.NewReader(source)
	if said, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s cannot build the runtime: %w\n%.2000s", words[0], err, said)
	}
	return nil
}

// libraryOf returns the MPI library that a wrapper links, or "".
func libraryOf(wrapper []string) string {
	temp, err := os.MkdirTemp("", "mpidl-probe-")
	if err != nil {
		return ""
	}
	defer func() { _ = os.RemoveAll(temp) }()
	probe := filepath.Join(temp, "probe")
	if compile(wrapper, "#include <mpi.h>\nint main(void) { return PMPI_Finalize(); }\n", "-o", probe, "-x", "c", "-", "-x", "none") != nil {
		return ""
	}
	return Inspect(probe).MPI
}

// build moves each file into place only when it is whole.
func (r Runtime) build(wrapper []string, source string) error {
	temp, err := os.MkdirTemp(filepath.Dir(r.Object), "building-")
	if err != nil {
		return fmt.Errorf("the runtime cannot be kept; set MPIDL_CACHE_DIR: %w", err)
	}
	defer func() { _ = os.RemoveAll(temp) }()
	object, shared := filepath.Join(temp, "runtime.o"), filepath.Join(temp, "runtime.so")
	if err := compile(wrapper, source, "-O2", "-fPIC", "-ftls-model=initial-exec", "-c", "-o", object, "-x", "c", "-"); err != nil {
		return err
	}
	if err := compile(wrapper, "", "-shared", "-o", shared, object); err != nil {
		return err
	}
	return errors.Join(os.Rename(object, r.Object), os.Rename(shared, r.Shared))
}
