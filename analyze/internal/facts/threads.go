package facts

import (
	"slices"

	"mpidl/analyze/internal/cfg"
	"mpidl/analyze/internal/pointsto"
	"mpidl/extract/m0"
)

// A thread that communicates is followed if its creator makes no MPI call until it has
// joined it. The rank's calls then have the order that they would have if the thread's
// function were called where it is created. What either writes meanwhile and the other
// may read counts as changing at any time.

// callThreads puts such a call in the Nop after each such creation.
func (f *Facts) callThreads() {
	if slices.ContainsFunc(f.Prog.Globals, func(v m0.Variable) bool { return v.PerThread }) {
		return
	}
	f.Each(func(at cfg.Point, in *m0.Instr) {
		if in.Op != m0.Escape || in.Y == nil || in.X.Op != m0.FuncAt || !f.mayTalk(in.X.N, map[int64]bool{}) {
			return
		}
		if meanwhile, ok := f.untilJoin(at); ok {
			f.joined[at] = meanwhile
			call := f.edit(cfg.Point{Func: at.Func, PC: at.PC + 1})
			call.Op, call.X, call.Args = m0.Call, in.X, in.Args
		}
	})
}

// mayTalk is Talks for a time at which the targets of pointers are not yet known.
func (f *Facts) mayTalk(fn int64, seen map[int64]bool) bool {
	seen[fn] = true
	return slices.ContainsFunc(f.Prog.Funcs[fn].Code, func(in m0.Instr) bool { return f.instrMayTalk(&in, seen) })
}

func (f *Facts) instrMayTalk(in *m0.Instr, seen map[int64]bool) bool {
	if in.Op != m0.Call && in.Op != m0.Escape || in.X == nil {
		return in.Communicates()
	}
	return in.X.Op != m0.FuncAt || !seen[in.X.N] && f.mayTalk(in.X.N, seen)
}

// untilJoin returns the instructions between the creation of a thread and its join, unless
// one may communicate, or some way gets past.
func (f *Facts) untilJoin(creation cfg.Point) (meanwhile []int, ok bool) {
	fn, handle := f.Prog.Funcs[creation.Func], f.Instr(creation).Y
	seen, silent := map[int]bool{}, map[int64]bool{}
	isHandle := func(e *m0.Expr) bool {
		return e != nil && (e.Op == m0.LocalAt || e.Op == m0.GlobalAt) && e.Op == handle.Op && e.N == handle.N
	}
	for work := []int{creation.PC + 1}; len(work) > 0; work = work[1:] {
		pc := work[0]
		switch in := &fn.Code[pc]; {
		case seen[pc], in.Op == m0.Nop && in.Reason == m0.JoinsThread && in.X.Op == m0.Load && isHandle(in.X.X):
		case in.Op == m0.Return, f.instrMayTalk(in, silent), in.Op == m0.Store && isHandle(in.X), in.Op == m0.Escape && isHandle(in.Y):
			return nil, false
		default:
			seen[pc], meanwhile, work = true, append(meanwhile, pc), fn.Successors(work, pc)
		}
	}
	return meanwhile, !f.Instr(creation).Threaded
}

// raceWith returns the memory on which a followed thread may race with its creator.
func (f *Facts) raceWith(creation cfg.Point) (regions []pointsto.Region) {
	theirs := f.Effects.ChangedBy(int(f.Instr(creation).X.N))
	written := pointsto.NewIndex[pointsto.Region](f.meter)
	for _, region := range theirs {
		written.Add(region, region)
	}
	read := func(area *pointsto.Area) {
		for _, region := range area.Regions {
			written.Find(region, func(r pointsto.Region) { regions = append(regions, r) })
		}
	}
	for _, pc := range f.joined[creation][1:] {
		at := cfg.Point{Func: creation.Func, PC: pc}
		in := f.Instr(at)
		for _, w := range f.Effects.Writes(at.Func, in) {
			regions = append(regions, w.Regions...)
		}
		for _, callee := range f.Calls.Targets(at) {
			regions = slices.Concat(regions, f.Effects.ChangedBy(callee), theirs)
		}
		if in.Op == m0.Copy {
			read(f.Effects.Copied(at.Func, in))
		}
		in.Walk(func(e *m0.Expr) {
			if e.Op == m0.Load || e.Op == m0.Content {
				read(f.Effects.Read(at.Func, e))
			}
		})
	}
	return regions
}

// A Clash is a collective that several threads make on one communicator at once.
type Clash struct {
	Call  *m0.Instr
	Start m0.Pos // of what starts the threads, or of the call in their region that leads to it
}

// findClashes looks at what each thread of a team does, and each that one loop starts.
func (f *Facts) findClashes() {
	f.Each(func(at cfg.Point, in *m0.Instr) {
		var call *m0.Instr
		switch {
		case in.AllAtOnce && f.Communicates(at) && f.isSure(at):
			call = f.sharedCollective(at, map[int]bool{})
		case in.Op == m0.Escape && in.Y != nil && in.X.Op == m0.FuncAt && f.Talks[in.X.N] && f.startsMany(at):
			call = f.firstShared(int(in.X.N), map[int]bool{})
		}
		if call != nil {
			f.Clashes = append(f.Clashes, Clash{new(*call), in.Pos})
		}
	})
}

// startsMany reports whether a creation stands in a loop without a join.
func (f *Facts) startsMany(at cfg.Point) bool {
	fn := f.Prog.Funcs[at.Func]
	return slices.ContainsFunc(fn.Loops, func(l m0.Loop) bool {
		return l.Contains(at.PC) && !slices.ContainsFunc(fn.Code[l.Head:l.End], func(in m0.Instr) bool { return in.Reason == m0.JoinsThread })
	})
}

// isSure reports whether no `if` or `switch` decides on an instruction, as one on the
// number of its thread might.
func (f *Facts) isSure(at cfg.Point) bool {
	fn := f.Prog.Funcs[at.Func]
	flow := cfg.New(fn)
	flow.FindControl(func(pc int) bool { return f.Communicates(cfg.Point{Func: at.Func, PC: pc}) }, f.meter)
	return !slices.ContainsFunc(flow.At(at.PC).Controls, func(pc int) bool { return fn.Code[pc].Site != nil && fn.Code[pc].Site.Kind != m0.LoopSite })
}

// sharedCollective returns a collective that an instruction is or leads to, whose
// communicator is a constant or a global.
func (f *Facts) sharedCollective(at cfg.Point, seen map[int]bool) *m0.Instr {
	switch in := f.Instr(at); {
	case in.Op == m0.Call && in.X.Op == m0.FuncAt && !seen[int(in.X.N)]:
		return f.firstShared(int(in.X.N), seen)
	case in.Op == m0.MPI && in.Call.Kind.Collective() && in.Call.Kind != m0.CreateGroup:
		comm := in.Call.Args[m0.Comm]
		if comm.Op == m0.HandleOf || comm.Op == m0.Load && comm.X.Op == m0.GlobalAt && !f.Prog.Globals[comm.X.N].PerThread {
			return in
		}
	}
	return nil
}

// firstShared is sharedCollective for a function, up to where its threads may take turns.
func (f *Facts) firstShared(fn int, seen map[int]bool) *m0.Instr {
	seen[fn] = true
	for pc := range f.Prog.Funcs[fn].Code {
		at := cfg.Point{Func: fn, PC: pc}
		if in := f.Instr(at); in.Op == m0.Nop && in.Reason == m0.TakesTurns {
			break
		}
		if f.Communicates(at) && f.isSure(at) {
			if call := f.sharedCollective(at, seen); call != nil {
				return call
			}
		}
	}
	return nil
}
