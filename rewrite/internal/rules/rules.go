// Package rules turns the links of handshake plans into a few rules over rank and
// size, which the runtime evaluates (runtime/c/partners.c).
package rules

import (
	"cmp"
	"slices"

	"mpidl/analyze"
)

// A Form says how a rule finds the partners of a rank.
type Form uint8

// The forms, in the order of enum form in runtime/c/sites.h.
const (
	Range   Form = iota // Partners, but for the rank itself
	Offset              // rank + Operand, if there is such a rank
	Wrapped             // rank + Operand, modulo the size
	Xor                 // rank ^ Operand
	Mirror              // size - 1 - rank
)

// Terms say what agreement with a partner is.
type Terms struct {
	PartnerSite           int
	Opposite              bool
	Period, PartnerPeriod int64 // positive, with no common factor
}

// A Rule links each of Ranks to some partners. A negative bound of a run counts
// from the size.
type Rule struct {
	Ranks    analyze.RankRun
	Form     Form
	Operand  int
	Partners analyze.RankRun
	Terms
}

// A Set is the rules of one site.
type Set struct {
	// General is a guess that serves every size without a plan. It is exact at
	// the sizes of the plans that have no entry in Exact.
	General []Rule
	Exact   map[int][]Rule
}

// workPerLink bounds the work on a guess, for each rank and link of a plan. A right
// one takes a few steps for each, where a wrong one may link all ranks to all. One
// that is given up costs only the plan's exact rules.
const workPerLink = 16

// Fit returns rules that give exactly the links of each plan at its size.
func Fit(plans []analyze.Plan) Set {
	// Small sizes say little of a pattern, and checking a guess costs as much as all plans.
	const mostGuesses = 4
	links, exact := make([][]link, len(plans)), make([][]Rule, len(plans))
	for i, plan := range plans {
		links[i] = linksOf(plan)
		exact[i] = cover(links[i], plan.NP)
	}
	var best Set
	guesses := 0
	for i := len(plans) - 1; i >= 0 && guesses < mostGuesses; i-- {
		if len(links[i]) == 0 && (i > 0 || guesses > 0) {
			continue
		}
		guess := Set{General: generalise(exact[i], plans[i].NP), Exact: map[int][]Rule{}}
		for j, plan := range plans {
			if guessed, ok := expand(guess.General, plan.NP, workPerLink*(plan.NP+len(links[j]))); !ok || !slices.Equal(guessed, links[j]) {
				guess.Exact[plan.NP] = exact[j]
			}
		}
		if guesses++; guesses == 1 || len(guess.Exact) < len(best.Exact) {
			best = guess
		}
		if len(best.Exact) == 0 {
			break
		}
	}
	return best
}

// A link is an analyze.Link with its terms in lowest form.
type link struct {
	rank, partner int
	Terms
}

func compareTerms(a, b Terms) int {
	sense := func(t Terms) int {
		if t.Opposite {
			return 1
		}
		return 0
	}
	return cmp.Or(a.PartnerSite-b.PartnerSite, sense(a)-sense(b),
		cmp.Compare(a.Period, b.Period), cmp.Compare(a.PartnerPeriod, b.PartnerPeriod))
}

// sortLinks orders by terms, then rank, then partner, and drops repeats.
func sortLinks(links []link) []link {
	slices.SortFunc(links, func(a, b link) int {
		return cmp.Or(compareTerms(a.Terms, b.Terms), a.rank-b.rank, a.partner-b.partner)
	})
	return slices.Compact(links)
}

func linksOf(plan analyze.Plan) []link {
	links := make([]link, 0, len(plan.Links))
	for _, l := range plan.Links {
		mine, theirs := max(l.Period, 1), max(l.PartnerPeriod, 1)
		common := gcd(mine, theirs)
		if l.Rank != l.Partner {
			links = append(links, link{l.Rank, l.Partner, Terms{l.PartnerSite, l.Opposite, mine / common, theirs / common}})
		}
	}
	return sortLinks(links)
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// expand returns the links that the runtime derives from rules at a size. It fails
// if that takes more than so many steps.
func expand(rules []Rule, size, steps int) (links []link, ok bool) {
	for _, r := range rules {
		for rank := range at(r.Ranks, size).All() {
			for partner := range r.partners(rank, size).All() {
				if steps--; steps < 0 {
					return nil, false
				}
				if 0 <= min(rank, partner) && max(rank, partner) < size && partner != rank {
					links = append(links, link{rank, partner, r.Terms})
				}
			}
		}
	}
	return sortLinks(links), true
}

func (r Rule) partners(rank, size int) analyze.Ranks {
	partner := size - 1 - rank
	switch r.Form {
	case Range:
		return at(r.Partners, size)
	case Offset:
		partner = rank + r.Operand
	case Wrapped:
		partner = ((rank+r.Operand)%size + size) % size
	case Xor:
		partner = rank ^ r.Operand
	}
	return analyze.Ranks{}.With(partner)
}

// at resolves the bounds of a run.
func at(run analyze.RankRun, size int) analyze.Ranks {
	for _, bound := range []*int{&run.First, &run.Last} {
		if *bound < 0 {
			*bound += size
		}
	}
	return analyze.Ranks{run}
}

// generalise reads the rules of one size as rules for all: a bound in the upper
// half keeps its distance from the end.
func generalise(rules []Rule, size int) []Rule {
	stretch := func(run analyze.RankRun) analyze.RankRun {
		if run.Last > run.First {
			run.Last = min(run.Last+run.Step-1, size-1) // the end's parity varies with the size
		}
		for _, bound := range []*int{&run.First, &run.Last} {
			if *bound > size/2 || *bound == size-1 && size > 2 {
				*bound -= size
			}
		}
		return run
	}
	general := slices.Clone(rules)
	for i := range general {
		general[i].Ranks = stretch(general[i].Ranks)
		general[i].Partners = stretch(general[i].Partners)
	}
	return general
}
