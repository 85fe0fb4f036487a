package standalone

import (
	"crypto/sha256"
	"debug/elf"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"mpidl/cmd/internal/store"
	"mpidl/frontend/ccargs"
	"mpidl/runtime"
)

// A Body is that of the runtime, as one compile would make it from the header.
type Body struct {
	Compiler          string // a path
	Args              ccargs.Args
	Header, MPIHeader string // the folder of the first is named for its text
	Parts             runtime.Parts
}

var (
	// bodyFlags are the starts of the flags that choose the target, the kind of code and its hardening.
	bodyFlags = strings.Fields(`-O -m -pthread -fPI -fpi -fno-PI -fno-pi -ftls -fcf-protection -fstack-protector -fstack-clash
		-fsanitize -fno-sanitize -fno-omit-frame -target -arch -B -specs --sysroot -isysroot --gcc-toolchain -cc -config`)

	// The variables with which a wrapper is given another compiler.
	compilerVariables = []string{"MPICH_CC", "OMPI_CC", "OMPI_CFLAGS", "I_MPI_CC", "PE_ENV"}
)

// Object returns the compiled body, from the store if it is there.
func (b Body) Object() (string, error) {
	flags := slices.DeleteFunc(slices.Clone(b.Args), func(a ccargs.Arg) bool {
		return a.Value == "native" || // the nodes of a cluster share the store
			!slices.ContainsFunc(bodyFlags, func(start string) bool { return strings.HasPrefix(a.Name, start) })
	}).Words()
	source := runtime.BodyFile("<"+runtime.HeaderName+">", b.Parts)
	mpi, err := os.ReadFile(b.MPIHeader)
	if err != nil {
		return "", err
	}
	compiler, err := os.Stat(b.Compiler)
	if err != nil {
		return "", err
	}
	dir, err := store.Dir("")
	if err != nil {
		return "", err
	}
	hash := sha256.New()
	_, _ = fmt.Fprintf(hash, "%q %q %d %d %q %q %s", filepath.Base(filepath.Dir(b.Header)), b.Compiler, compiler.Size(), compiler.ModTime().UnixNano(), flags, source, mpi)
	for _, name := range compilerVariables {
		_, _ = fmt.Fprintf(hash, " %q", os.Getenv(name))
	}
	object := filepath.Join(dir, fmt.Sprintf("body-%.12x.o", hash.Sum(nil)))
	if whole, err := elf.Open(object); err == nil { // a crash can leave an empty file, which would link
		return object, whole.Close()
	}
	temp, err := os.MkdirTemp(dir, "building-")
	if err != nil {
		return "", err
	}
	defer func() { _ = os.RemoveAll(temp) }()
	fresh := filepath.Join(temp, "body.o")
	flags = append(flags, "-I", filepath.Dir(b.MPIHeader), "-isystem", filepath.Dir(b.Header), "-c", "-o", fresh, "-x", "c", "-")
	if err := compile([]string{b.Compiler}, source, flags...); err != nil {
		return "", err
	}
	return object, os.Rename(fresh, object)
}
