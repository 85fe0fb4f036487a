package oracle

import "slices"

// A handshake is a check inserted at a condition, with its plan for the
// program's size.
type handshake struct {
	site      int
	owner     *stmt
	condition *expr
	once      bool
	links     []link

	// A check of trip counts has the operands of its loop's condition.
	low, high *expr
	step      int64
	inclusive bool
}

type link struct {
	rank, partner, partnerSite int
	opposite                   bool
	period, partnerPeriod      int64
}

// A greeting is what a handshake sends. Its first field indexes run.handshakes.
type greeting struct {
	handshake int
	value     int64
}

// shaking is a rank's part in the handshakes.
type shaking struct {
	due    []greeting // to be done before the rank's next step
	sent   bool       // the first of due has gone out
	heard  int        // from so many of its partners
	silent []int      // handshakes done once and for all, or for this pass of a loop
	inbox  [maxRanks][]greeting
}

func (s shaking) clone() shaking {
	s.due, s.silent = slices.Clone(s.due), slices.Clone(s.silent)
	for i := range s.inbox {
		s.inbox[i] = slices.Clone(s.inbox[i])
	}
	return s
}

func (s *shaking) key(put func(...int)) {
	put(int(truth(s.sent)), s.heard)
	put(s.silent...)
	for _, queue := range append([][]greeting{s.due}, s.inbox[:]...) {
		put(len(queue))
		for _, g := range queue {
			put(g.handshake, int(g.value))
		}
	}
}

func (r *rank) noteCondition(e *expr, value bool) {
	s := &r.shaking
	for i := range r.run.handshakes {
		h := &r.run.handshakes[i]
		if h.condition != e || h.owner != r.current().owner {
			continue
		}
		if !slices.Contains(s.silent, i) {
			g := greeting{i, truth(value)}
			if h.low != nil {
				g.value = r.trips(h)
			}
			s.due = append(s.due, g)
			if h.once || h.low != nil {
				s.silent = append(s.silent, i)
			}
		}
		if h.low != nil && !h.once && !value {
			s.silent = slices.DeleteFunc(s.silent, func(j int) bool { return j == i })
		}
	}
}

func (r *rank) trips(h *handshake) int64 {
	span := r.eval(h.high) - r.eval(h.low) + truth(h.inclusive)
	return (max(span, 0) + h.step - 1) / h.step
}

func (h *handshake) partners(rank int) []int {
	var all []int
	for _, l := range h.links {
		if l.rank == rank && !slices.Contains(all, l.partner) {
			all = append(all, l.partner)
		}
	}
	return all
}

// shakeHands takes the first handshake that is due one step further.
func (r *rank) shakeHands(w *world) bool {
	s := &r.shaking
	mine := s.due[0]
	partners := r.run.handshakes[mine.handshake].partners(r.id)
	switch {
	case !s.sent:
		for _, partner := range partners {
			inbox := &w.ranks[partner].shaking.inbox[r.id]
			*inbox = append(*inbox, mine)
		}
		s.sent = true
	case s.heard == len(partners):
		s.due, s.sent, s.heard = s.due[1:], false, 0
	default:
		partner := partners[s.heard]
		if len(s.inbox[partner]) == 0 {
			return false
		}
		w.stopped = w.stopped || !r.agrees(mine, partner, s.inbox[partner][0])
		s.inbox[partner] = s.inbox[partner][1:]
		s.heard++
	}
	return true
}

// agrees is false too for a greeting from a site that the plan does not expect.
func (r *rank) agrees(mine greeting, partner int, theirs greeting) bool {
	h := &r.run.handshakes[mine.handshake]
	for _, l := range h.links {
		if l.rank != r.id || l.partner != partner || l.partnerSite != r.run.handshakes[theirs.handshake].site {
			continue
		}
		if h.low != nil {
			return mine.value*l.partnerPeriod == theirs.value*l.period
		}
		return (mine.value != theirs.value) == l.opposite
	}
	return false
}
