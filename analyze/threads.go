package analyze

import (
	"slices"

	"mpidl/analyze/internal/facts"
)

// addClashes warns of each collective that several threads make at once. No verdict
// changes, since such threads are not followed.
func (r *Report) addClashes(clashes []facts.Clash) {
	sizes := r.sizesWith(Unknown)
	for _, c := range clashes {
		if sizes == nil || slices.ContainsFunc(r.Findings, func(f Finding) bool { return f.Rule == RuleThreads && f.names(c.Call.Pos) }) {
			continue
		}
		f := Finding{
			Rule: RuleThreads, Severity: Warning, Verdict: Unknown, NP: sizes, Locations: []Location{{Pos: c.Call.Pos}},
			Message: "several threads call " + c.Call.Call.Name + " on one communicator at once",
			Notes:   []string{"Let one thread make the call, or give each thread its own duplicate of the communicator."},
		}
		if c.Start != c.Call.Pos {
			f.Locations = append(f.Locations, Location{Pos: c.Start, Message: "each of them gets there from here"})
		}
		r.Findings = slices.DeleteFunc(r.Findings, func(old Finding) bool { return old.Rule == RuleUnmodelled && old.Locations[0].Pos == c.Start })
		r.Findings = slices.Insert(r.Findings, max(slices.IndexFunc(r.Findings, func(old Finding) bool { return old.Verdict <= Unknown }), 0), f)
	}
}
