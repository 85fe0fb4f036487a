package launcher

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"mpidl/cmd/internal/paths"
	"mpidl/frontend"
)

// An include is an #include line, whether or not a condition leaves it out.
type include struct {
	name   string // empty if a macro gives it
	quoted bool
}

var includeLine = regexp.MustCompile(`#[ \t]*include(?:_next)?\b[ \t]*(?:"([^"\n]*)"|<([^>\n]*)>)?`)

func includesOf(text []byte) []include {
	var includes []include
	for _, m := range includeLine.FindAllSubmatch(text, -1) {
		includes = append(includes, include{name: string(m[1]) + string(m[2]), quoted: m[1] != nil})
	}
	return includes
}

// find returns the path of name in the first of dirs that has it, or "".
func find(name string, dirs ...string) string {
	for _, dir := range dirs {
		path := dir + "/" + name // not cleaned, since ".." may follow a link
		if filepath.IsAbs(name) {
			path = name
		}
		if paths.IsRegular(path) {
			return path
		}
	}
	return ""
}

// folderOf is filepath.Dir without its cleaning: compilers keep the user's
// spelling in the names of headers.
func folderOf(path string) string {
	switch dir, _ := filepath.Split(path); dir {
	case "":
		return "."
	case "/":
		return dir
	default:
		return strings.TrimSuffix(dir, "/")
	}
}

// searchPath returns the user's folders for an include in the given file.
func (c call) searchPath(inc include, file string) []string {
	dirs := slices.Concat(c.flags.Values("-I"), filepath.SplitList(os.Getenv("CPATH")), c.flags.Values("-isystem"), c.flags.Values("-idirafter"))
	if inc.quoted {
		return slices.Concat([]string{folderOf(file)}, c.flags.Values("-iquote"), dirs)
	}
	return dirs
}

// quoteFolders returns the folders that the compiler must be told of, because
// it no longer finds the sources in them.
func quoteFolders(copies []sourceCopy) []string {
	var dirs []string
	for _, c := range copies {
		if dir := folderOf(c.Source); !slices.Contains(dirs, dir) {
			dirs = append(dirs, dir)
		}
	}
	return dirs
}

// checkIncludes makes sure that quoteFolders change the meaning of no include.
// They are searched on behalf of every file, not only of their own sources.
func checkIncludes(c call, copies []sourceCopy, headers []frontend.Include) error {
	added := quoteFolders(copies)
	files := c.args.Values("")
	files = slices.DeleteFunc(files, func(f string) bool { return slices.Contains([]string{".o", ".a", ".so"}, filepath.Ext(f)) })
	for _, h := range headers {
		if !h.System {
			files = append(files, h.Path)
		}
	}
	slices.Sort(files)
	for _, file := range slices.Compact(files) {
		text, _ := os.ReadFile(file) // the compiler reports one that cannot be read
		moved := slices.ContainsFunc(copies, func(c sourceCopy) bool { return c.Source == file })
		for _, inc := range includesOf(text) {
			if !inc.quoted || !moved && find(inc.name, folderOf(file)) != "" {
				continue
			}
			now, before := find(inc.name, added...), c.resolve(inc, file, headers)
			if now != "" && before != "" && !paths.Same(now, before) {
				return fmt.Errorf("in %s, #include %q would find %s in place of %s", file, inc.name, now, before)
			}
		}
	}
	return nil
}

// resolve returns the header that an include finds in a plain compile, or "".
func (c call) resolve(inc include, file string, read []frontend.Include) string {
	if path := find(inc.name, c.searchPath(inc, file)...); path != "" {
		return path
	}
	for _, h := range read {
		if h.System && strings.HasSuffix(h.Path, "/"+inc.name) {
			return h.Path
		}
	}
	return ""
}
