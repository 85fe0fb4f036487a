package analyze

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"mpidl/analyze/internal/everysize"
	"mpidl/extract"
	"mpidl/extract/m0"
	"mpidl/frontend"
)

var (
	everySizePrograms = flag.Int("everysize.programs", 300, "how many programs TestEverySizeAgreesWithSingleSizes makes")
	everySizeSeed     = flag.Uint64("everysize.seed", 0, "the seed of the first")
)

const everySizeFrame = `#include <mpi.h>
#include <stdlib.h>
#include <string.h>
#define W MPI_COMM_WORLD
#define ANY MPI_ANY_SOURCE
#define NOBODY MPI_PROC_NULL
#define S(to, tag) MPI_Send(&x, 1, MPI_DOUBLE, to, tag, W)
#define R(from, tag) MPI_Recv(&x, 1, MPI_DOUBLE, from, tag, W, &st)
#define SR(to, from, tag) MPI_Sendrecv(&x, 1, MPI_DOUBLE, to, tag, &y, 1, MPI_DOUBLE, from, tag, W, &st)
#define IS(to, tag, q) MPI_Isend(&x, 1, MPI_DOUBLE, to, tag, W, q)
#define IR(from, tag, q) MPI_Irecv(&y, 1, MPI_DOUBLE, from, tag, W, q)
#define WAIT(n, q) MPI_Waitall(n, q, MPI_STATUSES_IGNORE)
#define RIGHT ((rank + 1) %% size)
#define LEFT ((rank + size - 1) %% size)
#define WORKERS for (int w = 1; w < size; w++)
#define BCAST(count, type) MPI_Bcast(in, count, type, 0, W)
#define SUM(count) MPI_Allreduce(out, in, count, MPI_INT, MPI_SUM, W)
#define SPREAD(call, from, sent, expected, ...) call(from, sent, MPI_INT, in, expected, MPI_INT, __VA_ARGS__)
#define ERRORS_RETURN MPI_Comm_set_errhandler(W, MPI_ERRORS_RETURN)
static int in[1 << 16], out[1 << 16];
static double x, y;
static MPI_Status st;
static void shift(int to, int from, int first) {
	if (first) { S(to, 0); R(from, 0); } else { R(from, 0); S(to, 0); }
}
int main(int argc, char **argv) {
	int rank, size, n = 0;
	MPI_Init(&argc, &argv);
	MPI_Comm_rank(W, &rank);
	MPI_Comm_size(W, &size);
	MPI_Request q[8], *qs = calloc(2 * size, sizeof *qs);
	if (!qs) MPI_Abort(W, 1);
%s
	MPI_Finalize();
	return 0;
}
`

// everySizeProgram extracts a program, given the middle of its main.
func everySizeProgram(t testing.TB, parser *frontend.Parser, dir, body string) *m0.Program {
	t.Helper()
	path := filepath.Join(dir, "main.c")
	if err := os.WriteFile(path, fmt.Appendf(nil, everySizeFrame, body), 0o600); err != nil {
		t.Fatal(err)
	}
	unit, err := parser.Parse(path, frontend.Options{})
	if err != nil {
		t.Fatalf("%v\n%s", err, body)
	}
	p, err := extract.Program([]*frontend.Unit{unit}, extract.Options{})
	if err != nil {
		t.Fatalf("%v\n%s", err, body)
	}
	return p
}

func gapsFrom(p *m0.Program, np int, buffering bool) []everysize.Gap {
	return everysize.Prove(mustSlice(p).sliced, everysize.Options{From: np, To: everysize.MaxSize, InfiniteBuffering: buffering}).Gaps
}

const (
	parityRing   = `shift(RIGHT, LEFT, rank % 2 == 0);`
	anyGather    = `if (rank == 0) WORKERS R(ANY, 0); else S(0, 0);`
	sharedCount  = `if (rank == 0) n = rand(); MPI_Bcast(&n, 1, MPI_INT, 0, W);`
	needsPairing = `if (size % 2) MPI_Abort(W, 1);`
)

