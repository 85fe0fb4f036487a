package oracle

// array returns the elements of a new array: local, global or on the heap.
func (g *generator) array(stem string, t *ctype, length int) func(i *expr) *expr {
	var base *expr
	switch {
	case !g.chance(2 * g.disguise):
		base = use(g.local(stem, t, length))
	case g.chance(40):
		base = use(g.global(g.name(stem), t, length))
	default:
		base = g.temp(stem, pointerTo(t))
		g.emit(&stmt{kind: sMalloc, dst: base, e: use(g.local("heap", t, length))})
	}
	return func(i *expr) *expr { return index(base, i, length) }
}

// place returns somewhere to keep an int or a request.
func (g *generator) place(stem string, t *ctype) *expr {
	if !g.chance(g.disguise) {
		return g.temp(stem, t)
	}
	field := pick(g, "peer", "tag")
	if t == cRequest {
		field = "request"
	}
	switch g.IntN(5) {
	case 0:
		return use(g.global(g.name(stem), t, 0))
	case 1:
		return g.array(stem, t, maxRanks)(pick(g, num(1), g.world.rank))
	case 2:
		return member(g.array(stem, cLink, 2)(num(g.IntN(2))), field)
	case 3:
		return member(deref(g.pointer(g.temp(stem, cLink))), field)
	}
	return deref(g.pointer(g.temp(stem, t)))
}

func (g *generator) pointer(to *expr) *expr {
	return g.set(g.temp("p", pointerTo(to.typ)), address(to))
}

// hide returns an int with the value of e, by a way that takes some following.
func (g *generator) hide(e *expr) *expr {
	if !g.chance(g.disguise) {
		return e
	}
	switch g.IntN(6) {
	case 0:
		f := g.helper([]*expr{e}, func(a []*expr) { g.emit(&stmt{kind: sReturn, e: g.hide(a[0])}) })
		return g.call(g.place("v", cInt), f, e)
	case 1:
		v := g.place("v", cInt)
		args := []*expr{address(v), e}
		g.call(nil, g.helper(args, func(a []*expr) { g.set(deref(a[0]), a[1]) }), args...)
		return v
	case 2:
		original, field := g.temp("l", cLink), pick(g, "peer", "tag")
		g.set(member(original, field), e)
		copied := g.set(g.temp("l", cLink), original)
		g.set(member(original, field), num(0))
		return member(copied, field)
	case 3:
		// Ranks differ in which of two variables a pointer leads to.
		a, b := g.set(g.temp("v", cInt), e), g.set(g.temp("v", cInt), e)
		odd := bin(g.world.rank, "&", num(1))
		g.set(deref(g.set(g.temp("p", pointerTo(cInt)), choose(odd, address(a), address(b)))), num(0))
		return choose(odd, b, a)
	}
	return g.set(g.place("v", cInt), e)
}

// small hides a number from 0 to 99, by wrapping arithmetic too.
func (g *generator) small(e *expr) *expr {
	if !g.chance(g.disguise) {
		return g.hide(e)
	}
	switch g.IntN(5) {
	case 0:
		return cast(cByte, plus(e, 256))
	case 1:
		v := g.set(g.temp("b", pick(g, cByte, cChar)), plus(e, 200))
		return g.set(v, plus(v, 56))
	case 2:
		return g.set(g.temp("h", cShort), plus(e, -65536))
	case 3:
		v := g.set(g.temp("u", cUnsigned), plus(e, -100))
		return cast(cInt, choose(bin(v, ">", num(0)), plus(v, 100), cast(cUnsigned, num(0))))
	}
	return cast(cInt, bin(bin(cast(cLong, e), "*", named("4294967296L", cLong, 1<<32)), ">>", num(32)))
}
