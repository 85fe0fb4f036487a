package launcher

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"mpidl/cmd/internal/cmdline"
	"mpidl/cmd/internal/store"
	"mpidl/frontend/ccargs"
	"mpidl/runtime"
)

// A sourceCopy is the instrumented text of a source. It is compiled from
// another folder under the same name, so the compiler's outputs keep theirs.
type sourceCopy struct {
	Source    string
	Text      []byte
	Body      runtime.Parts // if it starts MPI
	MPIHeader string

	path string
	body string // the object of that, if it is compiled apart
}

// write puts the copy so deep below dir that no #include "../x.h" leaves its own folder.
func (c *sourceCopy) write(dir string) (err error) {
	depth := 0
	for _, inc := range includesOf(c.Text) {
		depth = max(depth, strings.Count(inc.name, "../"))
	}
	c.path, err = store.Keep(dir, strings.Repeat("_/", depth)+filepath.Base(c.Source), c.Text)
	return err
}

// stage writes the copies and makes the command that compiles them. In the store they give the
// same command each time, which ccache needs, and a debugger finds the runtime later.
func (b *build) stage() error {
	copies, err := store.Dir(store.Copies)
	if err == nil && b.stageIn(copies, filepath.Join(filepath.Dir(copies), "include")) == nil {
		return nil
	}
	temp, err := os.MkdirTemp("", "mpidl-cc-")
	if err == nil {
		b.temp = temp
		temp, err = filepath.EvalSymlinks(b.absolute(temp))
	}
	if err != nil {
		return fmt.Errorf("cannot make a temporary folder; check TMPDIR: %w", err)
	}
	return b.stageIn(temp, temp)
}

// maxCommandBytes is the length from which arguments go in a response file.
const maxCommandBytes = 100_000

func (b *build) stageIn(copies, headers string) (err error) {
	if b.header, err = store.KeepOwn(headers, runtime.HeaderName, runtime.Header); err != nil {
		return fmt.Errorf("cannot write the runtime: %w", err)
	}
	var words []string
	for _, dir := range quoteFolders(b.copies) {
		words = append(words, "-iquote", dir)
	}
	args := slices.Clone(b.args)
	for i := range b.copies {
		file := &b.copies[i]
		if err := file.write(copies); err != nil {
			return fmt.Errorf("cannot write the instrumented copy: %w", err)
		}
		for _, at := range args.CSources() {
			if args[at].Value == file.Source {
				args[at].Words = []string{file.path}
			}
		}
	}
	words = slices.Concat(words, args.Words(), []string{"-isystem", filepath.Dir(b.header)}, b.prefixMaps())
	if text := cmdline.Response(words); len(text) > maxCommandBytes {
		path, err := store.Keep(copies, "arguments", text)
		b.command = slices.Concat(b.compiler, []string{"@" + path})
		return err
	}
	b.command = slices.Concat(b.compiler, words)
	return nil
}

// prefixMaps returns the flags that keep our folders out of debug information. The runtime's
// stays, unless the user maps paths too, and so wants none of this machine.
func (b *build) prefixMaps() (flags []string) {
	if !slices.ContainsFunc(b.args, func(a ccargs.Arg) bool { return strings.HasPrefix(a.Name, "-g") || a.Name == "-flto" }) {
		return nil
	}
	rename := func(file, folder string) {
		for _, path := range b.spellings(file) {
			flags = append(flags, "-fdebug-prefix-map="+folderPrefix(path)+"="+folder)
		}
	}
	if b.args.Has("-fdebug-prefix-map", "-ffile-prefix-map") {
		rename(b.header, "mpidl/")
	}
	for _, file := range b.copies {
		rename(file.path, debugName(folderPrefix(file.Source), b.args))
	}
	return flags
}

// spellings returns the names by which the compiler may know a file of ours. With its base_dir,
// ccache makes a path relative.
func (b *build) spellings(path string) []string {
	if relative, err := filepath.Rel(b.dir, path); err == nil {
		return []string{path, relative}
	}
	return []string{path}
}

// folderPrefix returns a path up to its last name.
func folderPrefix(path string) string {
	dir, _ := filepath.Split(path)
	return dir
}

// debugName applies the user's own prefix maps, since a compiler applies only
// one to a path.
func debugName(path string, args ccargs.Args) string {
	for _, mapping := range slices.Backward(args.Values("-fdebug-prefix-map", "-ffile-prefix-map")) {
		from, to, _ := strings.Cut(mapping, "=")
		if rest, ok := strings.CutPrefix(path, from); ok {
			return to + rest
		}
	}
	return path
}
