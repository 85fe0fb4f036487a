package report

import (
	"fmt"
	"slices"
	"strings"

	"mpidl/analyze"
)

// summary says in a few clauses what was proved and for which sizes, what is
// checked at run time, and what stays unknown.
func (d *Document) summary() []string {
	clauses := []string{
		d.verdictClause(analyze.Deadlock, "deadlock at %s"),
		d.verdictClause(analyze.Possible, "possible deadlock at %s"),
		d.freeClause(),
		d.sizesClause("refuses to run at %s (it never reaches MPI_Finalize)", func(s analyze.Size) bool { return s.Refuses && s.Aborts }),
		d.sizesClause("ends without communicating at %s", func(s analyze.Size) bool { return s.Refuses && !s.Aborts }),
		d.otherSizesClause(),
		d.guardedClause(),
		d.unknownClause(),
	}
	clauses = append(append(clauses, d.progressClauses()...), d.trustClause(), d.runTimeClause())
	if len(d.Analysis.Sizes) == 0 {
		clauses = slices.Insert(clauses, 0, "no size analysed")
	}
	if n := len(d.silenced()); n > 0 {
		clauses = append(clauses, count(n, "finding")+" silenced")
	}
	return slices.DeleteFunc(clauses, func(clause string) bool { return clause == "" })
}

// sizesClause names the sizes that are wanted, if there are any.
func (d *Document) sizesClause(format string, wanted func(analyze.Size) bool) string {
	var sizes []int
	for _, size := range d.Analysis.Sizes {
		if wanted(size) && (size.Verdict != analyze.Free || !d.Analysis.NoMPI) {
			sizes = append(sizes, size.NP)
		}
	}
	if len(sizes) == 0 {
		return ""
	}
	return fmt.Sprintf(format, nameSizes(sizes))
}

func (d *Document) verdictClause(verdict analyze.Verdict, format string) string {
	return d.sizesClause(format, func(s analyze.Size) bool { return s.Verdict == verdict })
}

func (d *Document) freeClause() string {
	from := d.Analysis.RunsFrom
	switch {
	case d.Analysis.NoMPI:
		return "no MPI call was seen"
	case provedModularly(d.Analysis) && d.Analysis.Verdict == analyze.Free:
		return "proved free at every size"
	case from <= 0:
		return d.sizesClause("proved free at %s", runsFree)
	}
	return fmt.Sprintf("proved free for every size from %d", from) +
		d.sizesClause(", and at %s", func(s analyze.Size) bool { return runsFree(s) && s.NP < from })
}

// guardedClause names the assumptions. Those of the search and of the modular analysis
// come together only in the report of several programs.
func (d *Document) guardedClause() string {
	r, assumptions := d.Analysis, []string{"partners' conditions and trip counts agree"}
	if provedModularly(r) && r.Verdict == analyze.Guarded {
		return "guarded at every size (free if " + series(r.Modular.Assumptions) + ")"
	}
	clause := d.verdictClause(analyze.Guarded, "guarded at %s")
	if clause == "" {
		return ""
	}
	if d.Merged && r.Modular != nil {
		assumptions = append(assumptions, r.Modular.Assumptions...)
	}
	return clause + " (free if " + series(assumptions) + ")"
}

func runsFree(s analyze.Size) bool { return s.Verdict == analyze.Free && !s.Refuses }

// otherSizesClause speaks of the sizes that the proof for every size covers, and
// that no other clause names because some of them are refused.
func (d *Document) otherSizesClause() string {
	r := d.Analysis
	unnamed := r.RunsFrom - r.FreeFrom
	for _, s := range r.Sizes {
		if r.FreeFrom <= s.NP && s.NP < r.RunsFrom {
			unnamed--
		}
	}
	if r.NoMPI || provedModularly(r) || r.FreeFrom <= 0 || r.RunsFrom > 0 && unnamed == 0 {
		return ""
	}
	return fmt.Sprintf("any other size from %d is refused or free", r.FreeFrom)
}

// mostTrusted bounds the functions that the closing line names.
const mostTrusted = 3

// trustClause names the functions and libraries on which a proof rests.
func (d *Document) trustClause() string {
	r := d.Analysis
	var grounds []string
	if names := r.Trusted; len(names) > 0 {
		list := strings.Join(names[:min(len(names), mostTrusted)], ", ")
		if len(names) > mostTrusted {
			list += fmt.Sprintf(" and %d more", len(names)-mostTrusted)
		}
		grounds = append(grounds, "--assume-local for "+list)
	}
	if len(r.Libraries) > 0 {
		grounds = append(grounds, "what is known of "+series(r.Libraries))
	}
	proves := r.FreeFrom > 0 || len(d.progressClauses()) > 0 ||
		slices.ContainsFunc(r.Sizes, func(s analyze.Size) bool { return s.Verdict <= analyze.Guarded })
	if grounds == nil || !proves {
		return ""
	}
	return "this rests on " + strings.Join(grounds, ", and on ")
}

// unknownClause names the obstacle too, which matters most when its finding is silenced.
func (d *Document) unknownClause() string {
	clause := d.verdictClause(analyze.Unknown, "unknown at %s")
	obstacles := slices.DeleteFunc(d.unreviewed(), func(f finding) bool { return f.Verdict != analyze.Unknown })
	if clause == "" || len(obstacles) == 0 {
		return clause
	}
	first := obstacles[0]
	clause += fmt.Sprintf(" (%s at %s", first.Rule, fileAndLine(first.Locations[0].Pos))
	if len(obstacles) > 1 {
		clause += fmt.Sprintf(" and %d more", len(obstacles)-1)
	}
	return clause + ")"
}

func (d *Document) runTimeClause() string {
	if d.HasErrors() {
		return "" // no C is written
	}
	tally := map[string]int{}
	for _, in := range d.inserts() {
		tally[in.Kind]++
	}
	var parts []string
	for _, kind := range []struct{ name, noun string }{
		{analyze.Handshake.String(), "handshake"},
		{analyze.Trips.String(), "trip count"},
		{analyze.Record.String(), "recorded condition"},
		{watchKind, "watched call"},
	} {
		if n := tally[kind.name]; n > 0 {
			parts = append(parts, count(n, kind.noun))
		}
	}
	if len(parts) == 0 {
		return ""
	}
	return "checked at run time: " + strings.Join(parts, ", ")
}
