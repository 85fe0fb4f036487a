package project

import (
	"cmp"
	"maps"
	"slices"

	"mpidl/analyze"
	"mpidl/cmd/internal/pipeline"
	"mpidl/extract/m0"
)

// Merge makes one result of those of several programs. It promises only what
// holds for them all, and has no models.
func Merge(results []*pipeline.Result) *pipeline.Result {
	if len(results) == 1 {
		return results[0]
	}
	// A program without MPI takes nothing from what is proved of the others.
	judged := slices.DeleteFunc(slices.Clone(results), func(r *pipeline.Result) bool {
		return r.Report.NoMPI && r.Report.Verdict == analyze.Free
	})
	if len(judged) == 0 {
		judged = results
	}
	all := &analyze.Report{Sizes: mergeSizes(judged), Modular: mergeModular(judged), FreeFrom: 1, RunsFrom: 1, NoMPI: true}
	for _, r := range judged {
		all.FreeFrom, all.RunsFrom = later(all.FreeFrom, r.Report.FreeFrom), later(all.RunsFrom, r.Report.RunsFrom)
	}
	merged := &pipeline.Result{Report: all, Merged: true}
	for _, r := range results {
		merged.Units = append(merged.Units, r.Units...)
		merged.Outputs = append(merged.Outputs, r.Outputs...)
		all.Verdict, all.NoMPI = max(all.Verdict, r.Report.Verdict), all.NoMPI && r.Report.NoMPI
		all.Findings = appendNew(all.Findings, r.Report.Findings, findingKey)
		all.Checks = appendNew(all.Checks, r.Report.Checks, checkKey)
		all.Agreed = appendNew(all.Agreed, r.Report.Agreed, func(l analyze.Location) key { return key{l.Pos, l.Message} })
		all.Trusted = append(all.Trusted, r.Report.Trusted...)
		all.Libraries = union(all.Libraries, r.Report.Libraries)
	}
	slices.Sort(all.Libraries)
	slices.Sort(all.Trusted)
	all.Trusted = slices.Compact(all.Trusted)
	return merged
}

// mergeModular joins the obligations of the programs that have some. One in a shared file
// is met only if it is so in each program.
func mergeModular(results []*pipeline.Result) *analyze.Modular {
	if !slices.ContainsFunc(results, func(r *pipeline.Result) bool { return r.Report.Modular != nil }) {
		return nil
	}
	all := &analyze.Modular{Proved: true}
	for _, r := range results {
		m := r.Report.Modular
		if m == nil {
			all.Proved = all.Proved && r.Report.FreeFrom == 1
			continue
		}
		all.Proved, all.Assumptions = all.Proved && m.Proved, union(all.Assumptions, m.Assumptions)
		all.Collectives, all.Exchanges = mergeObligations(all.Collectives, m.Collectives), mergeObligations(all.Exchanges, m.Exchanges)
		all.Unseen = appendNew(all.Unseen, m.Unseen, func(u analyze.Unseen) key { return key{what: u.Reason} })
	}
	return all
}

func mergeObligations(list, more []analyze.Obligation) []analyze.Obligation {
	index := map[key]int{}
	for i, o := range list {
		index[key{o.Pos, o.Name}] = i
	}
	for _, o := range more {
		switch i, shared := index[key{o.Pos, o.Name}]; {
		case !shared:
			list = append(list, o)
		case list[i].Met && o.Met:
			list[i].Assumptions = union(list[i].Assumptions, o.Assumptions)
		case list[i].Met:
			list[i] = o
		}
	}
	return list
}

func union(a, b []string) []string {
	return appendNew(slices.Clip(a), b, func(s string) key { return key{what: s} })
}

// later returns the size from which two claims both hold, where 0 stands for never.
func later(a, b int) int {
	if a == 0 || b == 0 {
		return 0
	}
	return max(a, b)
}

// mergeSizes gives each size its worst verdict. A good verdict counts only if
// every program was analysed at that size, and one refusal makes it a refusal.
func mergeSizes(results []*pipeline.Result) []analyze.Size {
	worst, programs := map[int]analyze.Size{}, map[int]int{}
	for _, r := range results {
		for _, s := range r.Report.Sizes {
			w := worst[s.NP]
			w.NP, w.Verdict, w.Communicates = s.NP, max(w.Verdict, s.Verdict), w.Communicates || s.Communicates
			w.Aborts, w.Refuses = w.Aborts || s.Aborts, (w.Refuses || s.Refuses) && w.Verdict == analyze.Free
			worst[s.NP] = w
			programs[s.NP]++
		}
	}
	maps.DeleteFunc(worst, func(np int, s analyze.Size) bool {
		return s.Verdict < analyze.Unknown && programs[np] < len(results)
	})
	return slices.SortedFunc(maps.Values(worst), func(a, b analyze.Size) int { return cmp.Compare(a.NP, b.NP) })
}

// A key tells apart the findings or checks of a file that programs share.
type key struct {
	pos  m0.Pos
	what string
}

func findingKey(f analyze.Finding) key {
	return key{f.Locations[0].Pos, f.Severity.String() + string(f.Rule) + f.Message}
}

func checkKey(c analyze.Check) key { return key{c.Site.Pos, c.Kind.String()} }

func appendNew[T any](list, more []T, keyOf func(T) key) []T {
	seen := map[key]bool{}
	for _, item := range list {
		seen[keyOf(item)] = true
	}
	for _, item := range more {
		if !seen[keyOf(item)] {
			list = append(list, item)
		}
	}
	return list
}
