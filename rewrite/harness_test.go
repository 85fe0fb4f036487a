package rewrite_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"mpidl/analyze"
	"mpidl/extract/m0"
	"mpidl/frontend"
	"mpidl/rewrite"
)

// An mpi is an MPI library, named as Debian's wrappers are.
type mpi string

const (
	mpich   mpi = "mpich"
	openMPI mpi = "openmpi"
)

func onBoth(t *testing.T, test func(*testing.T, mpi)) {
	for _, m := range []mpi{mpich, openMPI} {
		t.Run(string(m), func(t *testing.T) { test(t, m) })
	}
}

// withoutSharedMemory returns the settings under which ranks talk as across nodes.
func withoutSharedMemory() []string {
	return []string{"MPIR_CVAR_NOLOCAL=1", "OMPI_MCA_btl=self,tcp", "OMPI_MCA_btl_tcp_if_include=lo"}
}

func sanitizers() []string {
	return []string{"-O0", "-g", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"}
}

func (m mpi) parse(tb testing.TB, path string) *frontend.Unit {
	tb.Helper()
	unit, err := frontend.Parse(path, frontend.Options{Compiler: []string{"mpicc." + string(m)}})
	if err != nil {
		tb.Fatal(err)
	}
	return unit
}

func unknown(checks ...analyze.Check) *analyze.Report {
	return &analyze.Report{Verdict: analyze.Unknown, Checks: checks}
}

func rewritten(tb testing.TB, unit *frontend.Unit, report *analyze.Report, opts rewrite.Options) []byte {
	tb.Helper()
	out, err := rewrite.File(unit, report, opts)
	if err != nil {
		tb.Fatal(err)
	}
	return out.Text
}

func save(tb testing.TB, name string, text []byte) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), name)
	if err := os.WriteFile(path, text, 0o666); err != nil {
		tb.Fatal(err)
	}
	return path
}

// instrument returns the path of the output.
func (m mpi) instrument(tb testing.TB, path string, report *analyze.Report, opts rewrite.Options) string {
	tb.Helper()
	return save(tb, "out.c", rewritten(tb, m.parse(tb, path), report, opts))
}

// watch instruments a file of which nothing is proved.
func (m mpi) watch(tb testing.TB, path string) string {
	tb.Helper()
	return m.instrument(tb, path, unknown(), rewrite.Options{})
}

// A program is an executable.
type program struct {
	mpi
	path string
}

func (m mpi) compile(tb testing.TB, args ...string) program {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), "program")
	args = append([]string{"-O1", "-Wall", "-Wextra", "-Werror", "-Itestdata", "-o", path}, args...)
	if out, err := exec.Command("mpicc."+string(m), args...).CombinedOutput(); err != nil {
		tb.Fatalf("mpicc.%s %q: %v\n%s", m, args, err, out)
	}
	return program{m, path}
}

// quickly compiles without optimisation.
func (m mpi) quickly(tb testing.TB, args ...string) program {
	tb.Helper()
	return m.compile(tb, append([]string{"-O0"}, args...)...)
}

// An outcome is how a job ended.
type outcome struct {
	stdout, stderr string
	failed         bool
	status         int // the launcher's
}

// sorted returns the outcome without the order in which ranks print.
func (o outcome) sorted() outcome {
	o.stdout = strings.Join(slices.Sorted(strings.Lines(o.stdout)), "")
	return o
}

// run starts np ranks. Words with an equals sign are variables, the rest arguments.
func (p program) run(tb testing.TB, np int, words ...string) outcome {
	tb.Helper()
	return p.launch(tb, append([]string{"-n", fmt.Sprint(np), p.path}, words...))
}

func (m mpi) launch(tb testing.TB, words []string) outcome {
	tb.Helper()
	limit := time.Minute
	if _, isBenchmark := tb.(*testing.B); isBenchmark {
		limit *= 5 // hundreds of ranks take long to start on a few cores
	}
	ctx, cancel := context.WithTimeout(context.Background(), limit)
	defer cancel()
	cmd := exec.CommandContext(ctx, "mpiexec."+string(m))
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) } // passed on to the ranks
	cmd.WaitDelay = 5 * time.Second
	folder := tb.TempDir()
	cmd.Env = append(os.Environ(), "MPIDL_WATCH_DIR="+folder, "MPIDL=", "MPIDL_PATIENCE=0.05", "ASAN_OPTIONS=detect_leaks=0",
		"OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1", "OMPI_MCA_rmaps_base_oversubscribe=1",
		"OMPI_MCA_btl=self,vader", "OMPI_MCA_pml=ob1", "OMPI_MCA_odls_base_sigkill_timeout=0")
	for _, word := range words {
		if strings.Contains(word, "=") {
			cmd.Env = append(cmd.Env, word)
		} else {
			cmd.Args = append(cmd.Args, word)
		}
	}
	var stdout, stderr bytes.Buffer
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	err := cmd.Run()
	if exit := new(exec.ExitError); ctx.Err() != nil || err != nil && !errors.As(err, &exit) {
		tb.Fatalf("%q: %v, %v\n%s", words, ctx.Err(), err, &stderr)
	}
	if left, _ := os.ReadDir(folder); err == nil && len(left) > 0 {
		tb.Errorf("%q has left %v behind", words, left)
	}
	return outcome{stdout.String(), stderr.String(), err != nil, cmd.ProcessState.ExitCode()}
}

