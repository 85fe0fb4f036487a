package sym

import (
	"slices"

	"mpidl/extract/m0"
)

// Memory hands out the parts of one input as unrelated unknowns: the text of
// argv[1], the text from its second byte on, its first byte, and whether the
// pointer is null. A linker rewrites conditions so that each part is a function
// of the whole, which a model can then give a value.
type linker struct {
	*Table
	readers map[Value][]Value // the calls that read each text
	with    map[Value]Value
}

func (t *Table) linkInputs(conds []Value) []Value {
	l := linker{t, map[Value][]Value{}, map[Value]Value{}}
	var terms []Value
	seen := map[Value]bool{}
	for _, cond := range conds {
		t.walkInputs(cond, seen, func(v Value) { terms = append(terms, v) })
	}
	for _, v := range terms {
		for _, a := range t.at(v).args {
			if (t.isCall(v) || t.is(v, choice)) && t.isOpenText(a) {
				whole, _ := l.partOf(a)
				l.readers[whole] = append(l.readers[whole], v)
			}
		}
	}
	for _, v := range terms {
		if whole, _ := l.partOf(v); t.isInput(v) && t.at(v).typ.Size() == 1 && l.readers[whole] != nil {
			l.readers[whole] = append(l.readers[whole], v)
		}
	}
	for _, v := range terms {
		l.link(v)
	}
	linked := make([]Value, len(conds))
	for i, cond := range conds {
		linked[i] = t.Substitute(cond, l.with)
	}
	return linked
}

// isInput reports whether v is an unknown to which a model gives a value.
func (t *Table) isInput(v Value) bool {
	_, isText := t.textOf(v)
	return v.Kind == Term && !isText && !t.at(v).computed() && !t.isCall(v)
}

func (t *Table) isOpenText(v Value) bool { return t.isInput(v) && t.at(v).typ == m0.Other }

// walkInputs visits each term of v once, down to its inputs and parts first.
func (t *Table) walkInputs(v Value, seen map[Value]bool, visit func(Value)) {
	if v.Kind != Term || seen[v] {
		return
	}
	seen[v] = true
	if !t.isInput(v) {
		for _, a := range t.at(v).args {
			t.walkInputs(a, seen, visit)
		}
	}
	visit(v)
}

// partOf returns the text in which v starts, and where. The names are those that
// package machine gives to what it reads from memory.
func (t *Table) partOf(v Value) (whole, offset Value) {
	switch n := t.at(v); {
	case n.op != function:
	case (n.name == "content" || n.name == "load") && len(n.args) == 2:
		_, leaves, _ := t.Parts(n.args[0])
		if i := slices.IndexFunc(leaves, func(leaf Value) bool { return t.Origin(leaf)&Arguments != 0 }); i >= 0 {
			return t.Apply("content", m0.Other, leaves[i], n.args[1]), t.Plus(n.args[0], -1, leaves[i])
		}
	case n.name == "memory" && len(n.args) == 4 && t.isOpenText(n.args[3]): // one cell: offset, size, skip, value
		return n.args[3], t.Plus(n.args[2], -1, n.args[0])
	case (n.name == "bytes" || n.name == "element") && n.args[0].Kind == Term:
		whole, offset = t.partOf(n.args[0])
		return whole, t.Plus(offset, 1, n.args[1])
	}
	return v, False
}

func (l *linker) link(v Value) {
	n := l.at(v)
	if !l.isInput(v) {
		if l.isCall(v) && l.isOpenText(n.args[0]) {
			if whole, _ := l.partOf(n.args[0]); l.takesAnyValue(l.readers[whole]) {
				l.with[v] = l.FreshIn(n.typ, n.origin, n.span)
			}
		}
		return
	}
	whole, offset := l.partOf(v)
	linkedOffset := func() Value {
		l.walkInputs(offset, map[Value]bool{}, func(part Value) {
			if _, done := l.with[part]; !done && l.isInput(part) {
				l.link(part)
			}
		})
		return l.Substitute(offset, l.with)
	}
	switch l.with[v] = v; {
	case n.typ == m0.Ptr && n.op == function && n.name == "load":
		l.with[v] = l.argument(v, linkedOffset())
	case l.readers[whole] == nil:
	case n.name == "memory" && whole != v: // it ends within its cell
		l.with[v] = l.Call(suffixOf, m0.Other, l.Call(prefixOf, m0.Other, whole, Int(n.args[2].N+n.args[1].N-1)), offset)
	case n.typ == m0.Other && offset == False:
		l.with[v] = whole
	case n.typ == m0.Other:
		l.with[v] = l.Call(suffixOf, m0.Other, whole, linkedOffset())
	case n.typ.Size() == 1:
		l.with[v] = l.Convert(m0.U8, n.typ, l.Call(byteOf, m0.U8, whole, linkedOffset()))
	}
}

// takesAnyValue reports whether some text gives the calls that read it whatever
// results are asked for. There is then no need to find it.
func (l *linker) takesAnyValue(readers []Value) bool {
	first := l.at(readers[0])
	if slices.Contains([]string{"atoi", "strtol", "strtoul", "strtod", "strtof"}, first.name) {
		return len(readers) == 1
	}
	return !slices.ContainsFunc(readers, func(v Value) bool {
		n := l.at(v)
		if n.name != "sscanf" && n.name != m0.Scanned || !slices.Equal(n.args[:2], first.args[:2]) {
			return true
		}
		list, ok := l.format(n.args[1])
		if !ok || n.name == "sscanf" {
			return !ok
		}
		c := list[n.args[2].N]
		return c.Width > 0 || !c.Integer() && !c.Float()
	})
}

// argument returns a pointer in argv as a number that is zero from argc on.
func (l *linker) argument(v, offset Value) Value {
	_, leaves, _ := l.Parts(l.at(v).args[0])
	i := slices.IndexFunc(leaves, func(leaf Value) bool { return l.at(leaf).name == "argv" })
	if i < 0 {
		return v
	}
	const first = 1 << 20
	end := l.Plus(False, m0.Ptr.Size(), l.Input("argc", l.at(leaves[i]).k, m0.I32))
	return l.Choose(l.AtMost(end, offset), False, l.Plus(Int(first), 1, offset))
}

const reordered = "reordered"

// Reordered returns the version of the command line after its pointers have moved
// in a way that how stands for.
func (t *Table) Reordered(version, how Value) Value {
	return t.Apply(reordered, m0.I64, t.InAnyOrder(version), version, how)
}

// InAnyOrder returns the version of the texts of the command line, which moving
// the pointers does not change.
func (t *Table) InAnyOrder(version Value) Value {
	switch {
	case t.is(version, function) && t.at(version).name == reordered:
		return t.at(version).args[0]
	case t.is(version, choice) && t.at(version).depth <= deepest:
		args := t.at(version).args
		return t.Choose(args[0], t.InAnyOrder(args[1]), t.InAnyOrder(args[2]))
	}
	return version
}
