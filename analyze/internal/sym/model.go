package sym

import "slices"

// mostTries bounds the values that one search for a model tries.
const mostTries = 4000

// Unconfirmed looks for inputs that make the last so many conditions true, and
// those that are related to them. It returns the index of one of the last for
// which it finds none, or -1.
//
// Facts take n%2 and n%4, or n*n and n, to be unrelated, so a path that they
// allow may be one that no input takes. The same goes for atoi(s) and strlen(s),
// so an input may be a text too.
func (t *Table) Unconfirmed(conds []Value, last int) int {
	given := len(conds)
	conds, needs := t.withTies(conds)
	conds = t.linkInputs(conds)
	inputs := make([][]Value, len(conds))
	for i, cond := range conds {
		for _, tied := range needs[i] {
			inputs[i] = append(inputs[i], inputs[tied]...)
		}
		t.walkInputs(cond, map[Value]bool{}, func(v Value) {
			if t.isInput(v) {
				inputs[i] = append(inputs[i], v)
			}
		})
	}
	done := make([]bool, len(conds))
	for first := len(conds) - 1; first >= len(conds)-last; first-- {
		if done[first] {
			continue
		}
		m := model{Table: t, values: map[Value]Value{}}
		for grown := []int{first}; len(grown) > 0; grown = grown[1:] {
			i := grown[0]
			done[i] = true
			m.add(conds[i], inputs[i])
			for _, tied := range needs[i] {
				if conds[tied] == False {
					m.add(False, nil)
				}
			}
			for j := range conds {
				if !done[j] && slices.ContainsFunc(inputs[j], func(v Value) bool { return slices.Contains(inputs[i], v) }) {
					done[j], grown = true, append(grown, j)
				}
			}
		}
		if slices.Contains(m.all, False) || !m.plain() && (len(m.inputs) == 0 || !m.solve(0)) {
			return first - (len(conds) - given)
		}
	}
	return -1
}

// computed reports whether a term is one that Substitute can work out.
func (n *term) computed() bool {
	_, isOperator := operatorNamed[n.name]
	return n.op != atom && (n.op != function || isOperator || n.name == "wrap" || n.name == "convert")
}

// Inputs returns the unknowns that v is computed from by C's operators.
func (t *Table) Inputs(v Value) []Value {
	return t.bottoms(v, func(n *term) bool { return !n.computed() })
}

// A model is a search for values of the inputs of related conditions.
type model struct {
	*Table
	inputs []Value
	conds  [][]Value // by the last input that they need
	all    []Value
	values map[Value]Value
	clues  *clues
	tries  int
}

func (m *model) add(cond Value, inputs []Value) {
	last := 0
	for _, v := range inputs {
		if !slices.Contains(m.inputs, v) {
			m.inputs, m.conds = append(m.inputs, v), append(m.conds, nil)
		}
		last = max(last, slices.Index(m.inputs, v))
	}
	if m.all = append(m.all, cond); len(inputs) > 0 {
		m.conds[last] = append(m.conds[last], cond)
	}
}

// plain reports whether the conditions only compare one input with constants, on
// which Facts are exact.
func (m *model) plain() bool {
	return len(m.inputs) <= 1 && !slices.ContainsFunc(m.all, func(cond Value) bool {
		v, _ := m.positive(cond)
		return v.Kind == Term && !m.isInput(v) && (m.is(v, function) || m.is(v, choice) || !m.isInput(m.at(v).args[0]))
	})
}

func (m *model) solve(next int) bool {
	if next == len(m.inputs) {
		return true
	}
	for value := range m.candidates(m.inputs[next]) {
		if m.tries++; m.tries > mostTries {
			return false
		}
		m.values[m.inputs[next]] = value
		with := make(map[Value]Value, 2*len(m.values))
		for _, v := range m.inputs[:next+1] {
			with[v] = m.values[v]
		}
		if !slices.ContainsFunc(m.conds[next], func(cond Value) bool { return m.Substitute(cond, with) != True }) && m.solve(next+1) {
			return true
		}
	}
	return false
}
