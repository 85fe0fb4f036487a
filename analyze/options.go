package analyze

import "mpidl/analyze/internal/shortcut"

// HandshakeMode says which conditional blocks get a handshake. No mode
// inserts one that is not shown harmless.
type HandshakeMode uint8

// The handshake modes.
const (
	HandshakeAuto HandshakeMode = iota // those whose conditions may differ
	HandshakeAll                       // also those proved equal
	HandshakeOff
)

// The budgets of one size that Options leaves at zero. Steps and states grow
// with the number of ranks.
const (
	DefaultMaxSteps  = 8_000_000
	DefaultMaxStates = 50_000
	DefaultMaxDepth  = 200
)

func (o Options) defaultBudgets() (steps int64, states int) {
	const quickPart = 32 // which leaves about the time of a small compile
	if o.Quick {
		return DefaultMaxSteps / quickPart, DefaultMaxStates / quickPart
	}
	return DefaultMaxSteps, DefaultMaxStates
}

// MaxNP is the greatest size that can be analysed.
const MaxNP = 4_000_000

// Options control Run. The zero value gives the defaults.
type Options struct {
	Sizes     []int // empty for the default sizes
	Handshake HandshakeMode
	Describe  bool // fill in Size.Model

	// With neither of these, each standard send may wait for its receive or not.
	ZeroBuffering     bool // it always waits
	InfiniteBuffering bool // it never does; this one prevails

	Quick bool // the default budgets are a small part of the usual ones, and a long program's heap is not followed

	MaxSteps  int64 // --max-steps
	MaxStates int   // --max-states
	MaxDepth  int   // --max-depth, of calls

	// Progress, if not nil, is told when a size is done, one call at a time.
	Progress func(done, total int)

	without  shortcut.Set // only tests turn any off
	noSearch bool         // likewise: every size is left to the modular analysis
}
