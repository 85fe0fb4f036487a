package report

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"mpidl/analyze"
	"mpidl/extract/m0"
)

// count joins a number and a noun whose plural ends in s.
func count[N int | int64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// nameSizes names ascending sizes in a few words, as in "sizes 2-5, 8".
func nameSizes(sizes []int) string {
	var set analyze.Ranks
	for _, np := range sizes {
		set = set.With(np)
	}
	return "size" + strings.TrimPrefix(set.String(), "rank")
}

func fileAndLine(pos m0.Pos) string { return fmt.Sprintf("%s:%d", pos.File, pos.Line) }

// shortPos names a line where there is no room for its directory.
func shortPos(pos m0.Pos) string { return filepath.Base(fileAndLine(pos)) }

// describe puts the ranks ahead of a message that does not start with them.
func describe(ranks analyze.Ranks, message string) string {
	switch {
	case len(ranks) == 0 || strings.HasPrefix(message, ranks.String()):
		return message
	case message == "":
		return ranks.String()
	}
	return ranks.String() + ": " + message
}

// headline is the message of a finding with the sizes at which it holds.
func (f finding) headline() string {
	if len(f.NP) == 0 || f.Rule == analyze.RuleNoMain || isModular(f.Rule) {
		return f.Message
	}
	return fmt.Sprintf("%s (at %s)", f.Message, f.sizes())
}

// sizes names the sizes of a finding, and the one whose ranks it speaks of.
func (f finding) sizes() string {
	if len(f.NP) > 1 && f.Witness != nil {
		return fmt.Sprintf("%s; shown for %d", nameSizes(f.NP), f.NP[0])
	}
	return nameSizes(f.NP)
}

// trail returns the locations of a finding with its causes first, and then those stops
// of its witness that they leave out, so that every blocked rank is accounted for.
func (f finding) trail() []analyze.Location {
	trail := slices.Concat(f.Causes, slices.DeleteFunc(slices.Clone(f.Locations), func(l analyze.Location) bool {
		return slices.ContainsFunc(f.Causes, func(cause analyze.Location) bool { return cause.Pos == l.Pos && cause.Message == l.Message })
	}))
	if f.Witness == nil {
		return trail
	}
	named := map[m0.Pos]bool{}
	for _, location := range trail {
		named[location.Pos] = true
	}
	for _, stop := range f.Witness.Stops {
		if stop.Call != "" && !named[stop.Pos] {
			trail = append(trail, analyze.Location{Pos: stop.Pos, Ranks: stop.Ranks, Message: stop.Message})
			for _, call := range slices.Backward(stop.Calls) {
				trail = append(trail, analyze.Location{Pos: call.Pos, Ranks: stop.Ranks, Message: "by way of " + call.Function})
			}
		}
	}
	return trail
}
