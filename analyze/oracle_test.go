package analyze_test

import (
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"mpidl/analyze"
	"mpidl/analyze/internal/testgen"
	"mpidl/analyze/internal/testmpi"
)

var cflags = flag.String("cflags", "", "for gcc to build generated programs with, such as -fsanitize=undefined")

const (
	batchSize = 250    // programs for one run of gcc
	workLimit = 60_000 // of the test MPI, on one question about one size
	inputCost = 200    // in the same unit
	greatest  = testmpi.MaxSize
)

// telling are seeds that have shown faults which few programs do.
var telling = []uint64{
	300331, 312392, 319181, 703756, 1007004, 1007039, 1010700, 1016802, 1123396, 1141251,
	1143220, 1145848, 1148228, 1204200, 1205295, 1231872, 1232090, 1235258,
}

// TestVerdictsAgreeWithCompiledPrograms holds each verdict against what the
// program does when gcc builds it, on all its inputs and under all schedules.
//
//	go test ./analyze -run Compiled -first 1234 -seeds 1 -v    one program, printed
//	make oracle SEED=1 SEEDS=50000                             a long run
func TestVerdictsAgreeWithCompiledPrograms(t *testing.T) {
	const quickSeeds = 1200
	w, all := newWorkshop(t), seedRange(quickSeeds)
	if *seeds == 0 {
		all = append(all, telling...)
	}
	w.judgeAll(all, func(seed uint64) claim { return claim{subject: w.subject(seed)} })
	w.checkShares(len(all), []share{
		{"free", 20}, {"guarded", 2}, {"possible", 2}, {"deadlock", 15}, {"every size", 3},
		{"free, confirmed", 15}, {"guarded, confirmed", 1}, {"possible, confirmed", 2}, {"deadlock, confirmed", 15},
	})
}

// TestWitnessesOfSingleOrders leaves the search so few states that it has to fall back on those.
func TestWitnessesOfSingleOrders(t *testing.T) {
	const quickSeeds, states = 300, 2
	w, all := newWorkshop(t), seedRange(quickSeeds)
	w.judgeAll(all, func(seed uint64) claim {
		s := w.subject(seed)
		s.states = states
		return claim{subject: s}
	})
	w.checkShares(len(all), []share{{"deadlock, confirmed", 10}})
}

// TestRarerCalls judges programs with files, windows, intercommunicators and
// the like. It also tries the modular analysis and the shortcuts on them.
//
//	go test ./analyze -run RarerCalls -first 1234 -seeds 1 -v    one program, printed
func TestRarerCalls(t *testing.T) {
	const quickSeeds, quickStride = 300, 5 // the shortcuts cost most
	w, all := newWorkshop(t), seedRange(quickSeeds)
	w.judgeAll(all, func(seed uint64) claim {
		s := w.read(testgen.GenerateRare(seed), seed)
		if *seeds > 0 || seed%quickStride == 0 {
			w.guard(s, func() { w.compareAtOneSize(s) })
		}
		counts := maps.Clone(w.counts) // the modular verdicts are not to be counted with the others
		proofs, _ := w.prove(s)
		w.counts = counts
		return claim{s, proofs}
	})
	w.checkShares(len(all), []share{
		{"free, confirmed", 25}, {"guarded, confirmed", 1}, {"possible, confirmed", 2}, {"deadlock, confirmed", 25},
		{"confirmed", 1}, {"any shortcut", 10},
	})
}

// judgeAll analyses the programs of some seeds, and holds their verdicts and any
// modular proofs that they come with against their runs.
func (w *workshop) judgeAll(all []uint64, prepare func(seed uint64) claim) {
	w.excused = map[uint64]bool{}
	for batch := range slices.Chunk(all, batchSize) {
		var trials []trial
		var sources []string
		for _, seed := range batch {
			c := prepare(seed)
			s := c.subject
			report := &analyze.Report{Verdict: analyze.Unknown}
			w.guard(s, func() { report = analyze.Run(s.model, s.options()) })
			w.counts[report.Verdict.String()]++
			if report.Verdict != analyze.Unknown || s.Generic || c.proofs != nil {
				trials, sources = append(trials, trial{workshop: w, subject: s, report: report, proofs: c.proofs, index: len(trials)}), append(sources, s.Source)
			}
		}
		runner, err := w.library.Start(sources, strings.Fields(*cflags)...)
		if err != nil {
			w.Fatalf("seeds from %d: %v", batch[0], err)
		}
		for _, trial := range trials {
			trial.runner = runner
			trial.judge()
			trial.hold(trial.proofs)
		}
		if err := runner.Close(); err != nil {
			w.Fatal(err)
		}
	}
	const rarity = 2000
	if w.counts[falseAssumption] = len(w.excused); len(w.excused) > 1+len(all)/rarity {
		w.Errorf("too many are %s: %v", falseAssumption, slices.Sorted(maps.Keys(w.excused)))
	} else if len(w.excused) > 0 {
		w.Logf("%s: %v", falseAssumption, slices.Sorted(maps.Keys(w.excused)))
	}
}

