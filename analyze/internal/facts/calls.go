package facts

import (
	"fmt"
	"slices"

	"mpidl/analyze/internal/cfg"
	"mpidl/analyze/internal/pointsto"
	"mpidl/extract/m0"
)

func (f *Facts) loseControl(at cfg.Point, reason string) {
	in := f.edit(at)
	*in = m0.Instr{Op: m0.Opaque, Dst: m0.None, Dst2: m0.None, Pos: in.Pos, Reason: reason}
}

func (f *Facts) loseUnknownCalls() {
	f.Each(func(at cfg.Point, in *m0.Instr) {
		if in.Op == m0.Call && len(f.Calls.Targets(at)) == 0 {
			f.loseControl(at, "the target of this call is not known")
		}
	})
}

// markExits puts an Exit in the Nop after each direct call that cannot return.
func (f *Facts) markExits() {
	stuck := make([]bool, len(f.Prog.Funcs))
	for _, component := range f.Calls.Components {
		for changed := true; changed; {
			changed = false
			for _, fn := range component {
				code := f.Prog.Funcs[fn]
				if f.meter.Spend(len(code.Code)); stuck[fn] || mayReturn(code) {
					continue
				}
				stuck[fn], changed = true, true
				for _, call := range f.Calls.Callers[fn] {
					if next := (cfg.Point{Func: call.Func, PC: call.PC + 1}); f.Instr(call).X.Op == m0.FuncAt && f.Instr(next).Op == m0.Nop {
						f.edit(next).Op = m0.Exit
					}
				}
			}
		}
	}
}

func mayReturn(f *m0.Func) bool {
	for pc := range f.Code {
		if in := &f.Code[pc]; in.Op == m0.Exit || in.Op == m0.Jump && in.Then <= pc {
			return cfg.New(f).At(len(f.Code) - 1).Live
		}
	}
	return true // control only goes ahead, and the last instruction is the Return
}

func (f *Facts) findTalkers() { f.Talks = f.above((*m0.Instr).Communicates) }

// above reports of each function whether it, or one that it may call, has an
// instruction that passes a test.
func (f *Facts) above(test func(*m0.Instr) bool) []bool {
	var direct []int
	f.Each(func(at cfg.Point, in *m0.Instr) {
		if test(in) {
			direct = append(direct, at.Func)
		}
	})
	found := make([]bool, len(f.Prog.Funcs))
	for fn := range f.Calls.Above(direct...) {
		found[fn] = true
	}
	return found
}

// Communicates reports whether an instruction or what it calls may.
func (f *Facts) Communicates(at cfg.Point) bool {
	return f.Instr(at).Communicates() || slices.ContainsFunc(f.Calls.Targets(at), func(callee int) bool { return f.Talks[callee] })
}

// settleEscapes makes opaque the communication that other threads or callbacks
// may do, and notes the memory that they, or MPI, may change at any time.
func (f *Facts) settleEscapes() {
	f.shared = pointsto.NewIndex[struct{}](f.meter)
	noted, handedOver := map[pointsto.Region]bool{}, map[int]bool{}
	share := func(regions []pointsto.Region) {
		f.meter.Spend(len(regions))
		for _, region := range regions {
			if !noted[region] {
				noted[region] = true
				f.shared.Add(region, struct{}{})
			}
		}
	}
	mayExit := f.above(func(in *m0.Instr) bool { return in.Op == m0.Exit })
	f.Each(func(at cfg.Point, in *m0.Instr) {
		switch {
		case in.Op == m0.Expose:
			share(f.Pointers.Object(at.Func, in.X).Regions)
		case f.joined[at] != nil:
			share(f.raceWith(at))
			f.edit(at).Unchecked = false
		case in.Op == m0.Escape:
			callbacks := f.Pointers.Callees(at.Func, in)
			for _, callee := range callbacks {
				if !handedOver[callee] {
					handedOver[callee] = true
					share(f.Effects.ChangedBy(callee))
				}
			}
			if in.Unchecked && !slices.ContainsFunc(callbacks, func(callee int) bool { return mayExit[callee] }) {
				f.edit(at).Unchecked = false
			}
			if i := slices.IndexFunc(callbacks, func(callee int) bool { return f.Talks[callee] }); i >= 0 {
				f.loseControl(at, fmt.Sprintf("%s may communicate, and %s may run it at any time or in another thread",
					f.Prog.Funcs[callbacks[i]].Name, in.Reason))
			}
		case in.Threaded && in.Op != m0.Opaque && f.Communicates(at):
			f.loseControl(at, "several OpenMP threads may communicate here; only a master or single block is followed")
		}
	})
	if len(noted) == 0 {
		f.shared = nil
	}
}

// SharesAny reports whether any memory may change at any time.
func (f *Facts) SharesAny() bool { return f.shared != nil }

// Shared reports whether a part of an area may change at any time.
func (f *Facts) Shared(area *pointsto.Area) bool {
	if f.shared == nil {
		return false
	}
	found, ok := f.isShared[area]
	if !ok {
		for _, region := range area.Regions {
			f.shared.Find(region, func(struct{}) { found = true })
		}
		f.isShared[area] = found
	}
	return found
}
