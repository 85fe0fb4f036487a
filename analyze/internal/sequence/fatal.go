package sequence

import (
	"maps"

	"mpidl/analyze/internal/cfg"
	"mpidl/analyze/internal/uniform"
	"mpidl/extract/m0"
)

// An outcome is a function's returning a number.
type outcome struct {
	fn     int
	result int64
}

// longestErrorPath is the most instructions that are followed from a call to its abort.
const longestErrorPath = 200

// isFatal reports whether every caller answers an outcome by ending the job, with no
// communication on the way. To return it is then as good as to abort.
func (c *checker) isFatal(o outcome) bool {
	fatal, known := c.fatal[o]
	if known {
		return fatal
	}
	c.fatal[o], fatal = false, len(c.Calls.Callers[o.fn]) > 0
	for _, at := range c.Calls.Callers[o.fn] {
		left := longestErrorPath
		fatal = fatal && c.aborts(cfg.Point{Func: at.Func, PC: at.PC + 1}, map[int]int64{c.Instr(at).Dst: o.result}, &left)
	}
	c.fatal[o] = fatal
	return fatal
}

func (c *checker) aborts(at cfg.Point, slots map[int]int64, left *int) bool {
	for ; *left > 0 && !c.Communicates(at); *left-- {
		in := c.Instr(at)
		n, known := number(in.X, slots)
		delete(slots, in.Dst)
		delete(slots, in.Dst2)
		switch at.PC++; {
		case in.Op == m0.Exit:
			return true
		case in.Op == m0.Return:
			return known && c.isFatal(outcome{at.Func, n})
		case in.Op == m0.Assign && known:
			slots[in.Dst] = n
		case in.Op == m0.Branch && !known:
			if !c.aborts(cfg.Point{Func: at.Func, PC: in.Else}, maps.Clone(slots), left) {
				return false
			}
			at.PC = in.Then
		case in.Op == m0.Jump, in.Op == m0.Branch && n != 0:
			at.PC = in.Then
		case in.Op == m0.Branch:
			at.PC = in.Else
		}
	}
	return false
}

// number works out an expression, which may be nil, of constants and the given slots.
func number(e *m0.Expr, slots map[int]int64) (int64, bool) {
	switch {
	case e == nil || e.Type.Float():
		return 0, false
	case e.Op == m0.Const:
		return e.N, true
	case e.Op == m0.SlotOf:
		n, ok := slots[int(e.N)]
		return n, ok
	case e.Op == m0.Convert:
		n, ok := number(e.X, slots)
		return e.Type.Wrap(n), ok
	case e.Op < m0.Add:
		return 0, false
	}
	x, left := number(e.X, slots)
	y, right := number(e.Y, slots)
	n, ok := uniform.Fold(e.Op, e.X.Type, x, y)
	return n, ok && left && right
}
