package linkline

import (
	"debug/elf"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"

	"mpidl/cmd/internal/paths"
)

// A file is an object, an archive or a shared library, as a linker sees it.
type file struct {
	path    string
	runtime bool // it is taken on trust, so only its definitions count

	defines, needs map[string]bool
	symbols        map[string]bool // both of those, and what it uses only if it is there

	libraries     []string // the shared ones that it needs
	before, after []string // where those are looked for, around LD_LIBRARY_PATH
}

// Definitions returns the names that a library defines, unless it is the C library's or a compiler's.
func Definitions(path string) map[string]bool {
	if runtimeFile.MatchString(filepath.Base(path)) {
		return nil
	}
	if f := readFile(path); f != nil {
		return f.defines
	}
	return nil
}

// readFile returns nil for what it cannot read, such as a linker script.
func readFile(path string) *file {
	if !paths.IsRegular(path) {
		return nil
	}
	in, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer func() { _ = in.Close() }()
	f := &file{
		path: path, runtime: runtimeFile.MatchString(filepath.Base(path)),
		defines: map[string]bool{}, needs: map[string]bool{}, symbols: map[string]bool{},
	}
	read := f.readELF
	if isArchive(in) {
		read = f.readArchive
	}
	if read(in) != nil {
		return nil
	}
	return f
}

// readArchive takes all members as one.
func (f *file) readArchive(in io.ReaderAt) error {
	members, err := Members(in)
	for _, member := range members {
		err = errors.Join(err, f.readELF(member.Data))
	}
	return err
}

func (f *file) readELF(in io.ReaderAt) error {
	object, err := elf.NewFile(in)
	if err != nil {
		return err
	}
	list := object.Symbols
	if object.Type == elf.ET_DYN {
		list = object.DynamicSymbols
		if err := f.readDependencies(object); err != nil {
			return err
		}
	}
	symbols, err := list()
	if err != nil && (object.Type == elf.ET_DYN || !errors.Is(err, elf.ErrNoSymbols)) {
		return err
	}
	for _, s := range symbols {
		binding := elf.ST_BIND(s.Info)
		switch {
		case s.Name == "__gnu_lto_slim":
			return errors.New("the object is not compiled yet")
		case binding == elf.STB_LOCAL && !mpiSymbol.MatchString(s.Name), s.Name == "_GLOBAL_OFFSET_TABLE_", s.Name == "__dso_handle":
			continue
		case s.Section != elf.SHN_UNDEF:
			f.defines[s.Name] = true
		case binding != elf.STB_WEAK && !f.runtime:
			f.needs[s.Name] = true
		}
		if !f.runtime {
			f.symbols[s.Name] = true
		}
	}
	return nil
}

func (f *file) readDependencies(object *elf.File) (err error) {
	home, err := filepath.EvalSymlinks(f.path)
	if err != nil {
		return err
	}
	origin := strings.NewReplacer("$ORIGIN", filepath.Dir(home), "${ORIGIN}", filepath.Dir(home))
	for tag, dirs := range map[elf.DynTag]*[]string{elf.DT_RPATH: &f.before, elf.DT_RUNPATH: &f.after} {
		lists, err := object.DynString(tag)
		if err != nil {
			return err
		}
		*dirs = filepath.SplitList(origin.Replace(strings.Join(lists, ":")))
	}
	f.libraries, err = object.ImportedLibraries()
	return err
}