// A trial is a program with its report, and a way to run it.
type trial struct {
	*workshop
	*subject
	report *analyze.Report
	proofs []proof
	runner *testmpi.Runner
	index  int // in the runner
}

func (t trial) judge() {
	sizes := t.report.Sizes
	if from := t.report.FreeFrom; from > 0 && from <= greatest {
		t.counts["every size"]++
		for np := from; np <= greatest; np++ {
			if !slices.ContainsFunc(sizes, func(s analyze.Size) bool { return s.NP == np && s.Verdict == analyze.Free }) {
				sizes = append(sizes, analyze.Size{NP: np, Verdict: analyze.Free})
			}
		}
	}
	counted := false
	for _, size := range sizes {
		if size.NP > greatest || size.Verdict == analyze.Unknown {
			continue
		}
		wrong, confirmed := t.check(size.NP, size.Verdict)
		if size.Aborts && wrong == "" {
			wrong = t.checkAborts(size.NP)
		}
		if wrong != "" {
			t.fail(t.subject, "%v at size %d, but %s", size.Verdict, size.NP, wrong)
			return
		}
		if confirmed && size.Verdict == t.report.Verdict && !counted {
			t.counts[size.Verdict.String()+", confirmed"]++
			counted = true
		}
	}
}

// check says how a verdict breaks its promise, or else whether all that bears on
// it has been explored.
func (t trial) check(np int, verdict analyze.Verdict) (wrong string, confirmed bool) {
	const unsure = testmpi.Cut | testmpi.Invalid | testmpi.Doubtful
	hangs := func(o testmpi.Outcome) bool { return o.Has(testmpi.Hangs) && !o.Has(testmpi.Invalid) }
	runsWell := func(o testmpi.Outcome) bool { return o == testmpi.Finishes }
	switch verdict {
	case analyze.Free, analyze.Guarded:
		if verdict == analyze.Guarded && !t.Agrees {
			return "", false
		}
		input, seen := t.find(t.SameInputs(np), hangs)
		if input == "" && verdict == analyze.Free {
			input, _ = t.find(t.OddInputs(np), hangs)
		}
		if input != "" && verdict == analyze.Guarded && t.assumesMatches() && !slices.Contains(telling, t.seed) {
			if input, _ = t.find(t.endingWell(t.SameInputs(np)), hangs); input == "" {
				t.excused[t.seed] = true
				return "", false
			}
		}
		if input != "" {
			return "it hangs on " + input, false
		}
		return "", !seen.Has(unsure)
	case analyze.Deadlock:
		for _, inputs := range []testgen.Inputs{t.SameInputs(np), t.OddInputs(np)} {
			if input, _ := t.find(inputs, runsWell); input != "" {
				return "no schedule hangs or aborts on " + input, false
			}
		}
	}
	if input, _ := t.find(t.SameInputs(np), hangs); input != "" {
		return "", true
	}
	input, seen := t.find(t.OwnInputs(np), hangs)
	if input == "" && !seen.Has(unsure) {
		return "it hangs on no input", false
	}
	return "", input != ""
}

// falseAssumption counts the programs that are guarded if counts or peers fit, and in which
// a slip has broken just that. The verdict keeps its word, but is of little use.
const falseAssumption = "guarded on a named assumption that is false"

// assumesMatches reports whether a verdict says that it takes counts or peers to fit.
func (t trial) assumesMatches() bool {
	m := t.report.Modular
	return m != nil && m.Proved && premisesOf(m).matched ||
		slices.ContainsFunc(t.report.Findings, func(f analyze.Finding) bool { return strings.Contains(f.Message, "assumed to pass counts") })
}

func (t trial) checkAborts(np int) (wrong string) {
	if input, _ := t.find(t.SameInputs(np), func(o testmpi.Outcome) bool { return o.Has(testmpi.Finishes) }); input != "" {
		return "it is said always to abort, and finishes on " + input
	}
	return ""
}

// find returns the first input whose outcome is wanted, and all that was seen.
func (t trial) find(inputs testgen.Inputs, wanted func(testmpi.Outcome) bool) (input string, seen testmpi.Outcome) {
	work := workLimit
	for ranks := range inputs {
		if work -= inputCost; work < 0 {
			return "", seen | testmpi.Cut
		}
		outcome, err := t.runner.Run(t.index, t.Buffering, ranks, &work)
		t.must(t.subject, err)
		if seen |= outcome; wanted(outcome) {
			if len(slices.Compact(slices.Clone(ranks))) == 1 {
				ranks = ranks[:1]
			}
			return fmt.Sprintf("%+v", ranks), seen
		}
	}
	return "", seen
}
