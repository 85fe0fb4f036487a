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

// mendDependencies makes the dependency files that the compiler wrote name the
// user's sources in place of the copies.
func mendDependencies(c call, copies []sourceCopy) error {
	for _, path := range c.dependencyFiles() {
		if !paths.IsRegular(path) {
			continue
		}
		old, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		text := old
		for _, file := range copies {
			text = bytes.ReplaceAll(text, []byte(depfile.Quote(file.dir)), []byte(depfile.Quote(file.sourceDir())))
		}
		if bytes.Equal(text, old) {
			continue
		}
		if err := output.Write([]output.File{{Path: path, Data: text}}, nil); err != nil {
			return err
		}
	}
	return nil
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