var everySizeCases = []struct {
	name, body string
	buffering  bool
	freeFrom   int
	deadlockAt int // the least size that is reported to
}{
	{name: "parity ring", body: parityRing, freeFrom: 2},
	{name: "chain", body: `if (rank > 0) R(rank - 1, 0); if (rank < size - 1) S(rank + 1, 0);`, freeFrom: 2},
	{name: "null ends", body: `S(rank + 1 == size ? NOBODY : rank + 1, 0); R(rank ? rank - 1 : NOBODY, 0);`, freeFrom: 2},
	{name: "ring tagged by sender", body: `IS(RIGHT, rank, q); R(LEFT, LEFT); WAIT(1, q);`, freeFrom: 2},
	{name: "unsigned ring", body: `unsigned me = rank, all = size; SR((me + 1) % all, (me - 1 + all) % all, 0);`, freeFrom: 2},
	{name: "pairs", body: needsPairing + `shift(rank ^ 1, rank ^ 1, rank & 1);`, freeFrom: 2},
	{name: "loop over neighbours", freeFrom: 2, body: `
		for (int d = -2; d <= 2; d++) if (d) SR((rank + d + size) % size, (rank - d + size) % size, 0);`},
	{name: "workers both ways", freeFrom: 2, body: `
		if (rank == 0) { WORKERS S(w, w); for (int w = size - 1; w > 0; w--) R(w, 0); } else { R(0, rank); S(0, 0); }`},
	{name: "last rank is master", freeFrom: 2, body: `
		if (rank == size - 1) { for (int w = 0; w < size; w++) if (w != rank) R(w, 0); } else S(size - 1, 0);`},
	{name: "each in its turn", body: `WORKERS { if (rank == 0) R(w, w); else if (rank == w) S(0, w); }`, freeFrom: 2},
	{name: "passed down in turn", freeFrom: 2, body: `
		for (int w = size - 1; w >= 1; w--) { if (rank == 0) S(w, 0); if (w == rank) R(0, 0); }`},
	{name: "even workers only", freeFrom: 2, body: `
		if (rank == 0) { WORKERS if (w % 2 == 0) S(w, 0); } else if (rank % 2 == 0) R(0, 0);`},
	{name: "every third worker", freeFrom: 2, body: `
		if (rank == 0) { WORKERS if (w % 3 == 0) S(w, 0); } else if (rank % 3 == 0) R(0, 0);`},
	{name: "a barrier for each rank", body: `for (int i = 0; i < size; i++) { if (i == rank) n++; MPI_Barrier(W); }`, freeFrom: 2},
	{name: "requests of a master", freeFrom: 2, body: `
		if (rank == 0) { WORKERS IR(w, 0, &qs[w - 1]); WORKERS MPI_Wait(&qs[w - 1], &st); } else S(0, 0);`},
	{name: "gather", body: anyGather, freeFrom: 2},
	{name: "gathers kept apart", body: `for (int t = 0; t < 3; t++) {` + anyGather + `MPI_Barrier(W); }`, freeFrom: 2},
	{name: "gather with answers", freeFrom: 2, body: `
		if (rank == 0) WORKERS { R(ANY, 0); S(st.MPI_SOURCE, 1); } else { S(0, 0); R(0, 1); }`},
	{name: "many steps", body: `for (long t = 0; t < 1000000000000; t++) {` + parityRing + `}`, freeFrom: 2},
	{name: "broadcast steps", freeFrom: 2, body: sharedCount + `
		for (int t = 0; t < n; t++) { SR(RIGHT, LEFT, 0); if (t % 10 == 0) MPI_Barrier(W); }`},
	{name: "steps tagged by number", body: `for (int t = 0; t < 100; t++) SR(RIGHT, LEFT, t);`, freeFrom: 2},
	{name: "as many steps as ranks", body: `for (int t = 1; t < size; t++) SR(RIGHT, LEFT, 0);`, freeFrom: 2},
	{name: "odd-even sort", freeFrom: 2, body: `
		for (int t = 0; t < size; t++) { int to = (t + rank) % 2 ? rank - 1 : rank + 1; if (to >= 0 && to < size) SR(to, to, 0); }`},
	{name: "steps sent by the master", freeFrom: 2, body: `
		if (rank == 0) { n = rand(); WORKERS MPI_Send(&n, 1, MPI_INT, w, 0, W); } else MPI_Recv(&n, 1, MPI_INT, 0, 0, W, &st);
		for (int t = 0; t < n; t++) MPI_Barrier(W);`},
	{name: "convergence", freeFrom: 2, body: `
		while (!n) { SR(RIGHT, LEFT, 0); MPI_Allreduce(&y, &x, 1, MPI_DOUBLE, MPI_MAX, W); if (x < 1e-6) n = 1; }`},
	{name: "request across a barrier", body: `IR(LEFT, 0, q); MPI_Barrier(W); S(RIGHT, 0); WAIT(1, q);`, freeFrom: 2},
	{name: "ping-pong", freeFrom: 2, body: `
		if (rank == 0) for (int t = 0; t < 1000; t++) shift(1, 1, 1);
		else if (rank == 1) for (int t = 0; t < 1000; t++) shift(0, 0, 0);
		MPI_Barrier(W);`},
	{name: "duplicate of the world", freeFrom: 2, body: `
		MPI_Comm c; MPI_Comm_dup(W, &c);
		MPI_Sendrecv_replace(&x, 1, MPI_DOUBLE, RIGHT, 0, LEFT, 0, c, &st); MPI_Comm_free(&c);`},
	{name: "unsigned null ends", freeFrom: 2, body: `
		unsigned me = rank, all = size; SR(me + 1 < all ? me + 1 : NOBODY, me > 0 ? me - 1 : NOBODY, 0);`},
	{name: "null ends by arithmetic", freeFrom: 2, body: `
		long left = (rank > 0) * (rank - 1) + (rank == 0) * (NOBODY + 1) - (rank == 0);
		SR(rank + 1 < size ? rank + 1 : NOBODY, left, 0);`},
	{name: "filled with ones", body: `short s[4]; memset(s, 1, sizeof s); if (s[2] != 257 && !rank) R(1, 0);`, freeFrom: 2},
	{name: "broadcast counts", freeFrom: 2, body: sharedCount + `
		BCAST(n, MPI_INT); SPREAD(MPI_Scatter, out, n / size, n / size, 0, W); SUM(size);`},
	{name: "counts only at the root", freeFrom: 2, body: `
		SPREAD(MPI_Gather, out, 2, rank ? rank : 2, 0, W); SPREAD(MPI_Scatter, out, rank == size - 1, 1, size - 1, W);`},
	{name: "in place", body: `SPREAD(MPI_Allgather, MPI_IN_PLACE, 0, 2, W); SPREAD(MPI_Alltoall, out, 3, 3, W);`, freeFrom: 2},
	{name: "derived datatypes", freeFrom: 2, body: sharedCount + `
		MPI_Datatype t; MPI_Type_vector(2, 3, 4, MPI_INT, &t); if (rank) BCAST(6, MPI_INT); else BCAST(1, t);
		MPI_Type_contiguous(n, MPI_INT, &t); BCAST(2, t); BCAST(1, MPI_LONG_DOUBLE);`},
	{name: "errors that abort", freeFrom: 2, body: `ERRORS_RETURN; if (SR(RIGHT, LEFT, 0)) MPI_Abort(W, 1);`},
	{name: "waits until none is left", freeFrom: 2, body: `
		IR(LEFT, 0, q); IS(RIGHT, 0, q + 1); do MPI_Waitany(2, q, &n, &st); while (n != MPI_UNDEFINED);`},
	{name: "waits until a flag is set", freeFrom: 2, body: `
		IR(LEFT, 0, q); IS(RIGHT, 0, q + 1);
		for (int i; !n;) { MPI_Waitany(2, q, &i, &st); if (i == MPI_UNDEFINED) n = 1; }`},
	{name: "buffered ring", body: `S(RIGHT, 0); R(LEFT, 0);`, buffering: true, freeFrom: 2},

	{name: "unbuffered ring", body: `S(RIGHT, 0); R(LEFT, 0);`, deadlockAt: 2},
	{name: "needs five ranks", body: `if (rank == 0) S(4, 0); if (rank == 4) R(0, 0);`, freeFrom: 5, deadlockAt: 2},
	{name: "one rank astray", body: `if (rank + 1 == 1000) R(0, 0);` + parityRing, deadlockAt: 1000},
	{name: "past a size", body: `shift(RIGHT, LEFT, rank % 2 == 0 || size > 20000);`, deadlockAt: 20001},
	{name: "at one size only", body: `shift(RIGHT, LEFT, rank % 2 == 0 || size - 1 == 999);`, freeFrom: 1001, deadlockAt: 1000},
	{name: "at a multiple", body: `shift(RIGHT, LEFT, rank > 0 || size % 7 == 0);`, deadlockAt: 7},
	{name: "forgotten workers", body: `if (rank == 0) { WORKERS if (w < 500) S(w, 0); } else R(0, 0);`, deadlockAt: 501},
	{name: "tag in a byte", body: `if (rank == 0) WORKERS S(w, w); else R(0, rank % 256);`, deadlockAt: 257},
	{name: "a tag that collides", deadlockAt: 78, body: `
		if (rank == 0) WORKERS { IS(w, w, q); IS(w, 77, q + 1); WAIT(1, q + 1); R(w, 0); WAIT(1, q); }
		else { R(0, 77); S(0, 0); R(0, rank); }`},
	{name: "gather that may steal", deadlockAt: 20, body: anyGather + `
		if (size * 2 >= 40) { if (rank == 0) R(1, 0); if (rank == 1) S(0, 0); }`},

	{name: "a rank that waits for ever", deadlockAt: 13, body: `
		if (size * 2 > 24 && rank < 2) for (;;) shift(!rank, !rank, rank);
		MPI_Barrier(W);`},

	{name: "filled with flags", deadlockAt: 6, body: `
		int flags[2]; memset(flags, 0xff, sizeof flags); if (!(flags[1] && size % 6 == 0 && rank == 1)) MPI_Barrier(W);`},
	{name: "a count astray", body: `BCAST(size % 6 == 0 && rank == 1 ? 0 : 4, MPI_INT);`, deadlockAt: 6},
	{name: "a datatype astray", body: `BCAST(1, size % 7 || rank ? MPI_INT : MPI_DOUBLE);`, deadlockAt: 7},
	{name: "the root expects the total", body: `SPREAD(MPI_Gather, out, 1, size % 7 ? 1 : size, 0, W);`, deadlockAt: 7},
	{name: "a fault behind lists of counts", deadlockAt: 7, body: `
		for (int w = 0; w < size; w++) out[w] = 1;
		MPI_Reduce_scatter(&x, &y, out, MPI_DOUBLE, MPI_SUM, W); if (size % 7 == 0 && !rank) R(1, 0);`},
	{name: "gathers that an empty sum does not part", deadlockAt: 6, body: anyGather + `
		SUM(size % 6 != 0); if (rank == 0) R(1, 0); if (rank == 1) S(0, 0);`},
	{name: "spins on nothing", deadlockAt: 7, body: `
		q[0] = MPI_REQUEST_NULL; if (size % 7 == 0 && !rank) do MPI_Waitany(1, q, &n, &st); while (n != 0);`},
	{name: "waits on nothing for ever", deadlockAt: 7, body: `
		q[0] = MPI_REQUEST_NULL; if (size % 7 == 0 && !rank) for (;;) WAIT(1, q);`},

	{name: "a store into a member leaves the rest", freeFrom: 2, body: `
		struct { int flags[4], right; } s = {{0}, RIGHT}; s.flags[argc % 4] = 1;
		if (s.flags[1] > 1) exit(1); SR(s.right, LEFT, 0);`},
	{name: "a store through a lost pointer leaves other fields", freeFrom: 2, body: `
		struct { int flag, right; } s = {0, RIGHT}, t = s, *p = argc > 1 ? &s : &t; p->flag = 1;
		if (s.flag > 1) exit(1); SR(s.right, LEFT, 0);`},
	{name: "a store into a member is not lost", deadlockAt: 7, body: `
		struct { int flags[8], right; } s = {{0}, RIGHT}; s.flags[size % 7] = 1; if (s.flags[0] && !rank) R(1, 0);`},

	{name: "refuses all default sizes", deadlockAt: 6, body: `if (size % 6) exit(1); S(size - 1 - rank, 0);`},

	{name: "a loop with no way out", body: sharedCount + `if (n && size % 7 == 0 && !rank) for (;;); MPI_Barrier(W);`},
	{name: "counts from the arguments", body: `SUM(size % 7 ? 1 : argc);`},
	{name: "a call that fails on one rank", body: `ERRORS_RETURN; if (!SR(RIGHT, LEFT, 0) || size % 7) MPI_Barrier(W);`},
	{name: "a send that is refused", body: `
		ERRORS_RETURN; if (rank == 0) MPI_Send(in, size % 7 ? 1 : -1, MPI_INT, 1, 0, W); if (rank == 1) R(0, 0);`},
	{name: "tree", body: `if (rank) R((rank - 1) / 2, 0); for (int c = 1; c < 3; c++) if (2 * rank + c < size) S(2 * rank + c, 0);`},
	{name: "mirror", body: `SR(size - 1 - rank, size - 1 - rank, 0);`},
}

