package analyze_test

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"mpidl/analyze"
	"mpidl/analyze/internal/testgen"
	"mpidl/analyze/internal/testmpi"
	"mpidl/extract"
	"mpidl/extract/m0"
	"mpidl/frontend"
)

var (
	firstSeed = flag.Uint64("first", 1, "the first seed")
	seeds     = flag.Uint64("seeds", 0, "how many programs to generate; 0 for a quick test")
	cflags    = flag.String("cflags", "", "a flag for gcc, such as -fsanitize=undefined")
)

const (
	quickSeeds = 1000
	batchSize  = 250    // programs for one run of gcc
	workLimit  = 60_000 // of the test MPI, for one program at one size
	inputCost  = 200    // in the same unit
	shownLimit = 5      // failures whose programs are printed
	greatest   = testmpi.MaxSize
)

// A subject is a generated program, ready for the analysis.
type subject struct {
	*testgen.Program
	seed  uint64
	model *m0.Program
}

// A workshop reads generated programs, with the header of the test MPI.
type workshop struct {
	*testing.T
	library  *testmpi.Library
	parser   frontend.Parser
	path     string
	counts   map[string]int
	failures int
}

func newWorkshop(t *testing.T) *workshop {
	library, err := testmpi.NewLibrary(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	return &workshop{T: t, library: library, path: filepath.Join(t.TempDir(), "p.c"), counts: map[string]int{}}
}

func seedRange(quick uint64) (all []uint64) {
	if *seeds > 0 {
		quick = *seeds
	}
	for i := range quick {
		all = append(all, *firstSeed+i)
	}
	return all
}

func (w *workshop) subject(seed uint64) *subject {
	s := &subject{Program: testgen.Generate(seed), seed: seed}
	if *seeds == 1 {
		w.Logf("%s\n%s", s.flags(), s.Source)
	}
	w.must(s, os.WriteFile(w.path, []byte(s.Source), 0o600))
	unit, err := w.parser.Parse(w.path, frontend.Options{Compiler: []string{"gcc"}, Flags: []string{"-I", w.library.IncludeDir()}})
	w.must(s, err)
	s.model, err = extract.Program([]*frontend.Unit{unit}, extract.Options{})
	w.must(s, err)
	return s
}

func (w *workshop) must(s *subject, err error) {
	if err != nil {
		w.Fatalf("seed %d: %v\n%s", s.seed, err, s.Source)
	}
}

func (w *workshop) fail(s *subject, format string, args ...any) {
	w.Errorf("seed %d (%s): %s", s.seed, s.flags(), fmt.Sprintf(format, args...))
	if w.failures++; w.failures <= shownLimit && *seeds != 1 {
		w.Log("\n" + s.Source)
	}
}

// analyse takes a panic for a failure, and then returns a report of no sizes.
func (w *workshop) analyse(s *subject, opts analyze.Options) (report *analyze.Report) {
	defer func() {
		if thrown := recover(); thrown != nil {
			w.fail(s, "panic: %v", thrown)
			report = &analyze.Report{Verdict: analyze.Unknown}
		}
	}()
	return analyze.Run(s.model, opts)
}

func (s *subject) options() analyze.Options {
	opts := analyze.Options{
		ZeroBuffering: s.Buffering == testmpi.Zero, InfiniteBuffering: s.Buffering == testmpi.Infinite,
		Handshake: analyze.HandshakeOff, MaxSteps: 100_000, MaxStates: 1000,
	}
	if !s.Generic {
		opts.Sizes = []int{s.Size}
	}
	return opts
}

// flags are those with which the command analyses the program alike.
func (s *subject) flags() string {
	if s.Generic {
		return fmt.Sprint("--buffering ", s.Buffering)
	}
	return fmt.Sprint("--buffering ", s.Buffering, " --np ", s.Size)
}

// TestVerdictsAgreeWithCompiledPrograms holds each verdict against what the
// program does when gcc builds it, on all its inputs and under all schedules.
//
//	go test ./analyze -run Compiled -first 1234 -seeds 1 -v    one program, printed
//	make oracle SEED=1 SEEDS=50000                             a long run
func TestVerdictsAgreeWithCompiledPrograms(t *testing.T) {
	w, all := newWorkshop(t), seedRange(quickSeeds)
	for batch := range slices.Chunk(all, batchSize) {
		var trials []trial
		var sources []string
		for _, seed := range batch {
			s := w.subject(seed)
			report := w.analyse(s, s.options())
			w.counts[report.Verdict.String()]++
			if report.Verdict != analyze.Unknown || s.Generic {
				trials, sources = append(trials, trial{workshop: w, subject: s, report: report, index: len(trials)}), append(sources, s.Source)
			}
		}
		runner, err := w.library.Start(sources, strings.Fields(*cflags)...)
		if err != nil {
			t.Fatalf("seeds from %d: %v", batch[0], err)
		}
		for _, trial := range trials {
			trial.runner = runner
			trial.judge()
		}
		if err := runner.Close(); err != nil {
			t.Fatal(err)
		}
	}
	w.checkShares(len(all), []share{
		{"free", 20}, {"guarded", 2}, {"possible", 2}, {"deadlock", 15}, {"every size", 3},
		{"free, confirmed", 15}, {"guarded, confirmed", 1}, {"possible, confirmed", 2}, {"deadlock, confirmed", 15},
	})
}

// A share is the least that a count may be, in per cent of the programs.
type share struct {
	name  string
	least int
}

// checkShares fails if the properties held for want of cases.
func (w *workshop) checkShares(programs int, shares []share) {
	const enough = 300
	for _, name := range slices.Sorted(maps.Keys(w.counts)) {
		w.Logf("%6d %s", w.counts[name], name)
	}
	for _, s := range shares {
		if got := 100 * w.counts[s.name] / programs; programs >= enough && got < s.least {
			w.Errorf("%s: %d%% of the programs, want at least %d%%", s.name, got, s.least)
		}
	}
}

// A trial is a program with its report, and a way to run it.
type trial struct {
	*workshop
	*subject
	report *analyze.Report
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
