package oracle

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

var (
	libraries = flag.String("mpi", "mpich,openmpi", "the MPIs to run programs on")
	runs      = flag.Int("runs", 4, "how many programs to run on each")
)

// A fate is what a real run has to do, whatever the library buffers.
type fate string

const (
	succeeds fate = "succeeds"
	reports  fate = "ends in a report"
	ends     fate = "ends somehow" // the library may object, or mistake one collective for another
)

// A job is a program with one command line.
type job struct {
	program *program
	source  string
	args    []string
	fate    fate
	outputs []string // that it may print, with the lines sorted
}

// newJob returns nil for a program that is invalid, or whose fate is open.
func newJob(seed uint64) *job {
	p := generate(seed)
	j := &job{program: p}
	j.source, _ = p.source()
	input := j.chooseInput(rand.New(rand.NewPCG(seed, 1)))
	correct, doomed, garbled := true, true, false
	for _, buffered := range []bool{false, true} {
		variant := *p
		variant.buffered = buffered
		all, err := (&run{program: &variant, budget: budget}).outcomes(input)
		if err != nil {
			return nil
		}
		o := all[0]
		correct, doomed, garbled = correct && o.correct(), doomed && !o.finalizes && !o.aborts, garbled || o.garbled
		for _, totals := range o.totals {
			var text string
			for rank, total := range totals[:p.np] {
				text += fmt.Sprintf("%d: %d\n", rank, total)
			}
			j.outputs = append(j.outputs, text)
		}
	}
	switch {
	case correct:
		j.fate = succeeds
	case !doomed:
		return nil
	case garbled:
		j.fate = ends
	default:
		j.fate = reports
	}
	return j
}

func (j *job) chooseInput(random *rand.Rand) setting {
	input := setting{}
	for _, in := range j.program.inputs {
		for rank := range maxRanks {
			v := in.domain[random.IntN(len(in.domain))]
			j.args = append(j.args, strconv.FormatInt(v, 10))
			if in.perRank {
				input[argument{in, rank}] = v
			} else if rank == 0 {
				input[argument{in, everyRank}] = v
			}
		}
	}
	return input
}

// flags vary how a program is instrumented. A correct one must also survive a
// size that was not analysed, and a watch that it does not need.
func (j *job) flags(seed uint64) []string {
	flags := append(newBench("", nil, seed).flags(j.program), "--Wno-error")
	if j.fate == succeeds {
		flags = append(flags, [][]string{nil, {"--watch=all"}}[seed%2]...)
		if seed%3 == 0 {
			flags[0] = fmt.Sprintf("--np=%d", j.program.np+1)
		}
	}
	return flags
}

type result struct {
	stdout, stderr string
	failed, hung   bool
}

func execute(dir string, argv ...string) result {
	const limit = 30 * time.Second
	ctx, cancel := context.WithTimeout(context.Background(), limit)
	defer cancel()
	cmd := exec.CommandContext(ctx, argv[0], argv[1:]...)
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) } // mpiexec passes it on
	cmd.Dir, cmd.WaitDelay = dir, 5*time.Second
	cmd.Env = append(os.Environ(), "MPIDL=abort", "MPIDL_PATIENCE=0.2", "OMPI_ALLOW_RUN_AS_ROOT=1",
		"OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1", "OMPI_MCA_rmaps_base_oversubscribe=1", "OMPI_MCA_btl=self,vader")
	var stdout, stderr bytes.Buffer
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	err := cmd.Run()
	if err != nil {
		fmt.Fprintf(&stderr, "%s: %v\n", argv[0], err)
	}
	return result{strings.Join(slices.Sorted(strings.Lines(stdout.String())), ""), stderr.String(), err != nil, ctx.Err() != nil}
}

// launch compiles a file and runs it.
func (j *job) launch(dir, library, file string) (result, error) {
	if r := execute(dir, "mpicc."+library, "-o", "a.out", file); r.failed {
		return r, fmt.Errorf("%s does not compile:\n%s", file, r.stderr)
	}
	r := execute(dir, append([]string{"mpiexec." + library, "-n", strconv.Itoa(j.program.np), "./a.out"}, j.args...)...)
	if r.hung {
		return r, fmt.Errorf("%s hangs:\n%s", file, r.stderr)
	}
	return r, nil
}

func (j *job) check(dir, tool, library string, flags []string) error {
	if err := os.WriteFile(filepath.Join(dir, "p.c"), []byte(j.source), 0o600); err != nil {
		return err
	}
	if r := execute(dir, append([]string{tool, "--mpicc=mpicc." + library, "p.c", "-o", "p.inst.c"}, flags...)...); r.failed {
		return fmt.Errorf("p.c is not instrumented:\n%s", r.stderr)
	}
	files := []string{"p.inst.c"}
	if j.fate == succeeds {
		files = []string{"p.c", "p.inst.c"}
	}
	for _, file := range files {
		r, err := j.launch(dir, library, file)
		if err != nil {
			return err
		}
		spoke := strings.Contains(r.stderr, "mpidl:") && strings.Contains(r.stderr, "deadlock")
		if j.fate == succeeds && (r.failed || spoke || !slices.Contains(j.outputs, r.stdout)) {
			return fmt.Errorf("%s prints %q, want one of %q:\n%s", file, r.stdout, j.outputs, r.stderr)
		}
		if j.fate == reports && (!r.failed || !spoke) {
			return fmt.Errorf("%s ends without a report:\n%s", file, r.stderr)
		}
	}
	return nil
}

func TestInstrumentedProgramsOnRealMPI(t *testing.T) {
	for library := range strings.SplitSeq(*libraries, ",") {
		if _, err := exec.LookPath("mpiexec." + library); err != nil && os.Getenv("CI") == "" {
			t.Skip(err)
		}
	}
	dir := t.TempDir()
	tool := filepath.Join(dir, "mpidl-instrument")
	if out, err := exec.Command("go", "build", "-o", tool, "mpidl/cmd/mpidl-instrument").CombinedOutput(); err != nil {
		t.Fatalf("go build: %v\n%s", err, out)
	}
	counts := map[fate]int{}
	for seed, left := *firstSeed, *runs; left > 0; seed++ {
		j := newJob(seed)
		if j == nil || j.fate == succeeds && counts[succeeds] > counts[reports]+counts[ends] {
			continue
		}
		left--
		counts[j.fate]++
		for library := range strings.SplitSeq(*libraries, ",") {
			if err := j.check(dir, tool, library, j.flags(seed)); err != nil {
				t.Errorf("seed %d on %s, %d ranks, flags %v, arguments %v: want a run that %s, but %v\n%s",
					seed, library, j.program.np, j.flags(seed), j.args, j.fate, err, j.source)
			}
		}
	}
	t.Log(counts)
	if *runs > 3 && (counts[succeeds] == 0 || counts[reports] == 0) {
		t.Errorf("want both correct programs and hangs among those run, got %v", counts)
	}
}
