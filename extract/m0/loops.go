package m0

// FindLoops sets Loops anew: each instruction that is jumped back to starts one,
// and must follow an Enter.
func (f *Func) FindLoops() {
	ends := map[int]int{}
	for pc := range f.Code {
		if in := &f.Code[pc]; in.Op == Jump && in.Then <= pc {
			ends[in.Then] = pc
		}
	}
	f.Loops = nil
	var open []int
	index := map[int]int{}
	for pc := range f.Code {
		for len(open) > 0 && f.Loops[open[len(open)-1]].End < pc {
			open = open[:len(open)-1]
		}
		if end, ok := ends[pc]; ok {
			for _, outer := range open { // only goto makes loops overlap
				f.Loops[outer].End = max(f.Loops[outer].End, end)
			}
			index[pc] = len(f.Loops)
			f.Code[pc-1].Loop = len(f.Loops)
			open = append(open, len(f.Loops))
			f.Loops = append(f.Loops, Loop{Head: pc, End: end, Pos: f.Code[pc-1].Pos, Test: None})
		}
		switch in := &f.Code[pc]; {
		case in.Op == Jump && in.Then <= pc:
			in.Loop = index[in.Then]
		case in.Op == Branch && in.Site != nil && in.Site.Kind == LoopSite && len(open) > 0:
			if loop := &f.Loops[open[len(open)-1]]; !loop.Contains(in.Else) {
				loop.Test = pc
			}
		}
	}
}
