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
// alone: they are one block, or each reads data that the other does not and all calls
// in the arms of one are surely answered in those of the other.
func (x *Actor) mustAgree(in *m0.Instr, cond sym.Value, own footprint, made promise) bool {
	_, opposite := relate(own, made.arms, made.site == in.Site)
	return x.oneBlock(in, own, made) || !x.m.oneDatum(cond, made.cond) && own.fits(made.arms, opposite)
}

// oneBlock reports whether two ranks are at one site, by the same calls and on the
// same trip, where like arms talk to each other and unlike ones do not. That is the
// paper's conditional block.
func (x *Actor) oneBlock(in *m0.Instr, own footprint, made promise) bool {
	answered, _ := relate(own, made.arms, true)
	return made.site == in.Site && answered && !own.faces(made.arms) && made.trip == x.trip() &&
		slices.EqualFunc(x.p.Frames, made.frames, func(a, b stack.Frame) bool { return a.Fn == b.Fn && a.PC == b.PC })
}

// rely notes that runs are left out because a condition is taken to follow a promise.
func (x *Actor) rely(in *m0.Instr, own footprint, made promise) {
	x.m.Partners.Guessed = x.m.Partners.Guessed || !x.oneBlock(in, own, made)
}
