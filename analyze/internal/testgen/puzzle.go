package testgen

import (
	"cmp"
	_ "embed"
	"regexp"
	"strings"
)

//go:embed puzzles.txt
var puzzleFile string

var (
	puzzles      = regexp.MustCompile(`(?m)^[^/\n].*`).FindAllString(puzzleFile, -1)
	alternatives = regexp.MustCompile(`«.*?»`)
	placeholder  = regexp.MustCompile(`'.'|\b([ABKV]\b|G_)`)
)

// puzzle computes a value. Unless own is set, it is the same on all ranks.
func (g *generator) puzzle(s scope, own bool) string {
	operand := func() string {
		if d, ok := g.use(s, 40, true); ok {
			return d.text
		}
		if own && g.chance(40) {
			return pick(g, "rank", "(rank % 3)")
		}
		return pick(g, g.number(0, 3), g.number(0, 5), "size", "(size % 3)")
	}
	g.decisions++
	value := g.variable("int", "v", "0")
	if g.chance(15) {
		g.computation(s, value, operand())
		return value
	}
	meaning := map[string]string{"A": operand(), "B": operand(), "V": value, "G_": "g_" + value}
	text := alternatives.ReplaceAllStringFunc(pick(g, puzzles...), func(list string) string {
		return pick(g, strings.Split(strings.Trim(list, "«»"), "|")...)
	})
	text = placeholder.ReplaceAllStringFunc(text, func(name string) string {
		if name == "K" {
			return g.number(0, 3)
		}
		return cmp.Or(meaning[name], name)
	})
	if declaration, rest, ok := strings.Cut(text, " @ "); ok {
		g.declare("%s", declaration)
		text = rest
	}
	g.line("{ %s }", text)
	return value
}

// computation changes a value in a loop that may be too long to follow.
func (g *generator) computation(s scope, value, operand string) {
	trips := pick(g, "40", "3000", "50000")
	if d, ok := g.use(s, 80, false); ok {
		trips = d.text
	}
	other := g.variable("int", "other", "0")
	g.count("0", trips, func(i string) {
		g.line("%s", strings.NewReplacer("V", value, "W", other, "I", i, "A", operand).Replace(pick(g,
			"V++;", "V = !V;", "W += I & 1;", "V = W; W = 2;", "if (I == A) V = 1;", "if (W++ == 2) { V = -1; break; }", "*(I < 2 ? &W : &V) = 3;")))
	})
}

// afterComputation has a collective if a silent loop comes to a certain result.
func (g *generator) afterComputation(s scope) {
	value := g.variable("int", "v", "0")
	g.computation(s, value, g.number(0, 3))
	g.decisions++
	g.when(g.varyAgreed(s, g.test(value), "0", "1"), func() { g.collective(s) })
	g.skewed = g.skewed || g.slips.made > 0
}

// test returns a condition on a value of which nothing is known.
func (g *generator) test(value string) string {
	return value + pick(g, "", "", "", " == 0", " == 0", " == 1", " > 0", " < 0", " > 2", " & 1", " & 2", " % 3 == 0")
}

// riddle has one rank hang, or miss a barrier, by the answer to a puzzle.
func (g *generator) riddle(s scope) {
	who := pick(g, "rank == 0", "rank == size - 1")
	if g.Generic {
		who += pick(g, "", " && size % 6 == 0", " && size % 7 == 0", " && size > 8")
	}
	cond := who + " && (" + g.test(g.puzzle(s, true)) + ")"
	if g.chance(30) {
		g.skewed = true
		g.line("if (!(%s)) MPI_Barrier(comm);", cond)
		return
	}
	g.line("if (%s) %s", cond, g.hang())
	g.line("MPI_Barrier(comm);")
}