func TestEverySize(t *testing.T) {
	var parser frontend.Parser
	for _, c := range everySizeCases {
		t.Run(c.name, func(t *testing.T) {
			p := everySizeProgram(t, &parser, t.TempDir(), c.body)
			report := Run(p, Options{InfiniteBuffering: c.buffering})
			deadlockAt := 0
			if i := slices.IndexFunc(report.Sizes, func(s Size) bool { return s.Verdict == Deadlock }); i >= 0 {
				deadlockAt = report.Sizes[i].NP
			}
			if report.FreeFrom != c.freeFrom || deadlockAt != c.deadlockAt {
				t.Errorf("free from %d and a deadlock at %d, want %d and %d\nsizes: %v\ngaps: %v", report.FreeFrom, deadlockAt,
					c.freeFrom, c.deadlockAt, report.Sizes, gapsFrom(p, 6, c.buffering))
			}
			for _, s := range report.Sizes {
				if s.Verdict == Free && !slices.Contains(append([]int{2, 3, 4, 5, 8}, p.SizeConstants...), s.NP) {
					t.Errorf("size %d, which was only checked on the way, is reported", s.NP)
				}
			}
		})
	}
}

func TestNamedSizesAreNotExtended(t *testing.T) {
	p := everySizeProgram(t, new(frontend.Parser), t.TempDir(), parityRing)
	if report := Run(p, Options{Sizes: []int{4}}); report.FreeFrom != 0 || len(report.Sizes) != 1 {
		t.Errorf("free from %d, at sizes %v", report.FreeFrom, report.Sizes)
	}
}

