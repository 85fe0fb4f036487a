package facts

import (
	"slices"

	"mpidl/analyze/internal/cfg"
	"mpidl/extract/m0"
)

// Bounds on the copying of allocators.
const (
	longestAllocator = 150     // instructions: room for a size check, a log and a message
	deepestAllocator = 3       // calls down to malloc, as from a constructor through two wrappers
	leastRoom        = 300_000 // instructions: a library of 80,000 lines that wraps every malloc needs 110,000
)

// An allocatorCopier gives each call of a wrapper around malloc its own copy of
// the wrapper. Otherwise all of a program's heap would be one place, and one
// array of ranks would drag every other array into the slice.
type allocatorCopier struct {
	*Facts
	originals []*m0.Func
	allocates []bool // by original
	room      int    // the instructions that may still be added: leastRoom and the program's own length
}

func (f *Facts) copyAllocators() {
	c := allocatorCopier{Facts: f, originals: slices.Clone(f.Prog.Funcs), allocates: make([]bool, len(f.Prog.Funcs)), room: leastRoom}
	for range deepestAllocator {
		c.allocates = c.wrappers()
	}
	for _, fn := range f.Prog.Funcs {
		c.room += len(fn.Code)
	}
	if f.Prog.Entry == m0.None {
		for fn := range c.allocates {
			c.redirect(fn)
		}
		return
	}
	// A wrapper that is left without callers must not mix their memory after all.
	dropUnnamed(f.Prog, func(fn int) {
		if fn < len(c.allocates) {
			c.redirect(fn)
		}
	})
}

// wrappers says of each function whether it is short, makes no call of MPI that
// involves others, and allocates, itself or by one that is known to.
func (c *allocatorCopier) wrappers() []bool {
	found := make([]bool, len(c.allocates))
	for fn, f := range c.Prog.Funcs {
		if len(f.Code) > longestAllocator || f.Name == "main" || fn == c.Prog.Entry {
			continue
		}
		for pc := range f.Code {
			in := &f.Code[pc]
			if found[fn] = found[fn] || in.Op == m0.Alloc || c.callsAllocator(in); in.Communicates() {
				found[fn] = false
				break
			}
		}
	}
	return found
}

func (c *allocatorCopier) callsAllocator(in *m0.Instr) bool {
	return in.Op == m0.Call && in.X.Op == m0.FuncAt && c.allocates[in.X.N]
}

func (c *allocatorCopier) redirect(fn int, within ...int64) {
	for pc := range c.Prog.Funcs[fn].Code {
		at := cfg.Point{Func: fn, PC: pc}
		if in := c.Instr(at); c.room > 0 && c.callsAllocator(in) && !slices.Contains(within, in.X.N) {
			callee := in.X.N
			own := c.copyOf(c.originals[callee])
			c.edit(at).X = &m0.Expr{Op: m0.FuncAt, Type: m0.Ptr, N: int64(own)}
			c.redirect(own, append(within, callee)...)
		}
	}
}

func (c *allocatorCopier) copyOf(f *m0.Func) int {
	own := *f
	own.ID, own.Exported, own.Locals, own.Code = len(c.Prog.Funcs), false, slices.Clone(f.Locals), slices.Clone(f.Code)
	for i := range own.Locals {
		own.Locals[i].Place = c.newPlace()
	}
	for pc := range own.Code {
		if in := &own.Code[pc]; in.Op == m0.Alloc {
			in.Place = c.newPlace()
		}
	}
	c.Prog.Funcs, c.owned[own.ID], c.room = append(c.Prog.Funcs, &own), true, c.room-len(own.Code)
	return own.ID
}

func (c *allocatorCopier) newPlace() m0.Place {
	c.Places++
	return c.Places - 1
}
