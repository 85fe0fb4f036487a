// Package shortcut names the ways in which the analysis saves work. Tests turn
// each off, and hold the verdicts with it against those without.
package shortcut

// A Set holds shortcuts.
type Set uint16

// The shortcuts. The argument for each stands beside its code.
const (
	Merging    Set = 1 << iota // both arms of a silent condition are run and joined
	Widening                   // states at one point become one that covers them
	Summaries                  // a long silent loop is replaced by what it may change
	Periods                    // periods of a loop that repeat are skipped
	Gathers                    // one order of a gather stands for all
	Persistent                 // only the choices that can bear on one another are tried together
	Optimism                   // one wildcard is tried at a time, and that is checked afterwards
	Slicing                    // what cannot affect communication is cut away
	Theorems                   // S0 and L0 are decided on skeletons
	EverySize                  // all sizes are proved at once
	Sinks                      // one order stands for all in an exchange by polling
	Reuse                      // the modular analysis runs a function once for all calls that are alike

	All = Reuse<<1 - 1
)

// Names holds the name of each shortcut.
var Names = map[Set]string{
	Merging: "merging", Widening: "widening", Summaries: "summaries", Periods: "periods", Gathers: "gathers",
	Persistent: "persistent sets", Optimism: "optimism", Slicing: "slicing", Theorems: "theorems", EverySize: "every size",
	Sinks: "sinks", Reuse: "reuse",
}

// Has reports whether s holds one of the given shortcuts.
func (s Set) Has(some Set) bool { return s&some != 0 }