func TestEverySizeSettlesOnlyTheGuardedSizesThatItProves(t *testing.T) {
	var parser frontend.Parser
	for body, want := range map[string]Verdict{parityRing: Free, `if (argc > 1) MPI_Barrier(W);`: Guarded} {
		p := everySizeProgram(t, &parser, t.TempDir(), body)
		results, freeFrom, _ := extendToEverySize(mustSlice(p), Options{}, []*sizeResult{{Size: Size{NP: 2, Verdict: Guarded}}})
		if results[0].Verdict != want || (freeFrom == 2) != (want == Free) {
			t.Errorf("%s: %v and free from %d, want %v", body, results[0].Verdict, freeFrom, want)
		}
	}
}

// A patternMaker writes programs of the class, now and then with a slip that may
// make them block or put them outside it.
type patternMaker struct{ *rand.Rand }

// everySizeGrammar gives the forms of each <symbol>. The first form of a symbol
// whose name ends in ? is the right one, and the others are slips.
var everySizeGrammar = map[string][]string{
	"phase": {
		"<ring>", "<ring>", "<chain>", "<pairs>", "<master>", "<master>", "<gather>", "<fixed>", "<collective>",
		"<counted>", "<counted>", "<memory>", "<memory>", "<idle>",
		"<phase> <phase>", "<phase> <phase>", "<steps> { <phase> }", "if (<sizes>) { <phase> } else { <phase> }",
		"if (<shared>) { <phase> }", "if (<sizes>) { <stop> }",
		"{ MPI_Request r; IR(LEFT, <other>, &r); <phase> S(RIGHT, 9); <late?> WAIT(1, &r); }",
		"{ MPI_Request r; IS(RIGHT, 8, &r); <phase> <early?> R(LEFT, 8); WAIT(1, &r); }",
	},
	"ring": {
		"shift(<right?>, LEFT, <some>);", "SR(LEFT, <right?>, <tag?>);", "SR((rank + 2) % size, (rank + 2 * size - 2) % size, 0);",
		"shift((rank + 3) % size, (rank - 3 + 3 * size) % size, <some>);",
		"IR(LEFT, LEFT, q); IS(<right?>, <rank?>, q + 1); WAIT(2, q);",
		"IS(RIGHT, 1, q); IS(RIGHT, <tag?>, q + 1); R(LEFT, 0); R(LEFT, MPI_ANY_TAG); WAIT(2, q);",
		"if (<some>) MPI_Bsend(&x, 1, MPI_DOUBLE, RIGHT, 0, W); else S(RIGHT, 0); R(LEFT, <tag?>);",
	},
	"chain": {
		"if (rank > 0) R(rank - 1, <tag?>); if (rank < <last?>) S(rank + 1, 0);",
		"shift(rank ? rank - 1 : NOBODY, rank < <last?> ? rank + 1 : NOBODY, <some>);",
		"shift(rank + 2 < size ? rank + 2 : NOBODY, rank >= 2 ? rank - 2 : NOBODY, <some>);",
		"{ <integer> me = rank, none = NOBODY; SR(me + 1 < size ? me + 1 : none, me > 0 ? me - 1 : none + <tag?>, 0); }",
		"{ int k = 0; if (rank) IR(rank - 1, 0, &q[k++]); if (rank != <last?>) IS(rank + 1, 0, &q[k++]); WAIT(k, q); }",
	},
	"pairs": {
		"<steps> { int to = (t + <rank?>) % 2 ? rank - 1 : rank + 1; if (to >= 0 && to <= <last?>) shift(to, to, to > rank); }",
		"<steps> shift(t & 1 ? LEFT : RIGHT, t % 2 == 0 ? LEFT : RIGHT, <some>);",
		"if ((rank ^ 1) < size) shift(rank ^ 1, rank ^ 1, <odd?>);",
		"if (rank % 3 == 2) R(rank - 2, 0); else if (rank % 3 == 0 && rank + 1 < <last?>) S(rank + 2, <tag?>);",
	},
	"master": {
		"if (rank == 0) { <workers> <serve> } else R(0, <rank?>);",
		"if (rank == 0) { <workers> <serve> <workers> R(w, <tag?>); } else { R(0, rank); S(0, 0); }",
		"if (rank == 0) <workers> shift(w, w, 1); else shift(0, 0, <tag?>);",
		"if (rank == 0) { <workers> <serve> } else { <relay> }",
		"<workers> { if (rank == 0) <serve> else if (<turn?>) R(0, w); }",
		"if (rank == 0) { <workers> IR(w, 0, qs + w - 1); <collective> WAIT(size - 1, qs); } else { <aside> }",
		"if (rank == 0) { <workers> IS(w, w, qs + w - 1); WORKERS WAIT(1, qs + w - 1); } else R(0, <rank?>);",
		"if (rank == size - 1) { for (int w = 0; w < <last?>; w++) <serve> } else R(size - 1, rank);",
		"if (rank == 1) { for (int w = 0; w < size; w++) if (w != 1) <serve> } else R(1, <rank?>);",
		"if (rank == 0) { <workers> if (w % 2) <serve> } else if (<odd?>) R(0, rank);",
		"if (rank == 0) <workers> MPI_Send(&n, 1, MPI_INT, w, 0, W); else MPI_Recv(&n, 1, MPI_INT, 0, 0, W, &st);",
	},
	"relay": {
		"if (rank > 1) R(rank - 1, 0); R(0, rank); if (rank < size - 1) S(rank + 1, 0);",
		"if (rank < size - 1) R(rank + 1, 0); R(0, rank); if (rank > 1) S(rank - 1, 0);",
		"if (rank + 7 < size) R(rank + 7, 0); R(0, rank); if (rank > 7) S(rank - 7, 0);",
		"R(0, rank); shift(rank < size - 1 ? rank + 1 : NOBODY, rank > 1 ? rank - 1 : NOBODY, <some>);",
	},
	"gather": {
		"if (rank == 0) <workers> R(ANY, 5); else S(0, 5); <fence?>",
		"if (rank == 0) <workers> { R(ANY, MPI_ANY_TAG); S(st.MPI_SOURCE, 1); } else { S(0, 6); R(0, 1); } <fence?>",
	},
	"fixed": {
		"if (size > 1) { if (rank == 0) shift(<last?>, size - 1, 1); else if (rank == size - 1) shift(0, 0, <tag?>); }",
		"if (size > 20) { if (rank == 3) S(20, 0); if (rank == 20) R(3, <tag?>); }",
		"if (size > 9) { if (rank == 2) S(size - 7, 0); if (rank == size - 7) R(2, <tag?>); }",
	},
	"collective": {
		"MPI_Barrier(W);", "MPI_Reduce(&x, &y, 1, MPI_DOUBLE, MPI_SUM, <last?>, W);", sharedCount,
		"{ MPI_Request b; MPI_Ibarrier(W, &b); SR(LEFT, RIGHT, <tag?>); WAIT(1, &b); }",
		"n = rand() & 1; MPI_Allreduce(MPI_IN_PLACE, &n, 1, MPI_INT, MPI_LOR, W);",
	},
	"counted": {
		"BCAST(<count?>, <type?>);", "SUM(<count?>);", sharedCount + "BCAST(n + <tag?>, MPI_INT);",
		"SPREAD(MPI_Gather, out, <count?>, rank ? -1 : <count?>, 0, W);", "SPREAD(MPI_Scatter, out, <count?>, <count?>, <last?>, W);",
		"SPREAD(MPI_Allgather, <some> ? MPI_IN_PLACE : out, <count?>, 2, W);", "SPREAD(MPI_Alltoall, out, <count?>, <count?>, W);",
		"{ MPI_Datatype t; MPI_Type_vector(<count?>, 1, 3, <type?>, &t); if (<some>) BCAST(1, t); else BCAST(2, MPI_INT); }",
		"for (int w = 0; w < size; w++) out[w] = 2; MPI_Gatherv(&x, <count?>, MPI_INT, in, out, out, MPI_INT, 0, W);",
		"{ ERRORS_RETURN; int failed = SUM(2); if (failed) <recover> }",
	},
	"memory": {
		"{ <integer> m[3]; memset(m, <byte>, sizeof m); <change> if (m[1] <relation> <byte>) { <late> } }",
		"{ <integer> m[3] = {<byte>, <byte>}; <change> if (m[1] <relation> <byte>) { <late> } }",
	},
	"change": {
		"", "", "memmove(m + 1, m, 2 * sizeof *m);", "memset(m + 1, <byte>, 1);", "m[rank % 2] = <byte>;", "m[1] -= rank;",
		"if (n) memset(m, <byte>, sizeof m);", "MPI_Bcast(m, sizeof m, MPI_BYTE, 0, W);", "((char *)m)[sizeof *m] = <byte>;",
	},
	"idle": {
		"IR(LEFT, 0, q); IS(RIGHT, 0, q + 1); { int i; do MPI_Waitany(2, q, &i, &st); while (i != <end?>); }",
		"q[0] = MPI_REQUEST_NULL; while (<sizes> && <some>) WAIT(1, q);", sharedCount + "if (n && <sizes> && <some>) for (;;); MPI_Barrier(W);",
	},
	"recover":  {"MPI_Abort(W, 1);", "SUM(2);"},
	"late":     {"if (<sizes> && rank == 1) R(0, 4);", "if (<sizes> && <some>) MPI_Barrier(W);"},
	"integer":  {"int", "unsigned", "long", "short", "size_t", "signed char"},
	"byte":     {"0", "1", "-1", "128"},
	"relation": {"==", "!=", ">"},
	"aside":    {"S(0, 0); MPI_Barrier(W);", "MPI_Barrier(W); S(0, 0);"},
	"workers":  {"for (int w = 1; w <= <last?>; w++)", "for (int w = <last?>; w >= 1; w--)", "for (int w = size; --w;)"},
	"serve":    {"S(w, w);", "{ IS(w, w, q); WAIT(1, q); }", "{ if (<worker?>) S(w, w); }"},
	"steps":    {"for (int t = 0; t < 3; t++)", "for (int t = 0; t < <trips?>; t++)", "for (int t = 0, end = n; t < end; t++)", "for (int t = 1; t < size; t++)"},
	"some":     {"rank % 2", "rank % 3 == 0", "rank == 0", "rank < size - 1", "rank % 4 != 3", "rank < <k>", "rank != <k>"},
	"sizes":    {"size % 2", "size % 3 == 1", "size + 1 > <k>", "size == <k>", "size < <k>", "size % 7 == 0"},
	"shared":   {"n", "n > 3", "n % 2 == 0"},
	"stop":     {"MPI_Abort(W, 1);", "MPI_Finalize(); return 0;", "if (rank == <k>) exit(1);"},
	"other":    {"9", "9", "MPI_ANY_TAG"},
	"k":        {"1", "2", "6", "9", "11", "17", "30", "65", "200"},

	"right?":  {"RIGHT", "rank + 1", "rank == <k> ? 0 : RIGHT", "(rank + 1) % <k>"},
	"last?":   {"size - 1", "size", "(size > <k> ? size - 2 : size - 1)", "(<sizes> ? size : size - 1)"},
	"rank?":   {"rank", "rank % 16", "(unsigned char)rank", "(rank == <k> ? 0 : rank)", "(rank < 12 ? rank : size - 1)"},
	"tag?":    {"0", "(rank == <k>)", "(<sizes>)", "(rank % 5 == 4 && size > 9)", "(rank == size - <k>)"},
	"odd?":    {"rank & 1", "rank % 2 && rank != <k>", "rank % 2 || <sizes>"},
	"turn?":   {"rank == w", "w == <rank?>", "rank == w || w - <k> == rank", "rank <= w && w < rank + 1 + (rank > <k>)"},
	"worker?": {"1", "w != <k>", "w < <k> || w % 5", "w != size - <k>"},
	"trips?":  {"50", "50 + (rank == <k>)", "(size == <k> ? rank : 40)"},
	"fence?":  {"MPI_Barrier(W);", "", "MPI_Bcast(&x, 1, MPI_DOUBLE, 1, W);", "<again>", "SUM(<sizes>); <again>", "BCAST(n, MPI_INT); <again>"},
	"again":   {"if (rank == 0) R(1, 5); if (rank == 1) S(0, 5);"},
	"count?":  {"2", "2 + <tag?>", "(<sizes> ? 0 : 2)", "(<sizes> ? rank : 2)", "(<sizes> ? argc : 2)", "size"},
	"type?":   {"MPI_INT", "(<sizes> && <some> ? MPI_SHORT : MPI_INT)"},
	"end?":    {"MPI_UNDEFINED", "(<sizes> ? 2 : MPI_UNDEFINED)"},
	"late?":   {"", "if (rank == <k>) R(LEFT, 9);"},
	"early?":  {"", "if (<some>) WAIT(1, &r);"},
}

