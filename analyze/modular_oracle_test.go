package analyze_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"mpidl/analyze"
	"mpidl/analyze/internal/oracle"
	"mpidl/analyze/internal/shortcut"
	"mpidl/analyze/internal/testgen"
	"mpidl/analyze/internal/testmpi"
)

// These tests hold that the modular analysis, with the search off, proves no program that
// can hang: as it runs by default, without its reuse of summaries, and without the heap.
//
//	go test ./analyze -run ModularProofsOfApplications -first 1234 -seeds 1 -v    one program, printed

// Premises are the named assumptions of a proof, as far as they rule out runs. The others
// always hold here: no allocation fails, and the programs read nothing that is not set.
type premises struct {
	sameInput bool // only inputs that all ranks share count
	unpacked  bool // only programs that the generator has not mispacked count

	// matched says that peers, tags or counts must agree, that a root must be a rank, or
	// that no call may fail. An application is so by construction. Of another program, only
	// those inputs count on which it ends well, with no message left over, when no standard
	// send waits.
	matched bool
}

func premisesOf(m *analyze.Modular) premises {
	names := func(words ...string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(strings.Join(m.Assumptions, "\n"), word) })
	}
	return premises{names("same arguments", "same from a file"), names("unpack"), names("partner", "counts", "root is a rank", "MPI call fails")}
}

// A proof is what the analysis has claimed for a program.
type proof struct {
	premises
	claim string
}

// prove returns the proofs of a program that rest on different premises, and the warnings
// of the default analysis.
func (w *workshop) prove(s *subject) (proofs []proof, warnings []string) {
	note := func(how string, m *analyze.Modular) {
		if m == nil || !m.Proved {
			return
		}
		w.counts["proved"+how]++
		if p := premisesOf(m); !slices.ContainsFunc(proofs, func(old proof) bool { return old.premises == p }) {
			proofs = append(proofs, proof{p, fmt.Sprintf("proved%s on %q", how, m.Assumptions)})
		}
	}
	w.guard(s, func() {
		opts := s.options().WithoutSearch()
		report, inlined := analyze.Run(s.model, opts), analyze.Run(s.model, opts.Without(shortcut.Reuse))
		w.counts[report.Verdict.String()]++
		note("", report.Modular)
		note(" without reuse", inlined.Modular)
		if lean, err := analyze.Lean(s.model, opts); err == nil {
			note(" without the heap", lean)
		}
		warnings = evidence(report)
		if other := evidence(inlined); report.Verdict != analyze.Unknown && other != nil {
			w.fail(s, "%v, but without reuse: %s", report.Verdict, other[0])
		}
	})
	return proofs, warnings
}

func evidence(r *analyze.Report) (warnings []string) {
	for _, f := range r.Findings {
		if f.Severity == analyze.Warning && f.Rule != analyze.RuleBudget {
			warnings = append(warnings, fmt.Sprintf("line %d: %s", f.Locations[0].Pos.Line, f.Message))
		}
	}
	return warnings
}

// A claim is a program with the proofs that are to be held against its runs.
type claim struct {
	*subject
	proofs []proof
}

func TestModularProofsOfApplications(t *testing.T) {
	const quickSeeds = 450
	w, all := newWorkshop(t), seedRange(quickSeeds)
	w.refute(all, func(seed uint64) claim {
		app := testgen.GenerateApplication(seed)
		s := w.read(&app.Program, seed)
		proofs, warnings := w.prove(s)
		if app.Correct && warnings != nil {
			w.counts["correct, but warned of"]++
		} else if warnings != nil {
			w.counts["slip warned of"]++
		}
		for i := range proofs {
			proofs[i].matched = false
		}
		return claim{s, slices.DeleteFunc(proofs, func(p proof) bool { return p.unpacked && app.Mispacked })}
	})
	w.checkShares(len(all), []share{
		{"free", 8}, {"guarded", 8}, {"confirmed", 20}, {"proved without reuse", 20}, {"proved without the heap", 8}, {"slip warned of", 5},
	})
}

func TestModularProofsOfPatterns(t *testing.T) {
	const quickSeeds = 300
	w, all := newWorkshop(t), seedRange(quickSeeds)
	w.refute(all, func(seed uint64) claim {
		s := w.subject(seed)
		proofs, _ := w.prove(s)
		return claim{s, proofs}
	})
	w.checkShares(len(all), []share{{"free", 2}, {"guarded", 2}, {"confirmed", 5}})
}

// refute compiles the programs that are proved, and looks for runs that hang.
func (w *workshop) refute(seeds []uint64, analyse func(seed uint64) claim) {
	for batch := range slices.Chunk(seeds, batchSize) {
		var claims []claim
		var sources []string
		for _, seed := range batch {
			if c := analyse(seed); len(c.proofs) > 0 {
				claims, sources = append(claims, c), append(sources, c.Source)
			}
		}
		runner, err := w.library.Start(sources, strings.Fields(*cflags)...)
		if err != nil {
			w.Fatalf("seeds from %d: %v", batch[0], err)
		}
		for i, c := range claims {
			trial{workshop: w, subject: c.subject, runner: runner, index: i}.hold(c.proofs)
		}
		if err := runner.Close(); err != nil {
			w.Fatal(err)
		}
	}
}

// hold runs a program on the inputs that its proofs speak of. It is confirmed if all their
// schedules have been seen.
func (t trial) hold(proofs []proof) {
	var seen testmpi.Outcome
	for _, p := range proofs {
		all := []testgen.Inputs{t.SameInputs(t.Size), t.OddInputs(t.Size)}
		if p.sameInput {
			all = all[:1]
		}
		for _, inputs := range all {
			if p.matched {
				inputs = t.endingWell(inputs)
			}
			input, outcomes := t.find(inputs, func(o testmpi.Outcome) bool { return o.Has(testmpi.Hangs) && !o.Has(testmpi.Invalid) })
			if seen |= outcomes; input != "" {
				t.fail(t.subject, "%s, but at size %d it hangs on %s", p.claim, t.Size, input)
				return
			}
		}
	}
	if seen != 0 && !seen.Has(testmpi.Cut|testmpi.Invalid) {
		t.counts["confirmed"]++
	}
}

// endingWell leaves the inputs on which all is well when no standard send waits.
func (t trial) endingWell(inputs testgen.Inputs) testgen.Inputs {
	return func(yield func([]testmpi.Input) bool) {
		work := workLimit
		for ranks := range inputs {
			outcome, err := t.runner.Run(t.index, testmpi.Strict, ranks, &work)
			t.must(t.subject, err)
			if work -= inputCost; outcome == testmpi.Finishes && !yield(ranks) || work < 0 {
				return
			}
		}
	}
}

func TestModularProofsAgreeWithTheExecutor(t *testing.T) {
	const quickSeeds = 300
	w, all := newWorkshop(t), seedRange(quickSeeds)
	for _, seed := range all {
		sample := oracle.Generate(seed)
		program := &testgen.Program{Source: sample.Source, Size: sample.Size, Buffering: testmpi.Zero}
		if sample.Buffered {
			program.Buffering = testmpi.Infinite
		}
		s := w.read(program, seed)
		proofs, _ := w.prove(s)
		for i, p := range proofs {
			input, err := sample.Hang(oracle.Conditions{SameInput: p.sameInput, Matched: p.matched})
			if input != "" {
				w.fail(s, "%s, but it hangs on %s", p.claim, input)
			} else if err == nil && i == 0 {
				w.counts["confirmed"]++
			}
		}
	}
	w.checkShares(len(all), []share{{"free", 2}, {"guarded", 2}, {"confirmed", 5}})
}
