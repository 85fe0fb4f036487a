// Package standalone builds the runtime by itself: for a program in which no
// instrumented file starts MPI, and once for all the files that would each carry it.
package standalone

import (
	"bytes"
	"debug/elf"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// A Program is a file to be run, and what the loader finds for it.
type Program struct {
	Path      string
	IsELF     bool
	Libraries []string
	MPI       string // the library that holds MPI's C functions, if it loads one
}

var foundLibrary = regexp.MustCompile(`(?m) => (.+) \(0x[0-9a-f]+\)$`)

// Inspect asks the loader about a file. A script or a static program has no libraries.
func Inspect(path string) Program {
	p := Program{Path: path}
	file, err := elf.Open(path)
	if err != nil {
		return p
	}
	_ = file.Close() // it was only read
	p.IsELF = true
	absolute, _ := filepath.Abs(path)
	listing, _ := exec.Command("ldd", absolute).Output() // it fails for a static program
	for _, match := range foundLibrary.FindAllSubmatch(listing, -1) {
		library := string(match[1])
		p.Libraries = append(p.Libraries, library)
		if p.MPI == "" && strings.Contains(filepath.Base(library), "mpi") && isMPI(library) {
			p.MPI, _ = filepath.EvalSymlinks(library)
		}
	}
	return p
}

func isMPI(library string) bool {
	file, err := elf.Open(library)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	symbols, _ := file.DynamicSymbols()
	return slices.ContainsFunc(symbols, func(s elf.Symbol) bool { return s.Name == "PMPI_Comm_rank" && s.Section != elf.SHN_UNDEF })
}

// HasRuntime reports whether the program carries this release's body of the runtime.
func (p Program) HasRuntime() bool { return p.holds("MPIDL_STALL_LIMIT") }

// IsInstrumented reports whether this release has instrumented any of its files.
func (p Program) IsInstrumented() bool { return p.holds("start with mpidl-run") }

// holds looks for a string constant, which stripping leaves in place. The system's
// libraries are many, and not instrumented.
func (p Program) holds(text string) bool {
	return slices.ContainsFunc(append([]string{p.Path}, p.Libraries...), func(path string) bool {
		if strings.HasPrefix(path, "/lib") || strings.HasPrefix(path, "/usr/lib") {
			return false
		}
		file, err := elf.Open(path)
		if err != nil {
			return false
		}
		defer func() { _ = file.Close() }()
		section := file.Section(".rodata")
		if section == nil {
			return false
		}
		data, _ := section.Data()
		return bytes.Contains(data, []byte(text))
	})
}
