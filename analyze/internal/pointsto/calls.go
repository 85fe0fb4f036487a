package pointsto

import (
	"slices"

	"mpidl/extract/m0"
)

// The places after foreign are the functions.
func (r *Result) placeOf(fn int) m0.Place { return r.foreign + 1 + m0.Place(fn) }

// functionsAt returns the functions that a target stands for.
func (r *Result) functionsAt(member int) (list []int) {
	if p := r.targets[member].place; p > r.foreign {
		r.spend(len(r.merged[p]))
		for _, p := range append([]m0.Place{p}, r.merged[p]...) {
			list = append(list, int(p-r.placeOf(0)))
		}
	}
	return list
}

func (r *Result) call(fn int, in *m0.Instr) {
	if in.X.Op == m0.FuncAt {
		r.bind(fn, in, int(in.X.N))
		return
	}
	r.forEach(r.value(fn, in.X).node, func(member int) {
		for _, callee := range r.functionsAt(member) {
			if r.fits(in, callee) {
				r.bind(fn, in, callee)
			}
		}
		if r.targets[member].place == r.foreign {
			r.callOutside(fn, in)
		}
	})
}

// fits reports whether a call passes all that a function reads. One that does
// not is undefined, and computes with garbage. Types are not compared further,
// since programs do cast function pointers, and such calls work.
func (r *Result) fits(call *m0.Instr, callee int) bool {
	f := &r.funcs[callee]
	floats, others := 0, 0 // they travel in separate registers
	count := func(t m0.Type, step int) (left int) {
		if t.Float() {
			floats += step
			return floats
		}
		others += step
		return others
	}
	for _, arg := range call.Args {
		count(arg.Type, 1)
	}
	return !slices.ContainsFunc(f.Params, func(slot int) bool { return f.read[slot] && count(f.types[slot], -1) < 0 })
}

func (r *Result) bind(fn int, call *m0.Instr, callee int) {
	f := &r.funcs[callee]
	r.spend(len(call.Args))
	for i, slot := range f.Params[:min(len(f.Params), len(call.Args))] {
		if f.follows(slot) {
			r.assign(callee, slot, r.value(fn, call.Args[i]))
		}
	}
	if r.funcs[fn].follows(call.Dst) {
		r.assign(fn, call.Dst, r.returned(callee))
	}
}

func (r *Result) returned(fn int) pointer {
	code := r.funcs[fn].Code
	return r.value(fn, code[len(code)-1].X)
}

// handedOver returns the functions that an Escape hands over, and what they may be
// called with.
func (r *Result) handedOver(fn int, in *m0.Instr) (callbacks, args pointer) {
	if args = r.values(fn, in.Args); in.X != nil {
		return r.value(fn, in.X), args
	}
	return r.reach(args), r.reach(args)
}

func (r *Result) callBack(fn int, in *m0.Instr) {
	callbacks, args := r.handedOver(fn, in)
	r.forEach(callbacks.node, func(member int) {
		for _, callee := range r.functionsAt(member) {
			r.passToAll(callee, args)
		}
	})
}

func (r *Result) passToAll(callee int, value pointer) {
	for _, slot := range r.funcs[callee].Params {
		r.assign(callee, slot, value)
	}
}

// callOutside gives the arguments to code that is not seen, and takes its result.
func (r *Result) callOutside(fn int, in *m0.Instr) {
	r.openUp()
	for _, arg := range in.Args {
		r.include(r.value(fn, arg).node, r.given)
	}
	r.assign(fn, in.Dst, r.addressOf(r.foreign))
}

// openUp lets in code that is not seen. It gets at all that is exported or given to
// it, and at all that those reach; it may store there, or pass to the functions
// there, any pointer that it has. One target, foreign, stands for all such pointers,
// so that the sets do not grow by everything that has escaped.
func (r *Result) openUp() {
	if r.given != 0 {
		return
	}
	r.given = r.newNode()
	for _, v := range r.prog.Globals {
		if v.Exported {
			r.include(r.addressOf(v.Place).node, r.given)
		}
	}
	for fn, f := range r.prog.Funcs {
		if f.Exported {
			r.include(r.addressOf(r.placeOf(fn)).node, r.given)
		}
	}
	escaped, foreign := r.reach(pointer{node: r.given}), r.addressOf(r.foreign)
	r.store(escaped, m0.NoEnd, foreign)
	r.forEach(escaped.node, func(member int) {
		r.escaped[r.targets[member].place] = true
		for _, callee := range r.functionsAt(member) {
			r.passToAll(callee, foreign)
			r.include(r.returned(callee).node, r.given)
		}
	})
}

// Callees returns the functions that a Call through a pointer may enter, or that an
// Escape hands over, ascending.
func (r *Result) Callees(fn int, in *m0.Instr) (list []int) {
	to := r.value(fn, in.X)
	if in.Op == m0.Escape {
		to, _ = r.handedOver(fn, in)
	}
	r.solve()
	members := r.members(to.node)
	r.spend(len(members))
	for _, member := range members {
		list = append(list, r.functionsAt(member)...)
	}
	slices.Sort(list)
	return slices.DeleteFunc(list, func(callee int) bool { return in.Op == m0.Call && !r.fits(in, callee) })
}
