package compiler

import (
	"os"
	"path/filepath"
	"slices"

	"mpidl/frontend/internal/cpp"
)

// SearchPath returns the directories that #include searches, in gcc's order, and
// the index of the first that serves #include <...>.
func SearchPath(c *Command, f *Facts, dir string) (path []cpp.Dir, firstAngled int) {
	// chain keeps the directories that exist, each once.
	chain := func(seen *[]os.FileInfo, system bool, names ...[]string) (dirs []cpp.Dir) {
		for _, name := range slices.Concat(names...) {
			info, err := os.Stat(Resolve(dir, name))
			if err == nil && info.IsDir() && !slices.ContainsFunc(*seen, func(s os.FileInfo) bool { return os.SameFile(s, info) }) {
				*seen = append(*seen, info)
				dirs = append(dirs, cpp.Dir{Path: name, System: system})
			}
		}
		return dirs
	}
	// A system directory keeps its place even if -I or -iquote names it too.
	var seen []os.FileInfo
	system := chain(&seen, true, c.System, f.System, c.AfterSystem)
	for i, d := range system {
		if slices.ContainsFunc(f.System, func(own string) bool { return sameDir(Resolve(dir, own), Resolve(dir, d.Path)) }) {
			system[i].Owner = ownerOf(Resolve(dir, d.Path))
		}
	}
	seenByQuoted := slices.Clone(seen)
	quoted := chain(&seenByQuoted, false, c.Quoted, f.Quoted)
	angled := chain(&seen, false, c.Angled, f.Angled, c.AfterAngled)
	for i, d := range angled { // the wrapper's own directory holds mpi-ext.h and the like too
		if slices.Contains(f.Angled, d.Path) {
			_, err := os.Stat(Resolve(dir, d.Path+"/mpi.h"))
			angled[i].System = err == nil && filepath.IsAbs(d.Path)
		}
	}
	return slices.Concat(quoted, angled, system), len(quoted)
}

// ownerOf tells whose one of the compiler's directories is, by what it holds.
func ownerOf(dir string) cpp.Owner {
	has := func(name string) bool {
		_, err := os.Stat(filepath.Join(dir, name))
		return err == nil
	}
	switch {
	case has("stdio.h"), has("sys/types.h"), filepath.Base(dir) == "include-fixed":
		return cpp.Library
	case has("stdarg.h"):
		return cpp.Compiler
	}
	return cpp.Others
}

func sameDir(a, b string) bool {
	first, _ := os.Stat(a) // SameFile is false for nil
	second, _ := os.Stat(b)
	return os.SameFile(first, second)
}
