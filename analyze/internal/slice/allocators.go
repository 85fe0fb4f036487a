package slice

import (
	"slices"

	"mpidl/extract/m0"
)

// Bounds on the copying of allocators.
const (
	longestAllocator = 150 // instructions
	deepestAllocator = 3
)

// An allocatorCopier gives each call of a wrapper around malloc its own copy of
// the wrapper. Otherwise all of a program's heap would be one place, and one
// array of ranks would drag every other array into the slice.
type allocatorCopier struct {
	prog   *m0.Program
	places int
	room   int // the instructions that may still be added
}

// copyAllocators returns the new number of places.
func copyAllocators(p *m0.Program, places int) int {
	c := allocatorCopier{prog: p, places: places, room: 20_000}
	var callers []*m0.Func
	for _, f := range p.Funcs {
		if c.room += len(f.Code); !c.allocates(f, deepestAllocator) {
			callers = append(callers, f)
		}
	}
	for _, f := range callers {
		c.redirect(f)
	}
	return c.places
}

// allocates reports whether f is short, makes no call of MPI that involves
// others, and allocates, itself or within so many calls.
func (c *allocatorCopier) allocates(f *m0.Func, depth int) bool {
	if depth == 0 || len(f.Code) > longestAllocator || f.Name == "main" || f.ID == c.prog.Entry ||
		slices.ContainsFunc(f.Code, func(in m0.Instr) bool { return in.Communicates() }) {
		return false
	}
	return slices.ContainsFunc(f.Code, func(in m0.Instr) bool {
		return in.Op == m0.Alloc || in.Op == m0.Call && in.X.Op == m0.FuncAt && c.allocates(c.prog.Funcs[in.X.N], depth-1)
	})
}

func (c *allocatorCopier) redirect(f *m0.Func, within ...string) {
	for pc := range f.Code {
		in := &f.Code[pc]
		if in.Op != m0.Call || in.X.Op != m0.FuncAt {
			continue
		}
		callee := c.prog.Funcs[in.X.N]
		if c.room > 0 && !slices.Contains(within, callee.Name) && c.allocates(callee, deepestAllocator) {
			own := c.copyOf(callee)
			in.X = &m0.Expr{Op: m0.FuncAt, Type: m0.Ptr, N: int64(own.ID)}
			c.redirect(own, append(within, callee.Name)...)
		}
	}
}

func (c *allocatorCopier) copyOf(f *m0.Func) *m0.Func {
	own := &m0.Func{
		ID: len(c.prog.Funcs), Name: f.Name, Params: slices.Clone(f.Params),
		Slots: slices.Clone(f.Slots), Locals: slices.Clone(f.Locals), Code: slices.Clone(f.Code), Loops: f.Loops,
	}
	for i := range own.Locals {
		own.Locals[i].Place = c.newPlace()
	}
	for pc := range own.Code {
		in := &own.Code[pc]
		if in.Args = slices.Clone(in.Args); in.Op == m0.Alloc {
			in.Place = c.newPlace()
		}
		if in.Call != nil {
			call := *in.Call
			in.Call = &call
		}
	}
	c.prog.Funcs, c.room = append(c.prog.Funcs, own), c.room-len(own.Code)
	return own
}

func (c *allocatorCopier) newPlace() m0.Place {
	c.places++
	return m0.Place(c.places - 1)
}
