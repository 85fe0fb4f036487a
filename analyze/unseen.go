package analyze

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// listUnseen names all the functions without a body in one finding, where the search
// names only the first that a rank comes to. It stands at that call if there is one, so
// that a comment there goes on silencing it.
func (r *Report) listUnseen(sizes []int) {
	var first Unseen
	var names []string
	byHeader := map[string][]string{}
	for _, u := range r.Modular.Unseen {
		if u.Name == "" || slices.Contains(names, u.Name) {
			continue
		}
		if names == nil {
			first = u
		}
		names, byHeader[u.Header] = append(names, u.Name), append(byHeader[u.Header], u.Name)
	}
	if names == nil {
		return
	}
	list := Finding{Rule: RuleUnmodelled, Severity: Warning, Verdict: Unknown, NP: sizes, Message: first.Reason, Elsewhere: true}
	stopped := func(f Finding) bool { return f.Rule == RuleUnmodelled && f.Elsewhere }
	for _, f := range r.Findings {
		if f.Rule == RuleNoMain {
			list.Severity = Note
		} else if stopped(f) {
			list.Locations = append(list.Locations, f.Locations...)
		}
	}
	at := slices.IndexFunc(r.Findings, stopped)
	if at < 0 {
		at, list.Locations = len(r.Findings), []Location{{Pos: first.Pos}}
	}
	if len(names) > 1 {
		list.Message = fmt.Sprintf("%d functions have no body in these files, and may communicate", len(names))
		for _, header := range slices.Sorted(maps.Keys(byHeader)) {
			slices.Sort(byHeader[header])
			list.Notes = append(list.Notes, fmt.Sprintf("%s declares %s.", header, strings.Join(byHeader[header], ", ")))
		}
		list.Notes = append(list.Notes, fmt.Sprintf("Name their files too, or with -l the serial libraries that hold them, or if they make no MPI call, pass --assume-local '%s'.", patternsFor(names)))
	}
	r.Findings = slices.Insert(slices.DeleteFunc(r.Findings, stopped), at, list)
}

// fewestForPattern is how many names must share a prefix for a pattern to stand for them.
const fewestForPattern = 3

// patternsFor returns a value of --assume-local that covers some names.
func patternsFor(names []string) string {
	byPrefix := map[string][]string{}
	for _, name := range names {
		prefix := name[:strings.Index(name, "_")+1]
		byPrefix[prefix] = append(byPrefix[prefix], name)
	}
	var patterns []string
	for prefix, family := range byPrefix {
		if len(prefix) > len("_") && len(family) >= fewestForPattern {
			family = []string{prefix + "*"}
		}
		patterns = append(patterns, family...)
	}
	slices.Sort(patterns)
	return strings.Join(patterns, ",")
}
