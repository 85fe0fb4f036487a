package sym

import (
	"iter"
	"slices"
	"strconv"
	"strings"

	"mpidl/extract/m0"
	"mpidl/extract/m0/scanf"
)

// clues are what the conditions of a model suggest that its inputs should be.
type clues struct {
	numbers []float64 // small ones, and those around the constants
	texts   []Value
	calls   map[string]bool
}

func (m *model) findClues() *clues {
	c := &clues{numbers: []float64{0, 1, 2, 3, -1, 4, 5, 6, 7, 8, -2, 9, 10, 11, 12, 16, 100, 1e6, 0.5, 1e-3, 0.999}, calls: map[string]bool{}}
	around := func(k float64) {
		for _, f := range []float64{k, k + 1, k - 1, 2 * k, -k} {
			if !slices.Contains(c.numbers, f) {
				c.numbers = append(c.numbers, f)
			}
		}
	}
	seen := map[Value]bool{}
	for _, cond := range m.all {
		m.walkInputs(cond, seen, func(v Value) {
			n := m.at(v)
			switch _, isText := m.textOf(v); {
			case isText:
				c.texts = append(c.texts, v)
			case m.isInput(v):
				return
			case n.op == equals && m.at(n.args[0]).name == whichText:
				c.texts = append(c.texts, Value{Kind: Term, N: n.k})
				return
			}
			for _, a := range n.args {
				if a.Kind == Float {
					c.numbers = append(c.numbers, a.Float64()/2, a.Float64()*4, a.Float64()*a.Float64())
					around(a.Float64())
				} else if a.Kind != Term {
					around(float64(a.N))
				}
			}
			around(float64(n.k))
			c.calls[n.name] = true
		})
	}
	return c
}

// candidates returns the values that are worth trying for an input.
func (m *model) candidates(input Value) iter.Seq[Value] {
	if m.clues == nil {
		m.clues = m.findClues()
	}
	n := m.at(input)
	if n.typ == m0.Other {
		return m.textCandidates(input)
	}
	var values []Value
	for _, f := range m.clues.numbers {
		v, fits := Int(int64(f)), n.span.Has(int64(f))
		if n.typ.Float() {
			v, fits = Real(n.typ, f), n.name != "drand48" && n.name != "erand48" || 0 <= f && f < 1
		}
		if fits && !slices.Contains(values, v) {
			values = append(values, v)
		}
	}
	return slices.Values(values)
}

// textCandidates joins each start that the conditions look for to each ending.
func (m *model) textCandidates(input Value) iter.Seq[Value] {
	const longest = 5000
	var starts, letters, numerals, fillers []string
	for _, f := range m.clues.numbers {
		numerals = append(numerals, strconv.FormatFloat(f, 'f', -1, 64))
		if m.clues.calls[byteOf] && ' ' <= f && f <= '~' {
			letters = append(letters, string(rune(f)))
		}
		if (m.clues.calls["strlen"] || m.clues.calls[m0.ParsedBytes]) && 0 < f && f < longest {
			fillers = append(fillers, strings.Repeat("x", int(f)), strings.Repeat("1", int(f)))
		}
	}
	for _, v := range m.clues.texts {
		if list, ok := m.format(v); ok && m.clues.calls["sscanf"] {
			for _, numeral := range numerals {
				starts = append(starts, matching(list, numeral)...)
			}
		}
		text, _ := m.textOf(v)
		starts = append(starts, text, strings.ToUpper(text))
	}
	starts = slices.Concat([]string{""}, starts, letters)
	return func(yield func(Value) bool) {
		if m.at(input).name == "memory" { // its bytes are separate unknowns
			return
		}
		for _, endings := range [][]string{{"", "x"}, numerals, fillers, letters} {
			for _, start := range starts {
				for _, ending := range endings {
					if !yield(m.Text(start + ending)) {
						return
					}
				}
			}
		}
	}
}

// matching returns texts that match more and more of a format of scanf.
func matching(list []scanf.Conversion, numeral string) (texts []string) {
	text := ""
	for _, c := range list {
		if text += c.Before; c.Verb != 0 && c.Verb != 'n' {
			text += numeral
		}
		texts = append(texts, text)
	}
	return texts
}
