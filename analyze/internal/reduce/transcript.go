package reduce

import (
	"slices"

	"mpidl/analyze/internal/exec"
	"mpidl/analyze/internal/machine"
	"mpidl/analyze/internal/match"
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
}

// note enters a match, and marks its source if the server is to see it.
func (t *transcript) note(to int32, send, recv *match.Request) {
	if to == t.server {
		recv.Result = exec.Mark(recv.Result.N)
		if t.blindfold {
			send.Data = nil
		}
	}
	t.this = append(t.this, sym.Bool(to == t.server), sym.Int(int64(send.At.Call.Flags)), sym.Int(int64(send.Comm)), send.Tag, send.Length)
	if send.Data != nil && recv.Buffer.Kind != sym.Unset {
		for _, c := range send.Data.Cells {
			t.this = append(t.this, sym.Int(c.Offset), sym.Int(c.Size), sym.Int(c.Skip), sym.Int(int64(c.Type)), c.Value)
		}
	}
}

// endTurn closes an exchange, after which the server must have forgotten its client.
func (t *transcript) endTurn(m *Engine, server *machine.Process) {
	if t.first == nil {
		t.first = slices.Clone(t.this)
	}
	t.differs = t.differs || !slices.EqualFunc(t.first, t.this, func(a, b sym.Value) bool {
		m.Log.Comparison(m0.Eq, a, b)
		return a == b
	})
	t.this = t.this[:0]
	exec.EachValue(server, func(v sym.Value) { t.differs = t.differs || exec.Marked(v) })
}
