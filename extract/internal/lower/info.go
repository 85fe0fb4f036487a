package lower

import (
	"strings"

	"mpidl/extract/internal/ir"
	"mpidl/extract/internal/libc"
	"mpidl/extract/m0"
)

// overtakingKey is the one hint that changes how messages are matched.
const overtakingKey = "mpi_assert_allow_overtaking"

// literal returns the text of an argument, without space around it, if that is known.
func (b *builder) literal(arg libc.Argument) (string, bool) {
	if arg.Op != m0.GlobalAt {
		return "", false
	}
	text, _, ok := strings.Cut(b.Prog.Globals[arg.N].Text, "\x00")
	return strings.TrimSpace(text), ok
}

// noteHint records a call of MPI_Info_set that may allow overtaking.
func (b *builder) noteHint(key, value libc.Argument) {
	name, nameKnown := b.literal(key)
	setting, _ := b.literal(value)
	if (!nameKnown || name == overtakingKey) && setting != "false" {
		b.Store(b.Hidden("overtaking"), m0.Int(m0.I32, 1))
	}
}

// checkHints gives up at a call that makes a communicator, if such a hint has
// been set on any info object.
func (b *builder) checkHints(c libc.CallSite) {
	if !b.Symbols.Mentions("MPI_Info_set", "PMPI_Info_set") {
		return
	}
	end := b.NewLabel()
	b.Unless(ir.Load(m0.I32, b.Hidden("overtaking")), end, nil)
	b.Opaque("%s may be given %s, and messages that overtake each other are not modelled", c.Callee, overtakingKey)
	b.Place(end)
}
