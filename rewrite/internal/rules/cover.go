package rules

import (
	"cmp"
	"maps"
	"slices"

	"mpidl/analyze"
)

// A pattern is a rule without its ranks and terms.
type pattern struct {
	form     Form
	operand  int
	partners analyze.RankRun
}

// cover returns rules that give exactly the links, which are sorted.
func cover(links []link, size int) []Rule {
	var rules []Rule
	for group := range runsOf(links, func(a, b link) bool { return a.Terms == b.Terms }) {
		ranks := map[pattern]analyze.Ranks{}
		coverSingles(coverRanges(group, size, ranks), size, ranks)
		for _, p := range slices.SortedFunc(maps.Keys(ranks), comparePatterns) {
			for _, run := range ranks[p] {
				// Two ranks that are far apart are no pattern, but two ends.
				if run.Step > 2 && run.First+run.Step == run.Last {
					rules = append(rules, Rule{single(run.First), p.form, p.operand, p.partners, group[0].Terms})
					run = single(run.Last)
				}
				rules = append(rules, Rule{run, p.form, p.operand, p.partners, group[0].Terms})
			}
		}
	}
	return rules
}

func single(rank int) analyze.RankRun { return analyze.RankRun{First: rank, Last: rank, Step: 1} }

func comparePatterns(a, b pattern) int {
	return cmp.Or(int(a.form)-int(b.form), a.operand-b.operand,
		a.partners.First-b.partners.First, a.partners.Last-b.partners.Last, a.partners.Step-b.partners.Step)
}

// runsOf yields the longest slices of links whose members are alike.
func runsOf(links []link, alike func(a, b link) bool) func(func([]link) bool) {
	return func(yield func([]link) bool) {
		for len(links) > 0 {
			n := 1
			for n < len(links) && alike(links[0], links[n]) {
				n++
			}
			if !yield(links[:n]) {
				return
			}
			links = links[n:]
		}
	}
}

// coverRanges covers the ranks that have a long row of partners, as a master has,
// and returns the other links.
func coverRanges(links []link, size int, ranks map[pattern]analyze.Ranks) (rest []link) {
	const leastRow = 4 // a rank and its two neighbours are no row
	for own := range runsOf(links, func(a, b link) bool { return a.rank == b.rank }) {
		rank := own[0].rank
		rows := rowsOf(own)
		if len(rows) > 2 || rows.Len() < leastRow || len(own) < 3 || len(rows) == 2 && rows.Len() < size/2+leastRow {
			rest = append(rest, own...)
			continue
		}
		for _, row := range rows {
			p := pattern{partners: row}
			ranks[p] = ranks[p].With(rank)
		}
	}
	return rest
}

// rowsOf folds the partners of one rank. The rank itself is counted in if that
// makes no more runs, so that "all others" is the same row for every rank.
func rowsOf(own []link) analyze.Ranks {
	var without, with analyze.Ranks
	rank, placed := own[0].rank, false
	for _, l := range own {
		if !placed && l.partner > rank {
			with, placed = with.With(rank), true
		}
		without, with = without.With(l.partner), with.With(l.partner)
	}
	if !placed {
		with = with.With(rank)
	}
	if len(with) <= len(without) {
		return with
	}
	return without
}

// patternsOf lists the patterns that give a link, the preferred one first.
func patternsOf(l link, size int) []pattern {
	unused := single(0)
	distance := l.partner - l.rank
	around := (distance + size) % size
	if around > size/2 {
		around -= size
	}
	patterns := []pattern{
		{Range, 0, single(l.partner)},
		{Offset, distance, unused}, {Wrapped, around, unused},
	}
	if l.rank+l.partner == size-1 {
		patterns = append(patterns, pattern{Mirror, 0, unused})
	}
	return append(patterns, pattern{Xor, l.rank ^ l.partner, unused})
}

// coverSingles gives each link the pattern that most links have.
func coverSingles(links []link, size int, ranks map[pattern]analyze.Ranks) {
	uses := map[pattern]int{}
	for _, l := range links {
		for _, p := range patternsOf(l, size) {
			uses[p]++
		}
	}
	chosen := map[pattern]analyze.Ranks{}
	for _, l := range links {
		p := slices.MaxFunc(patternsOf(l, size), func(a, b pattern) int { return uses[a] - uses[b] })
		chosen[p] = chosen[p].With(l.rank)
	}
	for p, set := range chosen {
		ranks[p] = append(ranks[p], set...)
	}
}
