package launcher

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"mpidl/cmd/internal/linkline"
	"mpidl/cmd/internal/origin"
	"mpidl/cmd/internal/paths"
	"mpidl/cmd/internal/pipeline"
	"mpidl/cmd/internal/store"
)

// conclude follows a build that has succeeded. It analyses a program, and leaves a record
// of anything else for the link that will take it.
func (l *launch) conclude(b *build) (err error) {
	defer pipeline.Recover(&err)
	defer store.Trim()
	switch {
	case b.linksProgram():
		return l.analyseLinked(b)
	case b.links():
		l.save(b.linked())
	case !b.args.Has("-S"):
		for _, s := range b.sources {
			l.save(&origin.Record{Path: b.absolute(b.outputOf(s.Path)), Sources: []origin.Source{s}})
		}
	}
	return nil
}

func (l *launch) save(r *origin.Record) {
	if !paths.IsRegular(r.Path) {
		return
	}
	if err := origin.Save(r); err != nil { // as under a packager, who gives a build no home
		tell := l.confirm
		if l.Policy.Werror { // whoever asks for that counts on the link's analysis
			tell = l.con.Warn
		}
		tell("%s: its link will not know its sources; set MPIDL_CACHE_DIR: %v", filepath.Base(r.Path), err)
	}
}

// linked returns the record of what a link has made.
func (b *build) linked() *origin.Record {
	whole := &origin.Record{Path: b.absolute(b.output()), Shared: !b.args.Has("-r"), Sources: slices.Clone(b.sources)}
	inputs := b.args.Values("")
	for _, word := range linkline.LinkerWords(b.args) {
		if filepath.Ext(word) == ".o" || strings.HasPrefix(word, "@") && paths.IsRegular(word[1:]) {
			inputs = append(inputs, word)
		}
	}
	seen := map[string]bool{}
	for _, s := range b.sources {
		seen[b.absolute(s.Path)] = true
	}
	files := slices.Concat(inputs, b.trace.Files)
	forced := slices.Contains(linkline.LinkerWords(b.args), "--whole-archive") // such members act without being called
	for _, archive := range slices.Sorted(maps.Keys(b.trace.Members)) {
		files = append(files, addMembers(whole, b.absolute(archive), b.trace.Members[archive], forced)...)
	}
	for i, file := range files {
		path := b.absolute(file)
		if seen[path] {
			continue
		}
		seen[path] = true
		if part := origin.Of(path); part != nil {
			add(whole, part, path)
			continue
		}
		switch {
		case filepath.Ext(file) == ".a": // it counts by the members that are taken
		case linkline.IsLibrary(file):
			whole.Others = append(whole.Others, path)
		case i < len(inputs), !filepath.IsAbs(file): // the compiler's own objects have absolute paths
			whole.Foreign = append(whole.Foreign, file)
		}
	}
	return whole
}

func add(whole, part *origin.Record, path string) {
	if part.Shared {
		whole.Libraries = append(whole.Libraries, path)
		return
	}
	whole.Sources = append(whole.Sources, part.Sources...)
	whole.Libraries = append(whole.Libraries, part.Libraries...)
	whole.Foreign = append(whole.Foreign, part.Foreign...)
}

// addMembers adds the members of an archive that the linker has taken. Those of a thin one
// are files of their own, and are returned.
func addMembers(whole *origin.Record, archive string, taken []string, forced bool) (files []string) {
	file, err := os.Open(archive)
	if err != nil {
		return nil
	}
	defer func() { _ = file.Close() }()
	members, _ := linkline.Members(file) // if it cannot be read, it is a library like any other
	if members == nil {
		return taken
	}
	// Members can share a name, and a trace does not say which was meant unless all were.
	spare := map[string]int{}
	for _, member := range members {
		spare[member.Name]++
	}
	for _, name := range taken {
		spare[name]--
	}
	var foreign []string
	ours := false
	for _, member := range members {
		if !slices.Contains(taken, member.Name) {
			continue
		}
		part := origin.Find(member.Data, archive)
		if ours = ours || part != nil; part != nil && spare[member.Name] <= 0 {
			add(whole, part, archive)
		} else if name := filepath.Base(archive) + "(" + member.Name + ")"; !slices.Contains(foreign, name) {
			foreign = append(foreign, name)
		}
	}
	if ours || forced {
		whole.Foreign = append(whole.Foreign, foreign...)
	} else {
		whole.Others = append(whole.Others, archive)
	}
	return nil
}

// withLibraries returns a program's record, and those of all shared libraries that it needs.
func withLibraries(program *origin.Record) []*origin.Record {
	parts := []*origin.Record{program}
	var seen []string
	for i := 0; i < len(parts); i++ {
		for _, path := range parts[i].Libraries {
			if slices.ContainsFunc(seen, func(other string) bool { return paths.Same(path, other) }) {
				continue
			}
			seen = append(seen, path)
			if library := origin.Of(path); library != nil {
				parts = append(parts, library)
			}
		}
	}
	return parts
}
