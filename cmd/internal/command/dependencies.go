package command

import (
	"errors"

	"mpidl/cmd/internal/depfile"
	"mpidl/cmd/internal/output"
	"mpidl/cmd/internal/paths"
	"mpidl/frontend"
)

// wantsDependencies reports whether dependency files are written. Under --check
// a bare -MMD has most likely come along with CFLAGS, and has no target.
func (j *job) wantsDependencies() bool {
	switch {
	case !j.args.Has("-MD", "-MMD", "-MF"):
		return false
	case j.Check || j.out == standardOutput:
		return j.args.Has("-MF") && j.args.Has("-MT", "-MQ")
	}
	return true
}

func (j *job) checkDependencyFlags() error {
	if j.args.Has("-MF") && !j.wantsDependencies() {
		return errors.New("-MF needs a target for its rule; add -o FILE or -MT TARGET")
	}
	if j.wantsDependencies() && j.args.Last("-MF") == standardOutput &&
		(j.out == standardOutput || j.reportPath == standardOutput) {
		return errors.New("-MF - would share standard output with another output; name a file")
	}
	return nil
}

// dependencyFiles returns the dependency files of the outputs. Each output
// depends on every unit, since the program is analysed as a whole.
func (j *job) dependencyFiles(units []*frontend.Unit, outputs []output.File) []output.File {
	if !j.wantsDependencies() {
		return nil
	}
	rule := depfile.Rule{Headers: headers(units, !j.args.Has("-MMD")), Phony: j.args.Has("-MP")}
	for _, unit := range units {
		rule.Sources = append(rule.Sources, unit.Path)
	}
	file := func(path string, outputs ...output.File) output.File {
		rule.Targets = j.targets(outputs)
		return output.File{Path: path, Data: rule.Bytes(), MakeDirs: j.outDir != ""}
	}
	if path := j.args.Last("-MF"); path != "" {
		return []output.File{file(path, outputs...)}
	}
	var files []output.File
	for _, out := range outputs {
		files = append(files, file(paths.Stem(out.Path)+".d", out))
	}
	return files
}

func (j *job) targets(outputs []output.File) []string {
	targets := j.args.Values("-MT")
	for _, target := range j.args.Values("-MQ") {
		targets = append(targets, depfile.QuoteTarget(target))
	}
	if len(targets) == 0 {
		for _, out := range outputs {
			targets = append(targets, depfile.QuoteTarget(out.Path))
		}
	}
	return targets
}

// headers returns the path of each header that the units read, once.
func headers(units []*frontend.Unit, withSystem bool) []string {
	var files []string
	seen := map[string]bool{}
	for _, unit := range units {
		for _, header := range unit.Includes {
			if !seen[header.Path] && (withSystem || !header.System) {
				seen[header.Path] = true
				files = append(files, header.Path)
			}
		}
	}
	return files
}
