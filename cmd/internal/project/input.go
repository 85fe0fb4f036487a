package project

import (
	"cmp"
	"os"
	"strings"

	"mpidl/cmd/internal/paths"
	"mpidl/cmd/internal/pipeline"
	"mpidl/cmd/internal/store"
	"mpidl/frontend"
	"mpidl/frontend/ccargs"
	"mpidl/rewrite"
)

// InputIn returns the input for a file that was compiled in another folder. Its paths are absolute.
func InputIn(dir, file, compiler string, args ccargs.Args) pipeline.Input {
	return pipeline.Input{
		Path:    paths.From(dir, file),
		Options: frontend.Options{Compiler: []string{compiler}, Flags: anchored(args.Unwrapped(), dir).ForParsing(), Dir: dir},
	}
}

// original returns the source that a file of mpidl-cc's is a copy of, or else that file. A tool
// that records a build, such as bear, sees the compiler get the copy.
func original(dir, file string) string {
	if !strings.Contains(file, "/"+store.Copies+"/") {
		return file
	}
	text, _ := os.ReadFile(paths.From(dir, file)) // the front end reports one that cannot be read
	return cmp.Or(rewrite.Original(text), file)
}
