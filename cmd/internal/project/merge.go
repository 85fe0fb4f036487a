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
	all := &analyze.Report{Sizes: mergeSizes(results), FreeFrom: results[0].Report.FreeFrom}
	merged := &pipeline.Result{Report: all}
	for _, r := range results {
		merged.Units = append(merged.Units, r.Units...)
		merged.Outputs = append(merged.Outputs, r.Outputs...)
		all.Verdict = max(all.Verdict, r.Report.Verdict)
		all.Findings = appendNew(all.Findings, r.Report.Findings, findingKey)
		all.Checks = appendNew(all.Checks, r.Report.Checks, checkKey)
		if all.FreeFrom > 0 && r.Report.FreeFrom > 0 {
			all.FreeFrom = max(all.FreeFrom, r.Report.FreeFrom)
		} else {
			all.FreeFrom = 0
		}
	}
	return merged
}

// mergeSizes gives each size its worst verdict. A good verdict counts only if
// every program was analysed at that size.
func mergeSizes(results []*pipeline.Result) []analyze.Size {
	worst, programs := map[int]analyze.Size{}, map[int]int{}
	for _, r := range results {
		for _, s := range r.Report.Sizes {
			w := worst[s.NP]
			worst[s.NP] = analyze.Size{NP: s.NP, Verdict: max(w.Verdict, s.Verdict), Communicates: w.Communicates || s.Communicates}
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
