// Package everysize proves a program free at all sizes at once.
//
// It divides the sizes into regimes and the ranks into classes that behave alike,
// interprets the program once for each class, and cuts the result into segments
// that each leave no message open. A segment's dependency graph is a row of
// columns, one for each rank, and a sweep along it that meets the same state
// twice has seen all that any greater size can show. docs/every-size.md has the
// argument in full.
//
// The package only proves. Where it cannot, it says so, and the verdict is left
// to the analysis of a single size.
package everysize

import (
	"cmp"
	"math"
	"slices"

	"mpidl/extract/m0"
)

// MaxSize is the greatest size that MPI can name.
const MaxSize = math.MaxInt32

// A Gap holds sizes, from First to Last, that are not all proved free.
type Gap struct {
	First, Last int

	// Suspect is set when the program seems to block at First. Otherwise it is
	// outside the class there, or the budget has run out.
	Suspect bool
	Reason  string
}

// Options control Prove.
type Options struct {
	From, To int // the sizes of interest

	// InfiniteBuffering says that no standard send waits. Without it the proof
	// holds whichever of them do.
	InfiniteBuffering bool
}

// A Proof says that the program is free at each size of interest that lies in no gap.
type Proof struct {
	Gaps []Gap // ordered by First

	// LastRefusal is the greatest proved size at which the job only aborts, or
	// ends short of all its communication; 0 if there is none.
	LastRefusal int
}

// Prove proves what it can.
func Prove(p *m0.Program, opts Options) Proof {
	var gaps []Gap
	fuel, lastRefusal, communicates := budget(p), 0, p.Communicates()
	plans := []plan{{sizes: regime{int64(opts.From), int64(opts.To), 1}, modulus: 1, unroll: fewTrips}}
	for len(plans) > 0 {
		next := slices.MinFunc(plans, func(a, b plan) int { return cmp.Compare(a.sizes.lo, b.sizes.lo) })
		plans = slices.DeleteFunc(plans, func(other plan) bool { return other.sizes == next.sizes })
		a := &attempt{plan: next, prog: p, buffering: opts.InfiniteBuffering, fuel: &fuel}
		switch end := a.try(); {
		case end.finer != nil:
			plans = append(plans, end.finer...)
		case end.gap == nil:
			if a.aborts && !a.finishes || communicates && !a.talks {
				lastRefusal = max(lastRefusal, int(a.sizes.hi))
			}
		case a.folded && a.halved && !a.phased:
			next.phased = true
			plans = append(plans, next)
		case a.couldUnroll && a.unroll == fewTrips: // folding may have lost what mattered
			next.unroll = manyTrips
			plans = append(plans, next)
		default:
			if a.doubted != nil && a.doubted != end.gap {
				gaps = append(gaps, *a.doubted)
			}
			if gaps = append(gaps, *end.gap); !end.gap.Suspect && end.gap.Last > MaxSize/2 {
				fuel /= 8 // no proof is left to be had, and a fault is unlikely to be found
			}
		}
	}
	slices.SortFunc(gaps, func(a, b Gap) int { return cmp.Compare(a.First, b.First) })
	return Proof{gaps, lastRefusal}
}

// budget bounds the work of Prove, in units of about one instruction. It grows with
// the program, as the time of the compiler does.
func budget(p *m0.Program) int64 {
	const least, perInstruction, most = 30_000, 500, 1_000_000
	fuel := least
	for _, fn := range p.Funcs {
		fuel += perInstruction * len(fn.Code)
	}
	return int64(min(fuel, most))
}

// An attempt tries to prove the sizes of one plan.
type attempt struct {
	plan
	prog      *m0.Program
	buffering bool
	fuel      *int64

	stretches []stretch
	classes   []class
	terms     terms
	team      team // the one that is being run

	comms       int64   // how many communicators have been made
	gatherTags  []value // of the gathers so far
	walked      bool    // some loop has been laid along the ranks
	folded      bool    // some loop has been cut short
	couldUnroll bool    // and its trips do not depend on the size
	halved      bool    // the parity of something other than a number has been asked for
	mayNotEnd   bool    // a loop that is not counted has gone round since the last fork
	keptIdle    bool    // some rank waits while the others run on
	faults      *Gap    // the sizes at which a segment fails
	doubted     *Gap    // all of them, if something has been taken for granted

	talks, aborts, finishes bool // whether some run communicates, ends the job, ends in MPI_Finalize
}

// An ending is how an attempt ends. Either plans take the place of its own, or
// it leaves a gap, or it has succeeded. It is thrown as a panic, since any
// comparison in any expression may end the attempt.
type ending struct {
	finer []plan
	gap   *Gap
}

func (a *attempt) try() (end ending) {
	defer func() {
		switch thrown := recover().(type) {
		case nil:
		case ending:
			end = thrown
		default:
			panic(thrown)
		}
	}()
	a.layOut()
	a.explore()
	return ending{gap: cmp.Or(a.faults, a.doubted)}
}

func (a *attempt) refine(plans ...plan) { panic(ending{finer: plans}) }

func (a *attempt) giveUp(reason string) {
	panic(ending{gap: &Gap{First: int(a.sizes.lo), Last: int(a.sizes.hi), Reason: reason}})
}

// doubt gives up the proof, but lets the attempt go on to look for faults.
func (a *attempt) doubt(reason string) {
	a.doubted = &Gap{First: int(a.sizes.lo), Last: int(a.sizes.hi), Reason: reason}
}

// suspect gives up on a fault that all sizes of the plan seem to have.
func (a *attempt) suspect(reason string) {
	panic(ending{gap: &Gap{First: int(a.sizes.lo), Last: int(a.sizes.hi), Suspect: true, Reason: reason}})
}

func (a *attempt) spend(work int) {
	if *a.fuel -= int64(work); *a.fuel < 0 {
		a.giveUp("the budget has run out")
	}
}
