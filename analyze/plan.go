package analyze

import (
	"cmp"
	"maps"
	"slices"

	"mpidl/analyze/internal/machine"
	"mpidl/analyze/internal/search"
	"mpidl/extract/m0"
)

// A block is the conditions that are partners, directly or not: a C0 set. It is
// checked whole or not at all.
type block struct {
	sites []*m0.Site
	pairs []machine.Pair
	trips bool // all are counted loops
	once  bool // all repeat, and never change
}

// Why a block gets no check ahead of it.
const (
	notWritten = "its condition, or a partner's, is in a macro, a header, a switch or an operator"
	doesHarm   = "a run can be correct although the conditions differ, or a partner gets here only after this rank has gone on"
	notProved  = "the check could not be shown harmless within the budget"
)

// planChecks finds the handshakes that are harmless at this size, by running the
// model with them in place and without any assumption.
func (d *decider) planChecks() {
	d.unchecked = map[*m0.Site]string{}
	blocks := d.blocks()
	drop := func(why string, test func(*m0.Site) bool) {
		blocks = slices.DeleteFunc(blocks, func(b *block) bool {
			if !slices.ContainsFunc(b.sites, test) {
				return false
			}
			for _, site := range b.sites {
				d.unchecked[site] = why
			}
			return true
		})
	}
	drop(notWritten, func(site *m0.Site) bool { return site.File == "" })

	config := d.config
	config.CutLosses, config.MaxSteps = true, config.MaxSteps/2 // for all the tries together
	for len(blocks) > 0 {
		config.Plan = d.planFor(blocks)
		start := d.spent
		result, _ := d.search(config, search.Cover)
		config.MaxSteps -= d.spent - start
		before := len(blocks)
		switch {
		case len(result.Harmful) > 0 && slices.ContainsFunc(blocks, func(b *block) bool { return b.once }):
			for _, b := range blocks {
				b.once = false
			}
		case len(result.Harmful) > 0:
			drop(doesHarm, func(site *m0.Site) bool { return result.Harmful[site] })
		case result.Obstacle != nil:
			drop(notProved, func(*m0.Site) bool { return true })
		default:
			blocks = slices.DeleteFunc(blocks, func(b *block) bool {
				return d.opts.Handshake == HandshakeAuto && !slices.ContainsFunc(b.sites, func(site *m0.Site) bool { return result.Mismatched[site] })
			})
			if len(blocks) == before {
				d.plan = config.Plan
				return
			}
		}
	}
}

func (d *decider) blocks() []*block {
	pairs := slices.SortedFunc(maps.Keys(d.partners.Pairs), func(p, q machine.Pair) int {
		return cmp.Or(compareSides(p.A, q.A), compareSides(p.B, q.B))
	})
	var blocks []*block
	of := map[*m0.Site]*block{}
	for _, pair := range pairs {
		for _, site := range []*m0.Site{pair.A.Site, pair.B.Site} {
			if of[site] == nil {
				of[site] = &block{sites: []*m0.Site{site}}
				blocks = append(blocks, of[site])
			}
		}
		a, b := of[pair.A.Site], of[pair.B.Site]
		if a.pairs = append(a.pairs, pair); a != b {
			for _, site := range b.sites {
				of[site] = a
			}
			a.sites, a.pairs, *b = append(a.sites, b.sites...), append(a.pairs, b.pairs...), block{}
		}
	}
	blocks = slices.DeleteFunc(blocks, func(b *block) bool { return len(b.sites) == 0 })
	for _, b := range blocks {
		b.trips = !slices.ContainsFunc(b.pairs, func(pair machine.Pair) bool { return d.partners.Pairs[pair].Periods[0] == 0 })
		b.once = !slices.ContainsFunc(b.sites, func(site *m0.Site) bool {
			return site.Kind == m0.LoopSite || d.partners.Varying[site] || !d.partners.Repeated[site]
		})
	}
	return blocks
}

func compareSides(a, b machine.Side) int {
	return cmp.Or(cmp.Compare(a.Rank, b.Rank), cmp.Compare(a.Site.ID, b.Site.ID))
}

func (d *decider) planFor(blocks []*block) machine.Plan {
	plan := machine.Plan{}
	for _, b := range blocks {
		link := func(own, partner machine.Side, r machine.Relation) {
			if plan[own] == nil {
				plan[own] = &machine.Handshake{Once: b.once, Trips: b.trips}
			}
			plan[own].Links = append(plan[own].Links, machine.Link{Side: partner, Relation: r})
		}
		for _, pair := range b.pairs {
			r := d.partners.Pairs[pair]
			link(pair.A, pair.B, r)
			r.Periods = [2]int64{r.Periods[1], r.Periods[0]}
			link(pair.B, pair.A, r)
		}
	}
	for _, h := range plan {
		slices.SortFunc(h.Links, func(a, b machine.Link) int { return compareSides(a.Side, b.Side) })
	}
	return plan
}

// gatherChecks turns the plans of all sizes into one check for each site.
func (r *Report) gatherChecks(results []*sizeResult) {
	checks := map[*m0.Site]*Check{}
	for _, size := range results {
		if !size.fits(checks) {
			continue
		}
		for _, side := range slices.SortedFunc(maps.Keys(size.plan), compareSides) {
			h := size.plan[side]
			if checks[side.Site] == nil {
				checks[side.Site] = &Check{Kind: kindOf(h), Site: side.Site}
			}
			checks[side.Site].add(size.NP, side.Rank, h)
		}
	}
	byID := func(a, b *m0.Site) int { return cmp.Compare(a.ID, b.ID) }
	for _, size := range results {
		for _, site := range slices.SortedFunc(maps.Keys(size.unchecked), byID) {
			if checks[site] == nil && site.File != "" && size.Verdict != Free {
				checks[site] = &Check{Kind: Record, Site: site}
			}
			r.add(Finding{
				Rule: RuleUnchecked, Verdict: min(size.Verdict, Guarded), Locations: []Location{{Pos: site.Pos}},
				Message: "no check is inserted ahead of `" + site.Text + "`: " + size.unchecked[site],
			}, size.NP)
		}
	}
	for _, site := range slices.SortedFunc(maps.Keys(checks), byID) {
		r.Checks = append(r.Checks, *checks[site])
	}
}

func kindOf(h *machine.Handshake) CheckKind {
	if h.Trips {
		return Trips
	}
	return Handshake
}

// fits reports whether a size's plan asks for the kinds of check that are there.
func (size *sizeResult) fits(checks map[*m0.Site]*Check) bool {
	for side, h := range size.plan {
		if c := checks[side.Site]; c != nil && c.Kind != kindOf(h) {
			return false
		}
	}
	return true
}

func (c *Check) add(np int, rank int32, h *machine.Handshake) {
	if len(c.Plans) == 0 || c.Plans[len(c.Plans)-1].NP != np {
		c.Plans = append(c.Plans, Plan{NP: np, Once: h.Once})
	}
	plan := &c.Plans[len(c.Plans)-1]
	for _, l := range h.Links {
		link := Link{Rank: int(rank), Partner: int(l.Rank), PartnerSite: l.Site.ID, Opposite: l.Opposite}
		if h.Trips {
			link.Period, link.PartnerPeriod = l.Periods[0], l.Periods[1]
		}
		plan.Links = append(plan.Links, link)
	}
}