// expand replaces the symbols of text, with less and less nesting as depth grows.
func (m patternMaker) expand(text string, depth int) string {
	var b strings.Builder
	for {
		before, rest, found := strings.Cut(text, "<")
		symbol, after, _ := strings.Cut(rest, ">")
		forms, isSymbol := everySizeGrammar[symbol]
		switch b.WriteString(before); {
		case !found:
			return b.String()
		case !isSymbol:
			b.WriteString("<")
			text = rest
			continue
		case strings.HasSuffix(symbol, "?") && m.IntN(8) > 0:
			forms = forms[:1]
		case symbol == "phase" && depth > 2:
			forms = forms[:14]
		}
		b.WriteString(m.expand(forms[m.IntN(len(forms))], depth+1))
		text = after
	}
}

var everySizeTypos = [][2]string{
	{" < ", " <= "}, {" > ", " >= "}, {" == ", " != "}, {" == ", " >= "}, {" + ", " - "}, {" - ", " + "}, {" && ", " || "},
	{" 1", " 2"}, {" 0", " 1"}, {" 2", " 3"}, {"LEFT", "RIGHT"}, {" S(", " R("}, {" R(", " S("}, {"rank ", "size "},
}

// mistype changes one token of a program, if it has one of the kind that is drawn.
func (m patternMaker) mistype(body string) string {
	typo := everySizeTypos[m.IntN(len(everySizeTypos))]
	parts := strings.Split(body, typo[0])
	if len(parts) == 1 {
		return body
	}
	i := 1 + m.IntN(len(parts)-1)
	return strings.Join(parts[:i], typo[0]) + typo[1] + strings.Join(parts[i:], typo[0])
}

