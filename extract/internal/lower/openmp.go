package lower

import (
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"mpidl/extract/internal/ir"
	"mpidl/extract/m0"
)

// A team is what is known of the threads that run the current statement.
type team struct {
	several bool   // more than one may run it
	atOnce  bool   // all of them do, as nothing makes them take turns
	solo    string // the directive whose blocks one thread runs, in order
}

func (b *builder) setTeam(t team) { b.team, b.Threaded, b.AllAtOnce = t, t.several, t.atOnce }

// threads translates s if OpenMP bears on it, and reports whether it did.
//
// What several threads run is translated as if it ran any number of times,
// which forgets all that it writes. A master block, or else a single block,
// runs once, and so do the statements that lead to it.
func (b *builder) threads(s *cc.Statement, pragmas []string) bool {
	words := directives(pragmas)
	outer := b.team
	defer func() { b.setTeam(outer) }()

	inTurns := hasAny(words, "master", "masked", "single", "critical", "ordered", "sections", "task", "taskloop", "if", "num_threads")
	if inTurns {
		b.Emit(m0.Instr{Op: m0.Nop, Reason: m0.TakesTurns})
		b.setTeam(team{several: outer.several, solo: outer.solo})
	}
	if hasAny(words, "parallel", "task", "taskloop", "teams", "target") {
		b.setTeam(team{several: true, atOnce: words[0] == "parallel" && !inTurns})
		// A private copy would hide the variable that we follow.
		if !outer.several && words[0] == "parallel" &&
			!hasAny(words, "for", "sections", "private", "firstprivate", "reduction") {
			b.team.solo = "master"
			if !b.leadsToSolo(s) && soloKind(words) != "master" {
				b.team.solo = "single"
			}
		}
	} else if outer.solo == "" && !hasAny(words, "for", "private", "firstprivate") { // those write copies even without a team
		if inTurns {
			b.plainStatement(s)
		}
		return inTurns
	}
	switch {
	case b.team.solo != "" && soloKind(words) == b.team.solo:
		b.setTeam(team{})
		b.plainStatement(s)
	case b.team.solo != "" && b.leadsToSolo(s) && !hasAny(words, "for", "sections", "critical"):
		b.plainStatement(s)
	default:
		b.team.solo = ""
		b.anyNumberOfTimes(s)
	}
	return true
}

func (b *builder) anyNumberOfTimes(s *cc.Statement) {
	head, end := b.NewLabel(), b.NewLabel()
	b.LoopHead(head)
	b.Unless(ir.Unmodelled(m0.I32), end, nil)
	b.plainStatement(s)
	b.Jump(head)
	b.Place(end)
}

func (b *builder) leadsToSolo(s *cc.Statement) bool {
	return slices.ContainsFunc(substatements(s), func(inner *cc.Statement) bool {
		if inner == nil {
			return false
		}
		tok, ok := firstToken(inner)
		return ok && soloKind(directives(b.Unit.Pragmas(tok))) == b.team.solo || b.leadsToSolo(inner)
	})
}

func soloKind(words []string) string {
	switch {
	case hasAny(words, "master", "masked") && !hasAny(words, "filter", "taskloop"):
		return "master"
	case hasAny(words, "single") && !hasAny(words, "nowait", "private", "firstprivate"):
		return "single"
	}
	return ""
}

// directives returns the words of the OpenMP pragmas, without the arguments of
// their clauses.
func directives(pragmas []string) []string {
	var words []string
	for _, pragma := range pragmas {
		depth := 0
		all := strings.FieldsFunc(pragma, func(r rune) bool {
			switch r {
			case '(':
				depth++
			case ')':
				depth--
			}
			return depth > 0 || strings.ContainsRune(" \t,)", r)
		})
		if len(all) > 1 && all[0] == "omp" && !hasAny(all[1:2], "barrier", "flush", "taskwait") {
			words = append(words, all[1:]...)
		}
	}
	return words
}

func hasAny(words []string, wanted ...string) bool {
	return slices.ContainsFunc(words, func(w string) bool { return slices.Contains(wanted, w) })
}
