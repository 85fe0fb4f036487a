package machine

import (
	"slices"

	"mpidl/analyze/internal/stack"
	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// Which conditions are partners is a guess, and each pair leaves out the runs in
// which its two sides differ. So a wrong guess can hide a deadlock. The verdict is
// kept from resting on one like this:
//
//   - Runs are left out for a pair in three places, and each calls rely. If all those
//     pairs were one block, there was no guess.
//   - Else the program is searched again under Options.SameData, where runs are left
//     out only for pairs that pass mustAgree.
//
// However the pairing goes, a clean search then shows that on data which all ranks
// share, each deadlock follows a disagreement of such a pair.

// mustAgree reports whether two conditions are partners by the look of the program
// alone: they are one block, or each reads data that the other does not and their
// arms fit. What a widened variable stands for is not known, so it counts as such data
// only where the ranks keep to their own sites.
func (x *Actor) mustAgree(in *m0.Instr, cond sym.Value, own footprint, made promise) bool {
	crosses := x.m.earlier.crosses(x.pair(in, made))
	widened := slices.ContainsFunc(slices.Concat(x.Terms.Inputs(cond), x.Terms.Inputs(made.cond)), func(v sym.Value) bool { return x.m.Variables[v] })
	return x.oneBlock(in, own, made) && !crosses ||
		!x.m.oneDatum(cond, made.cond) && (!crosses || !widened) && own.fits(made.arms, made.site == in.Site)
}

// oneBlock reports whether two ranks, on the same trip, are in what the paper calls a
// conditional block. That is one site, reached by the same calls, where like arms talk
// to each other, on a known communicator, and unlike ones do not. Or it is two whose arms fit, provided that the
// pair does not cross, which shows only once a search is over.
func (x *Actor) oneBlock(in *m0.Instr, own footprint, made promise) bool {
	if made.site != in.Site {
		return made.trip == x.trip() && own.fits(made.arms, false)
	}
	answered, _ := relate(own, made.arms, true)
	return made.trip == x.trip() && answered && own.placed() && !own.faces(made.arms) &&
		slices.EqualFunc(x.p.Frames, made.frames, func(a, b stack.Frame) bool { return a.Fn == b.Fn && a.PC == b.PC })
}

// crosses reports whether a pair has two sites, and one of its ranks has come to both.
func (ps *Partners) crosses(pair Pair) bool {
	_, aVisits := ps.first[Side{pair.A.Rank, pair.B.Site}]
	_, bVisits := ps.first[Side{pair.B.Rank, pair.A.Site}]
	return pair.A.Site != pair.B.Site && (aVisits || bVisits)
}

func (x *Actor) pair(in *m0.Instr, made promise) Pair {
	return Pair{Side{x.p.Rank, in.Site}, Side{made.from, made.site}}
}

// rely notes that runs are left out because a condition is taken to follow a promise.
func (x *Actor) rely(in *m0.Instr, own footprint, made promise) {
	pair, relied := x.pair(in, made), x.m.Partners.relied
	relied[pair] = relied[pair] || !x.oneBlock(in, own, made)
}

// Guessed reports whether runs have been left out for a pair that is not one block.
func (ps *Partners) Guessed() bool {
	for pair, guess := range ps.relied {
		if guess || ps.crosses(pair) {
			return true
		}
	}
	return false
}
