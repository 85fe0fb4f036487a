package analyze

import (
	"fmt"

	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// A like is ranks that stop in the same call for the same reason.
type like struct {
	first witness.Stop
	ranks Ranks
	count int

	// What is the same for all of them.
	peer, offset, wrappedOffset, tag, trip bool
}

// foldStops describes the wanted ranks, in as few stops as is clear.
func foldStops(all []witness.Stop, wanted func(rank int) bool) []Stop {
	type key struct {
		kind               witness.Kind
		at, posted, caller *m0.Instr
	}
	var likes []*like
	index := map[key]*like{}
	for rank, stop := range all {
		if !wanted(rank) {
			continue
		}
		k := key{kind: stop.Kind, at: stop.At, posted: stop.Posted}
		if stop.Kind.Blocked() && stop.Past != nil && len(stop.Past.Calls) > 0 {
			k.caller = stop.Past.Calls[0].At
		}
		if index[k] == nil {
			index[k] = newLike(stop)
			likes = append(likes, index[k])
		}
		index[k].add(rank, stop, len(all))
	}
	var stops []Stop
	for _, l := range likes {
		if l.count > 2 || l.peer || !l.first.Kind.Blocked() || l.first.Kind == witness.Collective {
			stops = append(stops, l.stop(len(all)))
			continue
		}
		for rank := range l.ranks.All() { // two are clearer apart
			single := newLike(all[rank])
			single.add(rank, all[rank], len(all))
			stops = append(stops, single.stop(len(all)))
		}
	}
	return stops
}

func newLike(first witness.Stop) *like {
	return &like{first: first, peer: true, offset: true, wrappedOffset: true, tag: true, trip: true}
}

func (l *like) add(rank int, stop witness.Stop, np int) {
	l.ranks = l.ranks.With(rank)
	l.count++
	drift := int(stop.Peer) - rank - l.distance()
	l.peer, l.tag, l.trip = l.peer && stop.Peer == l.first.Peer, l.tag && stop.Tag == l.first.Tag, l.trip && stop.Trip == l.first.Trip
	l.offset, l.wrappedOffset = l.offset && drift == 0, l.wrappedOffset && drift%np == 0
}

func (l *like) distance() int { return int(l.first.Peer) - l.ranks[0].First }

func (l *like) stop(np int) Stop {
	first := l.first
	stop := Stop{Ranks: l.ranks, Pos: first.At.Pos, Message: l.message(np)}
	if first.Kind != witness.Running {
		stop.Call = first.At.Call.Name
	}
	if first.Kind.Blocked() && first.Kind != witness.BadRank && first.Peer >= 0 {
		stop.WaitsFor = Ranks{}.With(int(first.Peer))
	}
	for i := 0; first.Kind != witness.Running && first.Past != nil && i < len(first.Past.Calls); i++ {
		stop.Calls = append(stop.Calls, Call{first.Past.Calls[i].At.Pos, first.Past.Calls[i].Callee.Name})
	}
	return stop
}

// lineOf names a line for a message that stands at another.
func lineOf(pos, from m0.Pos) string {
	if pos.File != from.File {
		return fmt.Sprintf("%s:%d", pos.File, pos.Line)
	}
	return fmt.Sprint("line ", pos.Line)
}

func (l *like) message(np int) string {
	s := l.first
	if s.Kind == witness.Running {
		return "running, with no bearing on this"
	}
	text := "blocked in " + s.At.Call.Name
	if s.Posted != s.At {
		text += fmt.Sprintf(" on the %s of %s", s.Posted.Call.Name, lineOf(s.Posted.Pos, s.At.Pos))
	}
	switch s.Kind {
	case witness.Finalizing:
		return "in MPI_Finalize"
	case witness.Spinning:
		return "spinning on " + s.At.Call.Name + ", which returns with nothing done"
	case witness.BadRank:
		text = fmt.Sprintf("calling %s with %s, in a communicator of %d", s.At.Call.Name, l.peerText(np), s.Tag)
	case witness.Refused:
		text = "calling " + s.At.Call.Name + " " + s.Fault
	case witness.Locking:
		text += ", for a lock held by " + l.peerText(np)
	case witness.Sending:
		text += ", sending to " + l.peerText(np) + l.tagText() + commText(s.Comm)
	case witness.Receiving:
		if s.Posted.Call.Kind.Signals() {
			text += ", waiting for " + awaitedSignal(s) + " of " + l.peerText(np)
			break
		}
		text += ", waiting for a message from " + l.peerText(np) + l.tagText() + commText(s.Comm)
	case witness.Collective:
		if s.Tag >= 0 && l.tag {
			text += fmt.Sprintf(" with root %d", s.Tag)
		}
		text += commText(s.Comm)
	}
	if s.Loop != nil && l.trip {
		text += fmt.Sprintf(", on trip %d of the loop at %s", s.Trip, lineOf(s.Loop.Pos, s.At.Pos))
	}
	return text
}

// awaitedSignal names the call of another rank that one in an epoch waits for.
func awaitedSignal(s witness.Stop) string {
	if s.Posted.Call.Kind == m0.Post {
		return "MPI_Win_complete"
	}
	return "MPI_Win_post"
}

func (l *like) peerText(np int) string {
	sum := func(d int) string {
		if d < 0 {
			return fmt.Sprint("rank - ", -d)
		}
		return fmt.Sprint("rank + ", d)
	}
	switch d := l.distance(); {
	case l.first.Peer == m0.Any && l.first.Kind == witness.Receiving:
		return "any rank"
	case l.offset && d == 0:
		return "itself"
	case l.peer:
		return fmt.Sprint("rank ", l.first.Peer)
	case l.offset:
		return sum(d)
	case l.wrappedOffset:
		return "(" + sum((d+np+np/2)%np-np/2) + ") mod size"
	}
	return fmt.Sprintf("a rank of its own (rank %d for rank %d)", l.first.Peer, l.ranks[0].First)
}

func (l *like) tagText() string {
	switch {
	case !l.tag || l.first.Tag == m0.Unsure:
		return ""
	case l.first.Tag == m0.Any:
		return " with any tag"
	}
	return fmt.Sprint(" with tag ", l.first.Tag)
}

func commText(id int32) string {
	switch id {
	case m0.World:
		return ""
	case m0.Self:
		return " on MPI_COMM_SELF"
	}
	return fmt.Sprintf(" on derived communicator %d", id-m0.Self)
}

// publish returns a deadlock as a report shows it.
func publish(d *witness.Deadlock, cycle []int) *Witness {
	w := &Witness{NP: len(d.Stops), Earlier: d.Earlier, Cycle: cycle}
	for _, step := range d.Steps {
		m := Message{From: int(step.From), To: int(step.To), Label: step.Send.Call.Name, SendAt: step.Send.Pos, RecvAt: step.Recv.Pos}
		if step.From >= 0 && step.Tag >= 0 {
			m.Label = fmt.Sprint("tag ", step.Tag)
		}
		w.Steps = append(w.Steps, m)
	}
	inCycle := make([]bool, len(d.Stops))
	for _, rank := range cycle {
		inCycle[rank] = true
	}
	w.Stops = foldStops(d.Stops, func(rank int) bool { return inCycle[rank] })
	for i := range w.Stops {
		w.Stops[i].InCycle = true
	}
	w.Stops = append(w.Stops, foldStops(d.Stops, func(rank int) bool { return !inCycle[rank] })...)
	return w
}
