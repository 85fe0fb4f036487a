// Package effects says what memory an instruction reads and writes, and what a
// call may change, through all that it calls.
package effects

import (
	"maps"
	"slices"

	"mpidl/analyze/internal/budget"
	"mpidl/analyze/internal/callgraph"
	"mpidl/analyze/internal/cfg"
	"mpidl/analyze/internal/pointsto"
	"mpidl/extract/m0"
)

// stepsPerInstr leaves room for a few dozen passes over the code, and none for work
// that grows with its square.
const stepsPerInstr = 100

// Effects answers for one program, one question at a time. It keeps no summary for
// each function, whose sizes would add up to the square of the program's.
type Effects struct {
	// Described is what a derived datatype may lead to from any buffer.
	Described *pointsto.Area

	prog  *m0.Program
	pts   *pointsto.Result
	calls *callgraph.Graph
	meter *budget.Meter

	groups   []*Writers
	index    *pointsto.Index[*Writers]
	changers map[*pointsto.Area]map[int]bool
	written  [][]*pointsto.Area // by function: what its own instructions may write
}

// Writers are the instructions that may write one area.
type Writers struct {
	Write
	At []cfg.Point
}

// New finds the writers of a program. It and the methods of its result may run out
// of budget.
func New(p *m0.Program, pts *pointsto.Result, calls *callgraph.Graph) *Effects {
	e := &Effects{
		Described: pts.Held(p.Addresses), prog: p, pts: pts, calls: calls,
		meter: budget.New("finding what its functions change", p, stepsPerInstr), changers: map[*pointsto.Area]map[int]bool{},
	}
	groups := map[Write]*Writers{}
	e.written = make([][]*pointsto.Area, len(p.Funcs))
	for fn, f := range p.Funcs {
		for pc := range f.Code {
			for _, w := range e.Writes(fn, &f.Code[pc]) {
				if groups[w] == nil {
					groups[w] = &Writers{Write: w}
					e.groups = append(e.groups, groups[w])
				}
				group := groups[w]
				if len(group.At) == 0 || group.At[len(group.At)-1].Func != fn {
					e.written[fn] = append(e.written[fn], w.Area)
				}
				group.At = append(group.At, cfg.Point{Func: fn, PC: pc})
			}
		}
	}
	e.index = e.Index()
	return e
}

// Index returns a new index of all writers, by the regions that they may write.
func (e *Effects) Index() *pointsto.Index[*Writers] {
	index := pointsto.NewIndex[*Writers](e.meter)
	for _, group := range e.groups {
		e.meter.Spend(len(group.Regions))
		for _, region := range group.Regions {
			index.Add(region, group)
		}
	}
	return index
}

// Changes reports whether an instruction, or what it calls, may write in an area,
// in a run that calls no unseen code.
func (e *Effects) Changes(at cfg.Point, area *pointsto.Area) bool {
	in := &e.prog.Funcs[at.Func].Code[at.PC]
	return slices.ContainsFunc(e.Writes(at.Func, in), func(w Write) bool { return e.overlap(w.Area, area) }) ||
		slices.ContainsFunc(e.calls.Targets(at), func(callee int) bool { return e.changersOf(area)[callee] })
}

func (e *Effects) overlap(a, b *pointsto.Area) bool {
	x, y := a.Regions, b.Regions
	e.meter.Spend(1 + (len(x)+len(y))/8)
	for len(x) > 0 && len(y) > 0 {
		if y[0].Place < x[0].Place {
			y = y[1:]
			continue
		}
		for i := 0; i < len(y) && y[i].Place == x[0].Place; i++ {
			if e.meter.Spend(1); x[0].Overlaps(y[i].Bytes) {
				return true
			}
		}
		x = x[1:]
	}
	return false
}

// changersOf returns the functions a call of which may write in an area.
func (e *Effects) changersOf(area *pointsto.Area) map[int]bool {
	if e.changers[area] == nil {
		var writers []int
		seen := map[*Writers]bool{}
		for _, region := range area.Regions {
			e.index.Find(region, func(group *Writers) {
				for i := 0; i < len(group.At) && !seen[group]; i++ {
					writers = append(writers, group.At[i].Func)
				}
				seen[group] = true
			})
		}
		e.changers[area] = e.calls.Above(writers...)
		e.meter.Spend(len(writers) + len(e.changers[area]))
	}
	return e.changers[area]
}

// ChangedBy returns what a call of fn may write outside its own frames, in a run
// that calls no unseen code.
func (e *Effects) ChangedBy(fn int) []pointsto.Region {
	var areas []*pointsto.Area
	seen, own := map[*pointsto.Area]bool{}, map[m0.Place]bool{}
	for _, n := range slices.Sorted(maps.Keys(e.calls.Below(fn))) {
		f := e.prog.Funcs[n]
		e.meter.Spend(1 + len(e.written[n]) + len(f.Locals))
		for _, area := range e.written[n] {
			if !seen[area] {
				seen[area], areas = true, append(areas, area)
			}
		}
		for _, local := range f.Locals {
			own[local.Place] = e.pts.Alone(local.Place) && !e.calls.Recursive[fn] // else it may be that of an outer call
		}
	}
	var all []pointsto.Region
	for _, area := range areas {
		e.meter.Spend(len(area.Regions))
		all = append(all, area.Regions...)
	}
	return slices.DeleteFunc(all, func(r pointsto.Region) bool { return own[r.Place] })
}
