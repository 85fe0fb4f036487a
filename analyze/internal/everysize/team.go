package everysize

import (
	"encoding/binary"
	"slices"
	"strconv"

	"mpidl/extract/m0"
)

// A team has a process for each class, and so stands for the whole job.
type team []*process

func (t team) has(s status) bool {
	return slices.ContainsFunc(t, func(p *process) bool { return p.status == s })
}

func (t team) all(s status) bool {
	return !slices.ContainsFunc(t, func(p *process) bool { return p.status != s })
}

// resume lets the processes with some status run again, and reports if any do.
func (t team) resume(s status, impatient bool) bool {
	found := t.has(s)
	for _, p := range t {
		if p.status == s {
			p.status, p.impatient = running, impatient
		}
	}
	return found
}

// place returns a key for where each process stands.
func (t team) place() string {
	key := strconv.AppendBool(nil, t[0].strained)
	for _, p := range t {
		key = append(key, byte(p.status), byte(len(p.Frames)))
		for _, f := range p.Frames {
			key = binary.AppendUvarint(key, uint64(f.Fn.Code[f.PC].ID))
		}
	}
	return string(key)
}

func (a *attempt) run(p *process) *exec {
	return &exec{viewer: viewer{attempt: a, focus: p.class}, process: p}
}

// explore follows the job along every way that shared values can send it.
func (a *attempt) explore() {
	var first team
	for i := range a.classes {
		first = append(first, a.start(&a.classes[i]))
	}
	seen := map[string]team{}
	for work := []team{first}; len(work) > 0; {
		a.team, work = work[len(work)-1], work[:len(work)-1]
		if !a.runToFork() {
			continue
		}
		a.cut()
		key := a.team.place()
		if a.phased {
			key += string(a.run(a.team[0]).phase())
		}
		if wider, changed := a.widen(seen[key], a.team); changed {
			seen[key] = wider
			work = append(work, a.fork(wider)...)
		}
	}
}

// runToFork runs the team until a loop is to be folded or a decision taken. It
// returns false if the job ends first.
func (a *attempt) runToFork() bool {
	t := a.team
	a.mayNotEnd = false
	a.keptIdle = slices.ContainsFunc(t, func(p *process) bool { return p.status != running && p.status != finalizing })
	for {
		progress := false
		for _, p := range t {
			before := len(p.ops)
			if a.run(p).advance(); p.status == exited && p.steps == 0 {
				a.aborts = true
				return false // nothing keeps it from ending the job
			}
			progress = progress || len(p.ops) > before
		}
		switch {
		case progress && t.resume(listening, false), t.resume(listening, true), a.releaseOffers():
		case t.has(exited) || t.all(finalizing):
			a.cut()
			a.aborts, a.finishes = a.aborts || t.has(exited), a.finishes || t.all(finalizing)
			return false
		case t.has(lapping) || t.has(deciding):
			a.watchIdle()
			return true
		case t.has(gathering):
			a.gather()
		case t.resume(offering, true):
		default:
			a.meet()
		}
	}
}

// watchIdle rules out a cycle of forks in which some rank never moves, unless the
// loops that make it are counted. Such a cycle would come to this twice.
func (a *attempt) watchIdle() {
	strained := &a.team[0].strained
	if *strained && a.keptIdle && a.mayNotEnd {
		a.suspect("a rank waits while others are in a loop that may never end")
	}
	*strained = a.keptIdle && (*strained || a.mayNotEnd)
}

// cut ends a segment, and checks that it is free by itself.
func (a *attempt) cut() {
	if slices.ContainsFunc(a.team, func(p *process) bool { return p.open > 0 }) {
		a.giveUp("a request is open where the ranks part ways")
	}
	if slices.ContainsFunc(a.team, func(p *process) bool { return len(p.ops) > 0 }) {
		a.talks = true
		a.check(a.team)
	}
	for _, p := range a.team {
		if slices.ContainsFunc(p.ops, func(o op) bool { return o.call.Call.Flags&m0.Nonblocking != 0 }) {
			*p = *a.mapped(p, func(v value) value {
				if v.kind == request {
					return completed()
				}
				return v
			})
		}
		p.trace = trace{}
	}
}

// widen returns a state that covers both t and old, which may be nil, and whether
// old does not. Each shared value in it is an atom, and two places hold the same
// atom only if they hold the same value in t, and also in old.
func (a *attempt) widen(old, t team) (wider team, changed bool) {
	for _, p := range t {
		p.forgetDead()
	}
	if old == nil {
		old, changed = t, true
	}
	atoms := map[[2]value]value{}
	became := map[value]value{}
	generalize := func(now, was value) value {
		switch {
		case was.kind == unknown || now == was && now.kind != shared:
			return was
		case !now.sameOnAllRanks() || !was.sameOnAllRanks():
			changed = true
			return value{}
		}
		if first, met := became[was]; was.kind != shared || a.terms.all[was.id].op != m0.Data || met && first != now {
			changed = true
		}
		became[was] = now
		pair := [2]value{was, now}
		if _, ok := atoms[pair]; !ok {
			atoms[pair] = a.terms.atom()
			changed = !a.inheritParity(atoms[pair], was, now) || changed
		}
		return atoms[pair]
	}
	for i, p := range t {
		both, lost := a.combine(old[i], p, func(was, now value) value { return generalize(now, was) })
		changed = changed || lost || p.exposed&^both.exposed != 0
		both.exposed, both.laps = both.exposed|p.exposed, nil
		for _, l := range p.laps { // all count their trips anew, so as to fold together
			both.laps = append(both.laps, lap{depth: l.depth, loop: l.loop})
		}
		wider = append(wider, both)
	}
	return wider, changed
}

// fork returns the ways on from a state: round the loops that are being folded or,
// if there are none, to both sides of a decision.
func (a *attempt) fork(t team) []team {
	copied := func() (c team) {
		for _, p := range t {
			c = append(c, a.clone(p))
		}
		return c
	}
	yes := copied()
	if yes.resume(lapping, false) {
		return []team{yes}
	}
	no := copied()
	var asked value
	for i, p := range t {
		if p.status != deciding {
			continue
		}
		in := p.Instr()
		cond := a.run(p).truth(in.X)
		if cond.kind != shared {
			a.giveUp("communication depends on a value that may differ from rank to rank")
		}
		base, sense := a.terms.question(cond)
		if asked.kind == unknown || base == asked {
			asked, yes[i].status, no[i].status = base, running, running
			a.run(yes[i]).GoTo(in, sense)
			a.run(no[i]).GoTo(in, !sense)
		}
	}
	return []team{no, yes}
}