const notice = "mpidl-instrument: note: "

// wantSame checks that a job ended as the plain one did, with no report of a
// deadlock. On a busy machine, a long transfer may rightly be named as a stall.
func (o outcome) wantSame(tb testing.TB, plain outcome) {
	tb.Helper()
	if o.failed || plain.failed || o.stdout != plain.stdout || regexp.MustCompile(`mpidl: (a )?deadlock`).MatchString(o.stderr) {
		tb.Errorf("instrumented: %+v\nplain: %+v", o, plain)
	}
}

// wantOnce checks that each text is on standard error exactly once.
func (o outcome) wantOnce(tb testing.TB, texts ...string) {
	tb.Helper()
	for _, text := range texts {
		if n := strings.Count(o.stderr, text); n != 1 {
			tb.Errorf("%q stands %d times in:\n%s", text, n, o.stderr)
		}
	}
}

// wantDeadlock checks for one report of the watch, which cites the lines of a name.
func (o outcome) wantDeadlock(tb testing.TB, name string, files ...string) {
	tb.Helper()
	if !o.failed || strings.Contains(o.stderr, "Sanitizer") {
		tb.Errorf("the job was not aborted by the watch:\n%s", o.stderr)
	}
	o.wantOnce(tb, "mpidl: deadlock: ")
	o.wantCited(tb, name, files...)
}

// wantCited checks that each comment "name: text" in the files has that text told of its line.
func (o outcome) wantCited(tb testing.TB, name string, files ...string) {
	tb.Helper()
	wanted := 0
	for _, file := range files {
		for i, line := range strings.Split(readFile(tb, file), "\n") {
			_, text, found := strings.Cut(strings.TrimSuffix(line, " */"), "/* "+name+": ")
			if !found {
				continue
			}
			wanted++
			pattern := regexp.QuoteMeta(fmt.Sprintf("%s:%d: mpidl: ", file, i+1)) + ".*" + regexp.QuoteMeta(text)
			if !regexp.MustCompile(pattern).MatchString(o.stderr) {
				tb.Errorf("no %q at line %d in:\n%s", text, i+1, o.stderr)
			}
		}
	}
	if wanted == 0 {
		tb.Errorf("no comment in %q is about %s", files, name)
	}
}

func readFile(tb testing.TB, path string) string {
	tb.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		tb.Fatal(err)
	}
	return string(text)
}

func lineOf(tb testing.TB, path, text string) int {
	tb.Helper()
	return siteOf(tb, path, 0, text).Pos.Line
}

// siteOf returns the site whose condition is the first place where cond is written.
func siteOf(tb testing.TB, path string, id int, cond string) *m0.Site {
	tb.Helper()
	source := readFile(tb, path)
	start := strings.Index(source, cond)
	if start < 0 {
		tb.Fatalf("no %q in %s", cond, path)
	}
	return &m0.Site{
		ID: id, File: path, Text: strings.Join(strings.Fields(cond), " "),
		Pos:  m0.Pos{File: path, Line: 1 + strings.Count(source[:start], "\n"), Column: 1},
		Cond: m0.Span{Start: start, End: start + len(cond)},
	}
}

// neighbours plans a handshake along a chain of np ranks, or around a ring.
func neighbours(site *m0.Site, np int, ring bool) analyze.Plan {
	plan := analyze.Plan{NP: np}
	for rank := range np {
		for partner := range np {
			distance := max(rank-partner, partner-rank)
			if distance == 1 || ring && distance == np-1 {
				plan.Links = append(plan.Links, analyze.Link{Rank: rank, Partner: partner, PartnerSite: site.ID})
			}
		}
	}
	return plan
}

func handshake(site *m0.Site, plans ...analyze.Plan) analyze.Check {
	return analyze.Check{Kind: analyze.Handshake, Site: site, Plans: slices.Clone(plans)}
}
