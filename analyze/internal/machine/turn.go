package machine

// A Turn says where a rank is in a loop that goes round its peers. Under Config.Phased it
// keeps states apart, which costs states and can only add precision.
type Turn struct {
	Peer  int32 // 1 plus the rank that it has last talked to
	Trips int32 // of loops, since then
}

// mostSilentTrips is enough for the rank's own turn, in which it talks to nobody.
const mostSilentTrips = 2

// NoteTurn notes that a process talks to a rank.
func (m *Machine) NoteTurn(p *Process, peer int32) {
	if m.Phased {
		p.Turn = Turn{Peer: peer + 1}
	}
}
