package analyze

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"mpidl/analyze/internal/machine"
	"mpidl/analyze/internal/skeleton"
	"mpidl/analyze/internal/theorem"
	"mpidl/extract/m0"
)

// Bounds on what a Model shows.
const (
	mostShownRanks  = 64
	mostShownTables = 16
)

func (d *decider) describe() *Model {
	skeletons := d.skeletons
	if skeletons == nil {
		skeletons = skeleton.Sketch(d.prog, d.config.Options)
	}
	var text strings.Builder
	shown := min(d.NP, mostShownRanks)
	for first := 0; first < shown; {
		ranks := Ranks{}.With(first)
		for first++; first < shown && skeletons[first].Equal(skeletons[first-1]); first++ {
			ranks = ranks.With(first)
		}
		fmt.Fprintf(&text, "%v:\n%s", ranks, skeletons[first-1].Format("  "))
		if s := skeletons[first-1]; !complete(s) {
			text.WriteString("  ...\n")
		}
	}
	if shown < d.NP {
		fmt.Fprintf(&text, "(%d more ranks)\n", d.NP-shown)
	}

	model := &Model{}
	loops := theorem.Loops(skeletons)
	if loops != nil && loops.Conflict != nil {
		text.WriteString("no period table\n")
		loops = nil
	}
	model.Periods = periodTables(loops, &text)
	for _, side := range slices.SortedFunc(maps.Keys(d.plan), compareSides) {
		if side.Rank < mostShownRanks {
			text.WriteString(replacement(side, d.plan[side], skeletons[side.Rank]))
		}
	}
	model.Text, model.Graph = text.String(), dependencyGraph(skeletons, loops, d.findings)
	return model
}

func periodTables(l *theorem.L0, text *strings.Builder) []PeriodTable {
	if l == nil {
		return nil
	}
	var tables []PeriodTable
	var members []Ranks
	for rank, group := range l.Groups {
		if group == 0 || group > mostShownTables {
			continue
		}
		if int(group) > len(tables) {
			tables, members = append(tables, PeriodTable{}), append(members, nil)
		}
		table, loop := &tables[group-1], l.Loop(rank)
		i := slices.IndexFunc(table.Entries, func(e Period) bool {
			return e.Loop == loop.Pos() && e.Trips == l.Periods[rank] && e.Total == loop.Extent()
		})
		if i < 0 && len(table.Entries) < mostShownRanks {
			i, table.Entries = len(table.Entries), append(table.Entries, Period{Loop: loop.Pos(), Trips: l.Periods[rank], Total: loop.Extent()})
		}
		if members[group-1] = members[group-1].With(rank); i >= 0 {
			table.Entries[i].Ranks = table.Entries[i].Ranks.With(rank)
		}
	}
	for _, ranks := range members {
		fmt.Fprintf(text, "period table of %v: %s\n", ranks, tableText(l, ranks[0].First))
	}
	return tables
}

// replacement writes R(s) of Definition 22: the increment of Definition 21, the
// check, and the block. ck is the condition of rank k, and nk its trip count.
func replacement(side machine.Side, h *machine.Handshake, s m0.Skeleton) string {
	name := "c"
	if h.Trips {
		name = "n"
	}
	var b strings.Builder
	var differences []string
	own := fmt.Sprint(name, side.Rank)
	fmt.Fprintf(&b, "R(rank %d), line %d, with %s for (%s):\n", side.Rank, side.Site.Pos.Line, own, side.Site.Text)
	for i, link := range h.Links {
		theirs := fmt.Sprint(name, link.Rank)
		send, recv := fmt.Sprintf("  send(%s, to %d)\n", own, link.Rank), fmt.Sprintf("  recv(%s, from %d)\n", theirs, link.Rank)
		switch {
		case i > 0 && link.Rank == h.Links[i-1].Rank:
			continue
		case side.Rank < link.Rank:
			b.WriteString(send + recv)
		default:
			b.WriteString(recv + send)
		}
		switch {
		case h.Trips:
			differences = append(differences, fmt.Sprintf("%d*%s != %d*%s", link.Periods[1], own, link.Periods[0], theirs))
		case link.Opposite:
			differences = append(differences, own+" == "+theirs)
		default:
			differences = append(differences, own+" != "+theirs)
		}
	}
	fmt.Fprintf(&b, "  if (%s) deadlock\n", strings.Join(differences, " || "))
	return b.String() + blockAt(s, side.Site).Format("  ")
}

// blockAt returns the first loop or conditional of a site, by itself.
func blockAt(s m0.Skeleton, site *m0.Site) m0.Skeleton {
	for i, n := range s {
		if n.Block == nil {
			continue
		}
		if n.At.Site == site {
			return s[i : i+1]
		}
		if inner := blockAt(slices.Concat(n.Block.Body, n.Block.Else), site); inner != nil {
			return inner
		}
	}
	return nil
}
