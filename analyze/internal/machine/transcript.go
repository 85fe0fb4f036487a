package machine

import (
	"slices"

	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// A transcript follows the exchanges of a server with its clients, to see whether
// it is all one to the server which client it has, and to each client which turn.
// That is so if every exchange has the same messages, and the server uses the
// rank of its client only to address it. To tell, that rank bears a mark.
type transcript struct {
	server      int32
	first, this []sym.Value
	blindfold   bool // the server is not given the data
	differs     bool
	uses        int // reads of the mark, less those that only pass it on
}

const markName = int32(m0.NumNames)

func marked(v sym.Value) bool { return v.Kind == sym.Named && v.Obj == markName }

// note enters a match, and marks its source if the server is to see it.
func (t *transcript) note(to int32, send, recv *request) {
	if to == t.server {
		recv.result = sym.Value{Kind: sym.Named, Obj: markName, N: recv.result.N}
		if t.blindfold {
			send.data = nil
		}
	}
	t.this = append(t.this, sym.Bool(to == t.server), sym.Int(int64(send.at.Call.Flags)), sym.Int(int64(send.comm)), send.tag, send.length)
	if send.data != nil && recv.buffer.Kind != sym.Unset {
		for _, c := range send.data.cells {
			t.this = append(t.this, sym.Int(c.offset), sym.Int(c.size), sym.Int(c.skip), sym.Int(int64(c.typ)), c.value)
		}
	}
}

// endTurn closes an exchange, after which the server must have forgotten its client.
func (t *transcript) endTurn(m *Machine, server *process) {
	if t.first == nil {
		t.first = slices.Clone(t.this)
	}
	t.differs = t.differs || !slices.EqualFunc(t.first, t.this, func(a, b sym.Value) bool {
		m.log.comparison(m0.Eq, a, b)
		return a == b
	})
	t.this = t.this[:0]
	server.values(func(v sym.Value) { t.differs = t.differs || marked(v) })
}

func (t *transcript) uniform() bool { return !t.differs && t.uses == 0 }

// seen counts a read of the mark.
func (m *Machine) seen(v sym.Value) sym.Value {
	if m.transcript != nil && marked(v) {
		m.transcript.uses++
	}
	return v
}

// pass evaluates an expression whose value is only stored, or used as a peer.
func (x *exec) pass(e *m0.Expr) sym.Value {
	v := x.eval(e)
	if x.transcript != nil && marked(v) && (e.Op == m0.SlotOf || e.Op == m0.Load) {
		x.transcript.uses--
	}
	return v
}
