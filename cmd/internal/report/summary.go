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
		d.verdictClause(analyze.Guarded, "guarded at %s (free if partners' conditions and trip counts agree)"),
		d.unknownClause(),
		d.runTimeClause(),
	}
	if len(d.Analysis.Sizes) == 0 {
		clauses = slices.Insert(clauses, 0, "no size analysed")
	}
	if n := len(d.silenced()); n > 0 {
		clauses = append(clauses, count(n, "finding")+" silenced")
	}
	return slices.DeleteFunc(clauses, func(clause string) bool { return clause == "" })
}

func (d *Document) sizesWith(verdict analyze.Verdict) []int {
	var sizes []int
	for _, size := range d.Analysis.Sizes {
		if size.Verdict == verdict {
			sizes = append(sizes, size.NP)
		}
	}
	return sizes
}

func (d *Document) verdictClause(verdict analyze.Verdict, format string) string {
	sizes := d.sizesWith(verdict)
	if len(sizes) == 0 {
		return ""
	}
	return fmt.Sprintf(format, nameSizes(sizes))
}

func (d *Document) freeClause() string {
	from := d.Analysis.FreeFrom
	if from <= 0 {
		return d.verdictClause(analyze.Free, "proved free at %s")
	}
	clause := fmt.Sprintf("proved free for every size from %d", from)
	if below := slices.DeleteFunc(d.sizesWith(analyze.Free), func(np int) bool { return np >= from }); len(below) > 0 {
		clause += ", and at " + nameSizes(below)
	}
	return clause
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
