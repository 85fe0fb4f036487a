package testgen

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// slips says where mistakes are made. They have random numbers of their own, so
// that a program is the same with them and without.
type slips struct {
	random       *rand.Rand
	at           map[int]bool
	places, made int
}

// slip reports whether to make a mistake here.
func (g *generator) slip() bool {
	g.slips.places++
	if g.slips.at[g.slips.places] {
		g.slips.made++
	}
	return g.slips.at[g.slips.places]
}

func (s *slips) pick(options ...string) string { return options[s.random.IntN(len(options))] }

// sometimes returns a condition under which a mistake shows.
func (g *generator) sometimes(s scope) string {
	below := func(n int) int { return g.slips.random.IntN(n) }
	who := g.slips.pick("rank == 0", "rank == 1", "rank == size - 1", "rank % 2", "rank > 1", "1")
	switch {
	case len(s.data) > 0 && below(3) == 0:
		d := s.data[below(len(s.data))]
		g.decisions++
		return fmt.Sprintf("%s && %s == %d", who, d.text, below(max(d.bound, 3)))
	case s.trip != "" && below(2) == 0:
		return fmt.Sprintf("%s && %s == %d", who, s.trip, []int{s.trips - 1, below(s.trips)}[below(2)])
	case g.Generic && below(4) > 0:
		return who + " && " + g.slips.pick("size % 6 == 0", "size == 7", "size > 8", "size % 4 == 2 && size > 2",
			"rank == 9", "size % 2", "rank % 7 == 6", "rank == size - 9", "size % 5 == 1")
	}
	return who
}

// vary returns an expression or, by a slip, one that is sometimes another.
func (g *generator) vary(s scope, right string, wrong ...string) string {
	if !g.slip() {
		return right
	}
	if cond := g.sometimes(s); cond != "1" {
		return fmt.Sprintf("(%s ? %s : %s)", cond, g.slips.pick(wrong...), right)
	}
	return "(" + g.slips.pick(wrong...) + ")"
}

// varyAgreed is vary for what partners have to agree on.
func (g *generator) varyAgreed(s scope, right string, wrong ...string) string {
	text := g.vary(s, right, wrong...)
	g.skewed = g.skewed || text != right && (g.puzzles > 0 || s.turnsOnData(text))
	return text
}

// turnsOnData reports whether the value of an expression may depend on input.
func (s scope) turnsOnData(text string) bool {
	return s.chosen || s.counted && strings.Contains(text, s.trip) ||
		slices.ContainsFunc(s.data, func(d datum) bool { return strings.Contains(text, d.text) })
}

// call writes a statement that a slip may skip.
func (g *generator) call(s scope, format string, args ...any) {
	if g.slip() {
		cond := g.sometimes(s)
		g.skewed = g.skewed || s.turnsOnData(cond) && g.decisions > 1 // it may be taken for another's partner
		format = "if (!(" + strings.ReplaceAll(cond, "%", "%%") + ")) " + format
	}
	g.line(format, args...)
}
