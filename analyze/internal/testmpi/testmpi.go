// Package testmpi finds out what C programs do under MPI by running them. gcc
// builds them against a small library (the folder c) that tries every order of
// matches, every answer to a poll, and every early return of a send or a
// collective. It follows the MPI standard and imports nothing of the project,
// so that it cannot share a mistake with the analysis. Only tests use it.
//
// Many programs go into one executable, and their ranks into one process. So a
// program makes all that it declares at file scope, but for main, static and
// gives it the prefix g_; has no static variable in a function; and prints nothing.
package testmpi

import (
	"bufio"
	"bytes"
	"embed"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
)

//go:embed c
var sources embed.FS

// MaxSize is the greatest number of ranks.
const MaxSize = 12

// Buffering says whether a standard send waits for its receive.
type Buffering int

// The kinds of buffering.
const (
	Any      Buffering = iota // each send may wait or not
	Zero                      // all wait
	Infinite                  // none waits
	Strict                    // none waits, and yet a message that is never received is Doubtful
)

func (b Buffering) String() string { return [...]string{"any", "zero", "infinite", "strict"}[b] }

// An Input is what the world gives one rank. Its strings are short words, and
// an empty one is absent.
type Input struct {
	Args     [2]string
	Stdin    string // what each scanf, fgets or getchar reads from
	Variable string // what each getenv returns
	Random   int    // what each rand returns
	Nodes    string // a digit for each rank, which names its node; if empty, all share one
}

// An Outcome holds what has been seen in the schedules of one job. The search
// stops at the first that hangs.
type Outcome uint

// What a schedule can show.
const (
	Hangs    Outcome = 1 << iota // also by a bad rank, collectives that differ, or polling for ever
	Aborts                       // by MPI_Abort, or an exit before MPI_Finalize
	Finishes                     // all ranks get through MPI_Finalize
	Doubtful                     // it ends, but in spite of a bad rank, collectives that differ, or a lost message
	Cut                          // the work ran out, so not all schedules have been seen
	Invalid                      // an error of another kind, such as a negative tag; it ends the search
)

// Has reports whether o holds one of the given outcomes.
func (o Outcome) Has(some Outcome) bool { return o&some != 0 }

// A Library is the test MPI, built in a folder.
type Library struct{ dir string }

// NewLibrary builds the library in an empty folder.
func NewLibrary(dir string) (*Library, error) {
	if err := os.CopyFS(dir, sources); err != nil {
		return nil, err
	}
	l := &Library{filepath.Join(dir, "c")}
	files, err := filepath.Glob(filepath.Join(l.dir, "*.c"))
	if err != nil {
		return nil, err
	}
	// A fortified longjmp refuses to leave a coroutine's stack.
	flags := []string{"-O2", "-Wall", "-Wextra", "-Werror", "-U_FORTIFY_SOURCE", "-r", "-o", "mpi.o"}
	return l, l.gcc("", append(flags, files...)...)
}

// IncludeDir is where the library's mpi.h is.
func (l *Library) IncludeDir() string { return l.dir }

func (l *Library) gcc(stdin string, args ...string) error {
	cmd := exec.Command("gcc", append([]string{"-pipe", "-fno-pie", "-no-pie", "-fcf-protection=none"}, args...)...)
	cmd.Dir, cmd.Stdin = l.dir, strings.NewReader(stdin)
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("gcc: %w\n%s", err, out)
	}
	return nil
}

var (
	fileScopeName = regexp.MustCompile(`\b(main|g_\w+)\b`)
	includeLine   = regexp.MustCompile(`(?m)^#include.*`)
)

// markers part the global variables of one program from those of the next.
const markers = "static char data%d = 1, zeroed%[1]d;\n"

// join makes one file of many programs.
func join(programs []string) string {
	var text, table strings.Builder
	text.WriteString("#include \"prelude.h\"\n")
	for i, source := range programs {
		source = fileScopeName.ReplaceAllString(includeLine.ReplaceAllString(source, ""), fmt.Sprint("${1}_", i))
		fmt.Fprintf(&text, markers+"#line 1 \"program %[1]d\"\n%s\n", i, source)
		fmt.Fprintf(&table, "{main_%d, {&data%[1]d, &data%[2]d}, {&zeroed%[1]d, &zeroed%[2]d}},\n", i, i+1)
	}
	fmt.Fprintf(&text, markers, len(programs))
	return text.String() + "const struct program programs[] = {\n" + table.String() + "};\n"
}

// A Runner is a process that holds some programs.
type Runner struct {
	cmd     *exec.Cmd
	jobs    io.WriteCloser
	answers *bufio.Reader
	stderr  bytes.Buffer
}

// Start compiles programs, with further flags for gcc. A library has one runner
// at a time.
func (l *Library) Start(programs []string, flags ...string) (*Runner, error) {
	// The second flag keeps each program's globals between its markers.
	flags = append(flags, "-O0", "-fno-toplevel-reorder", "-fno-asynchronous-unwind-tables",
		"-Werror=implicit-function-declaration", "-I.", "-o", "runner", "mpi.o", "-xc", "-", "-lm")
	if err := l.gcc(join(programs), flags...); err != nil {
		return nil, err
	}
	r := &Runner{cmd: exec.Command(filepath.Join(l.dir, "runner"))}
	r.cmd.Stderr = &r.stderr
	jobs, err := r.cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	answers, err := r.cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	r.jobs, r.answers = jobs, bufio.NewReader(answers)
	return r, r.cmd.Start()
}

// Run explores a program with one input for each rank. It takes what it spends
// from *work, whose unit is about one MPI call. An error means that the program
// has crashed, and the runner with it.
func (r *Runner) Run(program int, buffering Buffering, inputs []Input, work *int) (outcome Outcome, err error) {
	job := fmt.Appendln(nil, program, int(buffering), *work, len(inputs))
	for rank, in := range inputs {
		var node byte
		if in.Nodes != "" {
			node = in.Nodes[rank]
		}
		job = fmt.Appendf(job, "=%s =%s =%s =%s %d %d\n", in.Args[0], in.Args[1], in.Stdin, in.Variable, in.Random, node)
	}
	if _, err = r.jobs.Write(job); err == nil {
		_, err = fmt.Fscanln(r.answers, &outcome, work)
	}
	if err != nil {
		return 0, errors.Join(err, r.Close())
	}
	return outcome, nil
}

// Close ends the process.
func (r *Runner) Close() error {
	if err := errors.Join(r.jobs.Close(), r.cmd.Wait()); err != nil {
		return fmt.Errorf("%w\n%s", err, &r.stderr)
	}
	return nil
}
