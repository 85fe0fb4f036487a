package analyze_test

import (
	"cmp"
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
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
)

// A subject is a generated program, ready for the analysis.
type subject struct {
	*testgen.Program
	seed  uint64
	model *m0.Program

	states int // if not the usual budget
}

// A workshop reads generated programs, with the header of the test MPI.
type workshop struct {
	excused map[uint64]bool // see falseAssumption
	*testing.T
	library  *testmpi.Library
	parser   frontend.Parser
	path     string
	counts   map[string]int
	failures int
}

func newWorkshop(t *testing.T) *workshop {
	// The heap is small and all garbage, so the collector would run all the time.
	usual := debug.SetGCPercent(800)
	t.Cleanup(func() { debug.SetGCPercent(usual) })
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

func (w *workshop) subject(seed uint64) *subject { return w.read(testgen.Generate(seed), seed) }

func (w *workshop) read(p *testgen.Program, seed uint64) *subject {
	s := &subject{Program: p, seed: seed}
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
	const shown = 5 // failures whose programs are printed
	if w.failures++; w.failures <= shown && *seeds != 1 {
		w.Log("\n" + s.Source)
	}
}

// guard takes a panic of the analysis for a failure, so that its seed is told.
func (w *workshop) guard(s *subject, work func()) {
	defer func() {
		if thrown := recover(); thrown != nil {
			w.fail(s, "panic: %v", thrown)
		}
	}()
	work()
}

func (s *subject) options() analyze.Options {
	opts := analyze.Options{
		ZeroBuffering: s.Buffering == testmpi.Zero, InfiniteBuffering: s.Buffering == testmpi.Infinite,
		Handshake: analyze.HandshakeOff, MaxSteps: 100_000, MaxStates: cmp.Or(s.states, 1000),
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

// A share is the least that a count may be, in per cent of the programs.
type share struct {
	name  string
	least float64
}

// checkShares fails if the properties held for want of cases.
func (w *workshop) checkShares(programs int, shares []share) {
	const enough = 300
	for _, name := range slices.Sorted(maps.Keys(w.counts)) {
		w.Logf("%6d %s", w.counts[name], name)
	}
	for _, s := range shares {
		if got := 100 * float64(w.counts[s.name]) / float64(programs); programs >= enough && got < s.least {
			w.Errorf("%s: %.1f%% of the programs, want at least %v%%", s.name, got, s.least)
		}
	}
}
