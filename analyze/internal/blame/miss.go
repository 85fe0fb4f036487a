package blame

import (
	"slices"

	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// A Miss is an event at which a rank has gone past a call.
type Miss struct {
	Event int       // a Branch, a Call through a pointer, or the call itself if it has named MPI_PROC_NULL
	Call  *m0.Instr // the one that was missed
	Alike bool      // the waiting rank has gone the same way there
}

// A Wait is a rank that waits in vain for a call of a partner.
type Wait struct {
	Prog          *m0.Program
	Stop          witness.Stop
	Rank, Partner int32
	Theirs        witness.Journal
	HeldUp        bool // the partner waits for a message itself
}

// A stretch is the events from first up to, but without, end.
type stretch struct{ first, end int }

// Misses returns where the partner has gone past the call, the likeliest first. A rank
// that skips one call of many blocks only after the last, so it looks where the numbers
// of their calls have begun to differ.
func (w Wait) Misses() []Miss {
	own := w.Stop.Journal()
	meetings := align(own, w.Theirs)
	parted := map[int]int{} // from events of the partner to the rank's own
	alike := make([]bool, len(w.Theirs))
	for _, m := range meetings {
		if m.parts(own, w.Theirs) {
			parted[m.b] = m.a
		} else {
			alike[m.b] = w.Partner != w.Rank
		}
	}
	balanced := w.lastBalanced(meetings)
	for _, test := range w.tests() {
		f := finder{Wait: w, test: test, parted: parted, alike: alike, skips: map[way]*m0.Instr{}}
		for _, around := range []stretch{balanced, {len(w.Theirs), len(w.Theirs)}} {
			if misses := f.near(around); misses != nil {
				return misses
			}
		}
	}
	return nil
}

// Twinned returns the partner's last event at a condition whose other arm answers first,
// if both ranks are still in the same arm of it. Else it returns a negative number.
func (w Wait) Twinned() int {
	own := w.Stop.Journal()
	f := finder{Wait: w, test: func(in *m0.Instr) bool { return in.Call.Kind.Transfers() }}
	for _, m := range slices.Backward(align(own, w.Theirs)) {
		e := &w.Theirs[m.b]
		in := e.At()
		if in.Op != m0.Branch || in.Site == nil || isLoop(in) || m.parts(own, w.Theirs) || end(own, m.a) < len(own) || end(w.Theirs, m.b) < len(w.Theirs) {
			continue
		}
		other := in.Then
		if Truth(w.Theirs, m.b) {
			other = in.Else
		}
		if first := f.firstCall(e.In, other, []int{in.Join, e.PC}); first != nil && w.tests()[0](first) {
			return m.b
		}
	}
	return m0.None
}

// asks reports whether a post of the rank is of the sort that it waits in.
func (w Wait) asks(p witness.Post) bool { return w.fits(p, w.Stop.Kind, w.Partner) }

// Answers reports whether a post of the partner is of the sort that would end the wait.
func (w Wait) Answers(p witness.Post) bool { return w.fits(p, Opposite(w.Stop.Kind), w.Rank) }

func (w Wait) fits(p witness.Post, kind witness.Kind, peer int32) bool {
	return p.Kind == kind && p.Comm == w.Stop.Comm &&
		(kind == witness.Collective || (p.Peer == peer || p.Peer == m0.Any) && (p.Tag == w.Stop.Tag || p.Tag < 0 || w.Stop.Tag < 0))
}

// Opposite returns the kind of post that matches one.
func Opposite(kind witness.Kind) witness.Kind {
	switch kind {
	case witness.Sending:
		return witness.Receiving
	case witness.Collective:
		return kind
	}
	return witness.Sending
}

// Answered returns how often the partner has made a call of the sort that is awaited.
func (w Wait) Answered() int { return count(w.Theirs, w.Answers) }

func count(j witness.Journal, test func(witness.Post) bool) (n int) {
	for i := range j {
		for _, p := range j[i].Posts {
			if test(p) {
				n++
			}
		}
	}
	return n
}

// lastBalanced returns the partner's events from the last meeting at which both had made
// as many calls, to the next meeting. Wildcards cannot be counted so.
func (w Wait) lastBalanced(meetings []meeting) stretch {
	own, found := w.Stop.Journal(), stretch{len(w.Theirs), len(w.Theirs)}
	wild := func(p witness.Post) bool {
		return p.Kind == witness.Receiving && p.Peer == m0.Any && (w.asks(p) || w.Answers(p))
	}
	if count(own, wild)+count(w.Theirs, wild) > 0 {
		return found
	}
	balance, before := 0, meeting{}
	for n, m := range meetings {
		balance += count(own[before.a:m.a], w.asks) - count(w.Theirs[before.b:m.b], w.Answers)
		if before = m; balance == 0 && n+1 < len(meetings) {
			found = stretch{m.b, meetings[n+1].b}
		} else if balance == 0 {
			found = stretch{m.b, end(w.Theirs, m.b)}
		}
	}
	return found
}

// tests returns those for a call in the code that would end the wait, the surest first.
func (w Wait) tests() []func(*m0.Instr) bool {
	stop := w.Stop
	if stop.Kind == witness.Collective && w.HeldUp { // it may be on its way to another call of that name
		return []func(*m0.Instr) bool{func(in *m0.Instr) bool { return in.Call.Name == stop.Posted.Call.Name }}
	} else if stop.Kind == witness.Collective {
		return []func(*m0.Instr) bool{
			func(in *m0.Instr) bool { return in == stop.Posted },
			func(in *m0.Instr) bool { return in.Call.Name == stop.Posted.Call.Name },
			func(in *m0.Instr) bool { return in.Call.Kind.Collective() },
		}
	}
	peer, tag := Roles(Opposite(stop.Kind))
	return []func(*m0.Instr) bool{func(in *m0.Instr) bool {
		given := in.Call.Args[tag]
		return in.Call.Args[peer] != nil && given != nil && (stop.Tag < 0 || given.Op != m0.Const || given.N == int64(stop.Tag))
	}}
}

// Roles returns the arguments that name the peer and the tag of a post.
func Roles(kind witness.Kind) (peer, tag m0.Role) {
	if kind == witness.Sending {
		return m0.Dest, m0.SendTag
	}
	return m0.Source, m0.RecvTag
}

// A finder looks for the misses of the calls that pass a test.
type finder struct {
	Wait
	test   func(*m0.Instr) bool
	parted map[int]int
	alike  []bool
	skips  map[way]*m0.Instr
}

// A way is an arm of a Branch.
type way struct {
	at    *m0.Instr
	truth bool
}

// near returns the last miss in a stretch or else the nearest outside it, with no answer between.
// One at which the ranks have gone alike comes last.
func (f finder) near(s stretch) []Miss {
	answered := func(i int) bool { return slices.ContainsFunc(f.Theirs[i].Posts, f.Answers) }
	var best *Miss
	least := 0
	try := func(i, distance int) {
		alike := f.alike[i] && f.Theirs[i].At().Op == m0.Branch
		if alike {
			distance += len(f.Theirs)
		}
		if call := f.missedAt(i); call != nil && (best == nil || distance < least) {
			best, least = &Miss{i, call, alike}, distance
		}
	}
	first := s.end - 1
	for ; first >= 0 && !answered(first); first-- {
		try(first, max(s.first-first, 0))
	}
	for i := s.end; i < len(f.Theirs) && !answered(i); i++ {
		try(i, i-s.end+1)
	}
	if best == nil {
		return nil
	}
	misses := []Miss{*best}
	if !isLoop(f.Theirs[best.Event].At()) {
		return misses
	}
	if odd := f.exception(stretch{s.first, best.Event}); odd != nil {
		return append(misses, *odd)
	}
	for i := best.Event - 1; first < 0 && i >= s.first; i-- { // it has never answered, so an earlier loop may be short too
		if at := f.Theirs[i].At(); isLoop(at) && at != f.Theirs[best.Event].At() && f.missedAt(i) != nil {
			return append(misses, Miss{Event: i, Call: f.missedAt(i)})
		}
	}
	return misses
}

// exception returns the last miss in a stretch at a condition, not that of a loop, which
// at another time has led to an answer.
func (f finder) exception(s stretch) (last *Miss) {
	var latest *m0.Instr // the last such condition that has let the rank go on
	fruitful := map[*m0.Instr]bool{}
	for i := s.first; i < s.end; i++ {
		switch in := f.Theirs[i].At(); {
		case slices.ContainsFunc(f.Theirs[i].Posts, f.Answers):
			fruitful[latest] = true
		case in.Op == m0.Branch && !isLoop(in) && f.skipped(i, !Truth(f.Theirs, i)) != nil:
			latest = in
		}
	}
	for i := s.first; i < s.end; i++ {
		if fruitful[f.Theirs[i].At()] && f.missedAt(i) != nil {
			last = &Miss{Event: i, Call: f.missedAt(i)}
		}
	}
	return last
}

// missedAt returns the call that the partner has gone past at an event, if any.
func (f finder) missedAt(i int) *m0.Instr {
	e := &f.Theirs[i]
	own, parted := f.parted[i]
	switch in := e.At(); {
	case i+1 == len(f.Theirs), f.Stop.Kind == witness.Collective && f.alike[i]:
	case in.Op == m0.Branch && in.Site != nil:
		return f.skipped(i, Truth(f.Theirs, i))
	case in.Op == m0.Call && parted && f.firstCall(f.Theirs[i+1].In, 0, nil) == nil:
		return f.firstCall(f.Stop.Journal()[own+1].In, 0, nil)
	case slices.ContainsFunc(e.Posts, func(p witness.Post) bool { return f.fits(p, Opposite(f.Stop.Kind), m0.NoPeer) && p.Peer == m0.NoPeer }) &&
		f.Stop.Kind != witness.Collective:
		return in
	}
	return nil
}

// skipped returns a call that only the other way has, for one way of the Branch at an event.
func (f finder) skipped(i int, truth bool) *m0.Instr {
	e := &f.Theirs[i]
	in := e.At()
	call, known := f.skips[way{in, truth}]
	if !known {
		taken, other := in.Then, in.Else
		if !truth {
			taken, other = other, taken
		}
		if ends := []int{in.Join, e.PC}; f.firstCall(e.In, taken, ends) == nil {
			call = f.firstCall(e.In, other, ends)
		}
		f.skips[way{in, truth}] = call
	}
	return call
}

// firstCall finds an MPI call that passes the test, on the ways from start that avoid some
// instructions, and in the functions that are called there.
func (f finder) firstCall(in *m0.Func, start int, avoided []int) *m0.Instr {
	type point struct {
		fn *m0.Func
		pc int
	}
	seen := map[point]bool{}
	for _, pc := range avoided {
		seen[point{in, pc}] = true
	}
	for work := []point{{in, start}}; len(work) > 0; work = work[1:] {
		p := work[0]
		if seen[p] {
			continue
		}
		switch at := &p.fn.Code[p.pc]; {
		case at.Op == m0.MPI && f.test(at):
			return at
		case at.Op == m0.Call && at.X.Op == m0.FuncAt && !f.Prog.Funcs[at.X.N].Quiet:
			work = append(work, point{f.Prog.Funcs[at.X.N], 0})
		}
		seen[p] = true
		for _, pc := range p.fn.Successors(nil, p.pc) {
			work = append(work, point{p.fn, pc})
		}
	}
	return nil
}