// No size that is proved free may block when it is decided by itself.
func TestEverySizeAgreesWithSingleSizes(t *testing.T) {
	var parser frontend.Parser
	dir := t.TempDir()
	proved, lateFaults, compared := 0, 0, 0
	for seed := *everySizeSeed; seed < *everySizeSeed+uint64(*everySizePrograms); seed++ {
		m := patternMaker{rand.New(rand.NewPCG(seed, 6))}
		body := m.expand("<phase>\n<phase>", 0)
		if m.IntN(3) == 0 {
			body = m.mistype(body)
		}
		p := everySizeProgram(t, &parser, dir, body)
		opts := Options{InfiniteBuffering: m.IntN(5) == 0, MaxSteps: 100_000, MaxStates: 100}
		gaps := gapsFrom(p, 2, opts.InfiniteBuffering)
		report := Run(p, opts)
		firstFault := everysize.MaxSize
		if i := slices.IndexFunc(report.Sizes, func(s Size) bool { return s.Verdict >= Possible }); i >= 0 {
			firstFault = report.Sizes[i].NP
		}
		proved += min(report.FreeFrom, 1)
		if 8 < firstFault && firstFault < everysize.MaxSize {
			lateFaults++
		}

		ranksMayDiffer := strings.Contains(body, "argc") || strings.Contains(body, "failed")
		sizes := []int{2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 18, 21, 31, 66, 14 + m.IntN(50), 200 + m.IntN(100)}
		for _, np := range sizes {
			open := slices.ContainsFunc(gaps, func(gap everysize.Gap) bool { return gap.First <= np && np <= gap.Last })
			if open && (report.FreeFrom == 0 || np < report.FreeFrom) {
				continue
			}
			r := decide(mustSlice(p), opts, np)
			if r.Verdict == Free {
				compared++
			}
			// Guarded may be only the weaker answer of a search that has run out of budget.
			if r.Verdict >= Possible || r.Verdict == Guarded && np <= 8 && ranksMayDiffer {
				t.Fatalf("seed %d, %+v: size %d is proved free, but is %v: %v\ngaps: %v\n%s", seed, opts, np, r.Verdict, r.findings, gaps, body)
			}
		}
	}
	t.Logf("%d programs: %d free from some size on, %d with a first fault above size 8; %d proved sizes confirmed",
		*everySizePrograms, proved, lateFaults, compared)
	if proved < *everySizePrograms/4 || lateFaults == 0 {
		t.Error("the programs hardly test the proof")
	}
}

func BenchmarkEverySize(b *testing.B) {
	var parser frontend.Parser
	for _, c := range everySizeCases {
		p := everySizeProgram(b, &parser, b.TempDir(), c.body)
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				gapsFrom(p, 6, c.buffering)
			}
		})
	}
}
