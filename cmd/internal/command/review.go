package command

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"

	"github.com/rogpeppe/go-internal/diff"

	"mpidl/cmd/internal/output"
	"mpidl/cmd/internal/pipeline"
	"mpidl/rewrite"
	"mpidl/runtime"
)

// inserts returns the unified diff from each source to its output.
func inserts(result *pipeline.Result) []byte {
	var text []byte
	for i, unit := range result.Units {
		text = append(text, diff.Diff(unit.Path, unit.Source, unit.Path, result.Outputs[i].Text)...)
	}
	return text
}

// runtimeHeaders returns the header for each folder with an output that includes it. One
// that is up to date is left alone, or make would compile all that include it again.
func (j *job) runtimeHeaders(sources []output.File) (headers []output.File) {
	if j.Pipeline.Rewrite.Header == "" {
		return nil
	}
	text := []byte(runtime.Header())
	for _, source := range sources {
		path := filepath.Join(filepath.Dir(source.Path), runtime.HeaderName)
		if !rewrite.Instrumented(source.Data) || slices.ContainsFunc(headers, func(f output.File) bool { return f.Path == path }) {
			continue
		}
		if old, _ := os.ReadFile(path); !bytes.Equal(old, text) {
			headers = append(headers, output.File{Path: path, Data: text, MakeDirs: source.MakeDirs})
		}
	}
	return headers
}
