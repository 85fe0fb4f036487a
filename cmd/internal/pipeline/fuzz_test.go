package pipeline_test

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"mpidl/analyze"
	"mpidl/cmd/internal/pipeline"
	"mpidl/cmd/internal/report"
	"mpidl/frontend"
	"mpidl/rewrite"
)

// frame makes a program of a few statements, so that most mutations of a seed
// land on communication.
const frame = `#include <mpi.h>
#define W MPI_COMM_WORLD
#define S(to, tag) MPI_Send(&x, 1, MPI_INT, to, tag, c)
#define R(from, tag) MPI_Recv(&x, 1, MPI_INT, from, tag, c, &st)
int rand(void), r, n, x, i, a[4];
MPI_Comm c; MPI_Status st; MPI_Request q[2];
int main(int argc, char **argv) {
MPI_Init(&argc, &argv); c = W; MPI_Comm_rank(c, &r); MPI_Comm_size(c, &n);
`

var bodies = []string{
	`S((r + 1) % n, 0); R((r + n - 1) % n, 0);`,
	`if (r == 0) { if (rand() > 9) S(1, 0); } else if (r == 1 && rand() % 2) R(0, 0);`,
	`if (r == 0) for (i = 0; i < argc; i++) { S(1, 0); S(1, 0); } if (r == 1) for (i = 2 * argc; i > 0; i--) R(0, 0);`,
	`for (long k = 0; k < 1000000000000; k += 3) r & 1 ? R(r ^ 1, 1) : r + 1 < n ? S(r ^ 1, 1) : 0;`,
	`if (r) S(0, r); else for (i = 1; i < n; i++) { R(MPI_ANY_SOURCE, MPI_ANY_TAG); a[i & 3] = st.MPI_SOURCE; }`,
	`do { x = rand(); MPI_Allreduce(&x, &i, 1, MPI_INT, MPI_MAX, c); } while (i > 3);`,
	`MPI_Irecv(a, 1, MPI_INT, (r + 1) % n, 0, c, q); MPI_Isend(&x, 1, MPI_INT, (r + n - 1) % n, 0, c, q + 1);
	 while (!i) MPI_Test(q, &i, &st); MPI_Waitall(2, q, MPI_STATUSES_IGNORE);`,
	`MPI_Comm_split(W, r / 2, -r, &c); MPI_Bcast(&x, 1, MPI_INT, 0, c); if (x) MPI_Barrier(c); MPI_Comm_free(&c);`,
	`again: switch (r) { case 0: S(1, i); break; case 1: R(0, i); default: if (++i < 3) goto again; }`,
	`struct { int to[2]; int (*f)(MPI_Comm); } s = {{1, 0}, MPI_Barrier}, *p = &s; p->f(c); if (r < 2) S(p->to[r], 0);`,
	"if (r < 2 && /* \" */ '%' !=\r\n rand()) { if (r) R(0, 0); else S(1, 0); }\n#line 7 \"x\\\\y.c\"\n",
}

// outsideInclude matches what could make the fuzzer read any file of the machine.
var outsideInclude = regexp.MustCompile(`(include|embed|import)\w*[^\n]*(["<]/|\.\.)`)

type seed struct {
	source string
	framed bool
}

// FuzzPipeline checks that any text is either refused by the front end with a
// reason, or analysed, reported in every format and rewritten as C. The seeds
// are valid, and may not be refused.
func FuzzPipeline(f *testing.F) {
	valid := map[seed]bool{}
	add := func(source string, framed bool, mode int) {
		valid[seed{source, framed}] = true
		f.Add([]byte(source), framed, uint8(mode))
	}
	for i, body := range bodies {
		add(body, true, i)
	}
	examples, err := filepath.Glob("../../../examples/*.c")
	if err != nil || len(examples) == 0 {
		f.Fatalf("no examples: %v", err)
	}
	for _, path := range examples {
		source, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		add(string(source), false, 0)
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, source []byte, framed bool, mode uint8) {
		mayRefuse := !valid[seed{string(source), framed}]
		if mayRefuse && outsideInclude.Match(source) {
			t.Skip()
		}
		if framed {
			source = []byte(frame + string(source) + "\nreturn MPI_Finalize();\n}\n")
		}
		units, err := parse(t, filepath.Join(dir, "in.c"), source)
		if _, refused := errors.AsType[*frontend.Error](err); refused && mayRefuse {
			return
		}
		check(t, err)
		result, err := pipeline.Run(units, options(mode))
		check(t, err)
		checkReport(t, result)
		if text := result.Outputs[0].Text; !bytes.Equal(text, source) {
			if !rewrite.Instrumented(text) {
				t.Error("the output is changed, but not recognised as instrumented")
			}
			_, err := parse(t, filepath.Join(dir, "out.c"), text)
			check(t, err)
		}
	})
}

func options(mode uint8) pipeline.Options {
	return pipeline.Options{
		Analyze: analyze.Options{
			Sizes: []int{2, 3}, MaxSteps: 50_000, MaxStates: 500, Describe: true,
			InfiniteBuffering: mode&4 != 0, Handshake: analyze.HandshakeMode(mode & 1),
		},
		Rewrite: rewrite.Options{Watch: rewrite.WatchMode(mode >> 1 & 1)},
	}
}

func parse(t *testing.T, path string, source []byte) ([]*frontend.Unit, error) {
	check(t, os.WriteFile(path, source, 0o600))
	return pipeline.Parse([]pipeline.Input{{Path: path}})
}

func checkReport(t *testing.T, result *pipeline.Result) {
	worst := analyze.Free
	for _, f := range result.Report.Findings {
		worst = max(worst, f.Verdict)
		if f.Verdict >= analyze.Possible && f.Witness == nil && f.Rule != analyze.RuleBadRank {
			t.Errorf("%s has no witness: %s", f.Verdict, f.Message)
		}
	}
	if verdict := result.Report.Verdict; verdict >= analyze.Unknown && worst != verdict {
		t.Errorf("the verdict is %s, but the worst finding says %s", verdict, worst)
	}
	doc := result.Document()
	doc.Review(report.Policy{})
	for _, format := range []report.Format{report.Text, report.JSON, report.SARIF, report.HTML, report.DOT, report.M0} {
		check(t, report.Write(io.Discard, format, doc, report.Style{}))
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if bug, ok := errors.AsType[*pipeline.InternalError](err); ok {
		t.Fatalf("%v\n%s", bug, bug.Stack)
	}
	if err != nil {
		t.Fatal(err)
	}
}
