package launcher

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"mpidl/cmd/internal/cmdline"
	"mpidl/frontend/ccargs"
)

// A sourceCopy is the instrumented text of a source. It is compiled from a
// temporary folder under the same name, so the compiler's outputs keep theirs.
type sourceCopy struct {
	Source string
	Text   []byte
	dir    string // ends in a slash
}

func (c *sourceCopy) path() string { return c.dir + filepath.Base(c.Source) }

// sourceDir returns what dir stands for: the source's path up to its name.
func (c *sourceCopy) sourceDir() string {
	dir, _ := filepath.Split(c.Source)
	return dir
}

// write puts the copy so deep below dir that no #include "../x.h" leaves it.
func (c *sourceCopy) write(dir string) error {
	depth := 0
	for _, inc := range includesOf(c.Text) {
		depth = max(depth, strings.Count(inc.name, "../"))
	}
	c.dir = dir + "/" + strings.Repeat("_/", depth)
	if err := os.MkdirAll(c.dir, 0o700); err != nil {
		return err
	}
	return os.WriteFile(c.path(), c.Text, 0o600)
}

// maxCommandBytes is the length from which arguments go in a response file.
const maxCommandBytes = 100_000

// stage writes the copies below temp and returns the command that compiles them.
func stage(c call, copies []sourceCopy, temp string) ([]string, error) {
	var words []string
	for _, dir := range quoteFolders(copies) {
		words = append(words, "-iquote", dir)
	}
	args := slices.Clone(c.args)
	var maps []string
	for i := range copies {
		file := &copies[i]
		if err := file.write(filepath.Join(temp, strconv.Itoa(i))); err != nil {
			return nil, fmt.Errorf("cannot write the instrumented copy: %w", err)
		}
		for _, at := range args.CSources() {
			if args[at].Value == file.Source {
				args[at].Words = []string{file.path()}
			}
		}
		if slices.ContainsFunc(args, func(a ccargs.Arg) bool { return strings.HasPrefix(a.Name, "-g") }) {
			maps = append(maps, "-fdebug-prefix-map="+file.dir+"="+debugName(file.sourceDir(), args))
		}
	}
	words = slices.Concat(words, args.Words(), maps)
	if text := cmdline.Response(words); len(text) > maxCommandBytes {
		path := filepath.Join(temp, "arguments")
		return slices.Concat(c.compiler, []string{"@" + path}), os.WriteFile(path, text, 0o600)
	}
	return slices.Concat(c.compiler, words), nil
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
