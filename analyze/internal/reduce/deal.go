package reduce

import (
	"math"
	"slices"

	"mpidl/analyze/internal/machine"
	"mpidl/analyze/internal/match"
	"mpidl/analyze/internal/shortcut"
	"mpidl/analyze/internal/sym"
)

// A gather whose length is an input cannot be played to its end. If its rank never learns
// what it takes, the search takes the senders in turn, which keeps them in step, and claims:
//
//   - for as long as the rank posts only this wildcard, no other has a choice or ends the job;
//   - once it does anything else, no message is left for the wildcard, and none comes.
//
// The others then run alike however their messages are taken, so every order takes the
// same ones and ends in the same state. A send of the search that breaks the claim refutes it.

// takeInTurn makes the next match of such a gather, and reports whether there was one.
func (m *Engine) takeInTurn(s *machine.State) bool {
	if !m.Phased || !m.optimistic || m.Without.Has(shortcut.Gathers) {
		return false
	}
	options, _ := m.Choices(s, false)
	alone := len(options) > 0 && len(ofFirst(options)) == len(options) && m.canDeal(s.Procs[options[0].Rank])
	for _, p := range s.Procs {
		if claim := p.Retired(); claim.Open && len(options) > 0 && (!alone || p.Rank != options[0].Rank) {
			m.claims.refute(claim)
		}
	}
	if !alone || s.Over {
		return false
	}
	p := m.Own(s, options[0].Rank)
	next := options[max(slices.IndexFunc(options, func(o machine.Option) bool { return o.From >= p.Turn.Peer }), 0)]
	p.Claim(dealOf(&p.Requests[next.Request]))
	m.claims.retires = true
	m.NoteTurn(p, next.From)
	m.Take(s, next)
	return true
}

func dealOf(r *match.Request) machine.Retirement {
	claim := machine.Retirement{By: r.At, Comm: r.Comm, Tag: r.Tag, Only: !r.AnyTag, Open: true}
	if r.AnyTag {
		claim.Tag = sym.Int(math.MaxInt32)
	}
	return claim
}

// canDeal reports whether a process waits in a blind wildcard, with nothing else open and no other claim.
func (m *Engine) canDeal(p *machine.Process) bool {
	if len(p.Queue) != 1 {
		return false
	}
	r := &p.Requests[p.Queue[0]]
	m.Log.Pin(r.Tag)
	return r.At.Call.Flags == 0 && m.blind(r.At.Call) && !m.claims.recurring[r.At] && (r.AnyTag || r.Tag.IsInt()) &&
		(p.Retired().By == nil || p.Retired() == dealOf(r))
}

// closeDeal is told that a process has left its gather.
func (m *Engine) closeDeal(s *machine.State, p *machine.Process) {
	claim := p.Retired()
	claim.Open = false
	p.Claim(claim)
	for _, from := range s.Procs {
		if from.Has(func(r *match.Request) bool {
			return r.Kind == match.Sending && r.Peer == p.Rank && m.breaks(s, r, claim)
		}) {
			m.claims.refute(claim)
		}
	}
}
