package launcher

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"

	"mpidl/cmd/internal/depfile"
	"mpidl/cmd/internal/output"
	"mpidl/cmd/internal/paths"
)

// mendDependencies makes the dependency files that the compiler wrote name the user's
// sources in place of the copies, and nothing else of the store, which may be deleted.
func (b *build) mendDependencies() error {
	if len(b.copies) == 0 {
		return nil
	}
	for _, path := range b.dependencyFiles() {
		if !paths.IsRegular(path) {
			continue
		}
		old, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		text := b.mended(old)
		if bytes.Equal(text, old) {
			continue
		}
		if err := output.Write([]output.File{{Path: path, Data: text}}, nil); err != nil {
			return err
		}
	}
	return nil
}

func (b *build) mended(rules []byte) []byte {
	var changes []string
	for _, header := range b.spellings(b.header) {
		changes = append(changes, depfile.Quote(header)+":\n", "", depfile.Quote(header), "")
	}
	for _, file := range b.copies {
		for _, path := range b.spellings(file.path) {
			changes = append(changes, depfile.Quote(folderPrefix(path)), depfile.Quote(folderPrefix(file.Source)))
		}
	}
	return []byte(strings.NewReplacer(changes...).Replace(string(rules)))
}

// dependencyFiles returns every path at which GCC or Clang might write one.
func (c call) dependencyFiles() []string {
	files := c.flags.Values("-MF", "-MD", "-MMD", "-dependency-file")
	for _, variable := range []string{"DEPENDENCIES_OUTPUT", "SUNPRO_DEPENDENCIES"} {
		path, _, _ := strings.Cut(os.Getenv(variable), " ")
		files = append(files, path)
	}
	if !c.args.Has("-MD", "-MMD") {
		return files
	}
	out := c.args.Last("-o")
	files = append(files, paths.Stem(out)+".d")
	for _, i := range c.args.CSources() {
		name := paths.Stem(filepath.Base(c.args[i].Value)) + ".d"
		files = append(files, name, "a-"+name, out+"-"+name)
	}
	return files
}
