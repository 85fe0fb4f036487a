package machine

import (
	"iter"
	"slices"

	"mpidl/analyze/internal/exec"
	"mpidl/analyze/internal/memory"
	"mpidl/extract/m0"
)

// A Plan is the handshakes that are to be shown harmless. With it, ranks wait
// for each other as the inserted code would. Where that code would stop the
// job, or wait for ever, the state gets a Mismatch and goes on as the original
// program: the handshake is harmless if every such state ends in a deadlock.
type Plan map[Side]*Handshake

// A Handshake is what one rank does at one site.
type Handshake struct {
	Links []Link // ordered by partner
	Once  bool   // only the first evaluation counts, so the rest must equal it
	Trips bool   // it compares trip counts, before the first trip
}

// A Link leads to a partner. Periods has the rank's own first.
type Link struct {
	Side
	Relation
}

func (plan Plan) at(rank int32, site *m0.Site) *Handshake {
	if plan == nil {
		return nil
	}
	return plan[Side{rank, site}]
}

type handshakeState struct {
	site    *m0.Site // of the handshake that the process is in
	truth   bool
	inbox   []greeting // ordered by sender
	said    []greeting // at the sites that shake hands once
	tallies []tally
}

type greeting struct {
	Side
	truth bool
}

// A tally compares the trips that two loops really make; the lower rank keeps it.
type tally struct {
	own, partner Side
	lead         int64 // positive when the own loop is ahead
	done         [2]bool
}

func (h *handshakeState) clone() handshakeState {
	return handshakeState{h.site, h.truth, slices.Clone(h.inbox), slices.Clone(h.said), slices.Clone(h.tallies)}
}

func (h *handshakeState) empty() bool {
	return h.site == nil && len(h.inbox)+len(h.said)+len(h.tallies) == 0
}

func (h *handshakeState) Shape(w *memory.Words) {
	w.Emit(memory.Flag(h.site != nil && h.truth), int64(len(h.inbox)), int64(len(h.said)), int64(len(h.tallies)))
	for _, g := range slices.Concat(h.inbox, h.said) {
		w.Emit(int64(g.Rank), int64(g.Site.ID), memory.Flag(g.truth))
	}
	for _, t := range h.tallies {
		w.Emit(int64(t.own.Site.ID), int64(t.partner.Rank), t.lead, memory.Flag(t.done[0]), memory.Flag(t.done[1]))
	}
}

// shake starts the handshake of a branch, if there is one. It reports whether
// the process has to wait, in which case it will be moved on later.
func (x *Actor) shake(in *m0.Instr, truth bool) bool {
	p, s := x.p, x.s
	h := x.m.Plan.at(p.Rank, in.Site)
	if h == nil || s.Mismatch != nil {
		return false
	}
	if s.Gate != nil { // a shortcut is being tried, and must not pass a handshake
		p.Status = Deciding
		return true
	}
	e, own := p.more(), greeting{Side{p.Rank, in.Site}, truth}
	if h.Trips && p.Counter(p.Top(), exec.Innermost(p.Top().Fn, p.Top().PC)).Trips() > 0 {
		x.count(own, h)
		return false
	}
	if i := slices.IndexFunc(e.said, func(g greeting) bool { return g.Site == in.Site }); i >= 0 {
		if e.said[i] != own { // no handshake would see this change
			s.Mismatch = in.Site
			s.End(Finished)
		}
		return false
	} else if h.Once {
		e.said = append(e.said, own)
	}
	e.site, e.truth, p.Status = in.Site, truth, Shaking
	for rank := range h.partners {
		to := x.m.Own(s, rank).more()
		at, _ := slices.BinarySearchFunc(to.inbox, p.Rank+1, func(g greeting, rank int32) int { return int(g.Rank - rank) })
		to.inbox = slices.Insert(to.inbox, at, own)
	}
	for rank := range h.partners {
		x.m.Act(s, s.Procs[rank]).completeHandshake()
	}
	x.completeHandshake()
	return true
}

func (h *Handshake) partners(yield func(int32) bool) {
	for i, link := range h.Links {
		if (i == 0 || link.Rank != h.Links[i-1].Rank) && !yield(link.Rank) {
			return
		}
	}
}

// completeHandshake moves the process on if all its partners have greeted it.
func (x *Actor) completeHandshake() {
	p, e := x.p, x.p.extra
	if p.Status != Shaking {
		return
	}
	h, own := x.m.Plan.at(p.Rank, e.site), greeting{Side{p.Rank, e.site}, e.truth}
	from := func(rank int32) int {
		return slices.IndexFunc(e.inbox, func(g greeting) bool { return g.Rank == rank })
	}
	for rank := range h.partners {
		if x.Steps++; from(rank) < 0 {
			return
		}
	}
	for rank := range h.partners {
		i := from(rank)
		theirs := e.inbox[i]
		e.inbox = slices.Delete(e.inbox, i, i+1)
		n := slices.IndexFunc(h.Links, func(link Link) bool { return link.Side == theirs.Side })
		if n < 0 || !h.Trips && (theirs.truth != own.truth) != h.Links[n].Opposite {
			x.m.failHandshake(x.s, own.Site)
			return
		}
	}
	if x.m.proceed(x.s, p.Rank); h.Trips {
		x.count(own, h)
	}
}

// proceed takes the branch that a rank was about to take when it began to wait.
func (m *Machine) proceed(s *State, rank int32) {
	p := m.Own(s, rank)
	p.GoTo(p.Instr(), p.extra.truth)
	p.extra.site = nil
	m.Wake(s, rank)
}

func (m *Machine) failHandshake(s *State, site *m0.Site) {
	s.Mismatch, s.Visible = site, nil
	for rank, p := range s.Procs {
		if p.Status == Shaking {
			m.proceed(s, int32(rank))
		}
		if p.extra != nil {
			m.Own(s, int32(rank)).extra.handshakeState = handshakeState{}
		}
	}
}

// count enters one test of a loop's condition in the tallies with its partners.
func (x *Actor) count(own greeting, h *Handshake) {
	for _, link := range h.Links {
		keeper, other, side, step := own.Side, link.Side, 0, link.Periods[1]
		if other.Rank < keeper.Rank {
			keeper, other, side, step = other, keeper, 1, -step
		}
		e := x.m.Own(x.s, keeper.Rank).more()
		i := slices.IndexFunc(e.tallies, func(t tally) bool { return t.own == keeper && t.partner == other })
		if i < 0 {
			i, e.tallies = len(e.tallies), append(e.tallies, tally{own: keeper, partner: other})
		}
		t := &e.tallies[i]
		if t.done[side] = !own.truth; own.truth {
			t.lead += step
		}
		if t.done[0] && t.lead < 0 || t.done[1] && t.lead > 0 {
			x.m.failHandshake(x.s, own.Site)
			return
		}
		if t.done[0] && t.done[1] {
			e.tallies = slices.Delete(e.tallies, i, i+1)
		}
	}
}

// checkTallies blames a loop that was left other than through its condition,
// since its count was then no prediction.
func (m *Machine) checkTallies(s *State) {
	for _, p := range s.Procs {
		if p.extra != nil && len(p.extra.tallies) > 0 {
			s.Mismatch = p.extra.tallies[0].own.Site
		}
	}
}

// AwaitedGreetings yields the ranks that a process which is Shaking may wait for.
func (m *Machine) AwaitedGreetings(p *Process) iter.Seq[int32] {
	return m.Plan.at(p.Rank, p.extra.site).partners
}
