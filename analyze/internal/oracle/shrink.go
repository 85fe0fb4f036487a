package oracle

import "slices"

// shrink takes statements out of p for as long as it keeps failing.
func (p *program) shrink(fails func() bool) {
	for smaller := true; smaller; {
		smaller = false
		for i := 0; ; {
			slots := p.slots()
			if i >= len(slots) {
				break
			}
			if simplify(slots[i], fails) {
				smaller = true
			} else {
				i++
			}
		}
		smaller = smaller || p.dropTwo(fails)
	}
}

func simplify(at slot, fails func() bool) bool {
	options := [][]*stmt{nil}
	if s := at.stmt(); len(s.body)+len(s.other) > 0 {
		options = append(options, s.body, s.other)
	}
	return slices.ContainsFunc(options, func(others []*stmt) bool {
		undo := at.replace(others...)
		if fails() {
			return true
		}
		undo()
		return false
	})
}

// dropTwo takes out two statements at once, such as a send and its receive.
func (p *program) dropTwo(fails func() bool) bool {
	const mostStatements = 70
	slots := p.slots()
	if len(slots) > mostStatements {
		return false
	}
	for j, later := range slots {
		undoLater := later.replace()
		for _, earlier := range slots[:j] {
			undo := earlier.replace()
			if fails() {
				return true
			}
			undo()
		}
		undoLater()
	}
	return false
}
