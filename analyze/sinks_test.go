package analyze_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"mpidl/analyze"
	"mpidl/analyze/internal/shortcut"
	"mpidl/extract"
	"mpidl/extract/m0"
	"mpidl/frontend"
)

// picker returns a choice that mostly falls on the usual.
func picker(random *rand.Rand) func(usual string, others ...string) string {
	return func(usual string, others ...string) string {
		if random.IntN(6) > 0 {
			return usual
		}
		return others[random.IntN(len(others))]
	}
}

// pollingExchange returns one by MPI_Issend and MPI_Ibarrier, often with a slip or two.
func pollingExchange(random *rand.Rand) string {
	pick := picker(random)
	tag := pick("0", "round", "round * rank")
	return fmt.Sprintf(`BEGIN
int seen = 0;
for (int round = 0; round < %d; round++) {
  MPI_Request q[2] = {MPI_REQUEST_NULL, MPI_REQUEST_NULL}, barrier;
  MPI_Status st;
  int entered = 0, done = 0, flag;
  %s(&x, 1, MPI_INT, RIGHT, %s, W, q);
  if (rank == %d) MPI_Issend(&x, 1, MPI_INT, %d, %s, W, q + 1);
  while (!done) {
    flag = 0;
    if (%s) MPI_Iprobe(ANY, %s, W, &flag, &st);
    if (flag) { RECV(%s, %s); %s; }
    if (entered) MPI_Test(&barrier, &done, NOSTATUS);
    else {
      MPI_Testall(%s, q, &flag, MPI_STATUSES_IGNORE);
      if (flag) MPI_Ibarrier(%s, &barrier), entered = 1;
    }
  }
  %s;
}
END`,
		1+random.IntN(2), pick("MPI_Issend", "MPI_Isend"), tag, random.IntN(3), random.IntN(2), pick(tag, "1"),
		pick("1", "!entered", "entered || rank"), pick(tag, "MPI_ANY_TAG"),
		pick("st.MPI_SOURCE", "ANY", "LEFT", "rank"), pick("st.MPI_TAG", tag, "MPI_ANY_TAG"),
		pick("", "seen = 1", "seen = st.MPI_SOURCE", "done = entered"),
		pick("2", "1", "0"), pick("W", "MPI_COMM_SELF"),
		pick("", "BARRIER", "MPI_Bcast(&x, 1, MPI_INT, 0, W)", "if (seen == 2) RECV(rank, 9)", "PASS(0)", "PASS(5)"))
}

// briefProgram translates a source that uses the macros of testdata/verdicts.
func briefProgram(t *testing.T, parser *frontend.Parser, path, source string) *m0.Program {
	if err := os.WriteFile(path, []byte(source), 0o600); err != nil {
		t.Fatal(err)
	}
	unit, err := parser.Parse(path, frontend.Options{
		Compiler: []string{"gcc"}, Flags: []string{"-I", "../frontend/builtin/include", "-include", "../testdata/verdicts/brief.h"},
	})
	if err != nil {
		t.Fatal(err)
	}
	model, err := extract.Program([]*frontend.Unit{unit}, extract.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return model
}

func TestSinksAndSingleOrdersChangeNoVerdict(t *testing.T) {
	const quickSeeds = 100
	var parser frontend.Parser
	path, saved, found, verdicts := filepath.Join(t.TempDir(), "p.c"), 0, 0, map[analyze.Verdict]int{}
	all := seedRange(quickSeeds)
	for _, seed := range all {
		source := pollingExchange(rand.New(rand.NewPCG(seed, 0)))
		model := briefProgram(t, &parser, path, source)
		np, options := 2+int(seed%2), analyze.Options{Handshake: analyze.HandshakeOff, MaxSteps: 500_000}
		with, less := analyze.Effort(model, options, np)
		without, more := analyze.Effort(model, options.Without(shortcut.Sinks), np)
		if with != without && with != analyze.Unknown && without != analyze.Unknown {
			t.Errorf("seed %d: %v at size %d, but %v without sinks\n%s", seed, with, np, without, source)
		}
		if analyze.HangsInOneOrder(model, options, np) {
			if found++; without < analyze.Unknown {
				t.Errorf("seed %d: %v at size %d, but one order hangs\n%s", seed, without, np, source)
			}
		}
		if verdicts[without]++; less < more {
			saved++
		}
	}
	if min(saved, found) < len(all)/5 || verdicts[analyze.Free] < len(all)/5 || verdicts[analyze.Deadlock] < len(all)/5 {
		t.Errorf("%d programs took less effort, %d hang in one order, and the verdicts are %v", saved, found, verdicts)
	}
}
