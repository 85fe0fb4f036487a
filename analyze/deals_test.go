package analyze_test

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"mpidl/analyze"
	"mpidl/analyze/internal/shortcut"
	"mpidl/extract/m0"
	"mpidl/frontend"
)

// cyclicGather returns the rest of a program in which rank 0 gathers n items, often with a slip or two.
func cyclicGather(random *rand.Rand) string {
	pick := picker(random)
	receive := pick("RECV(ANY, MPI_ANY_TAG);", "RECV(ANY, 1);", "RECV(1 + k % (size - 1), 1);",
		"MPI_Recv(&x, 1, MPI_INT, ANY, 1, W, &st); if (k == 2 && st.MPI_SOURCE == 2) RECV(1, 9);")
	return fmt.Sprintf(`MPI_Status st;
for (int round = 0; round < %s; round++) {
  if (rank == 0) for (int k = %s; k < n; k++) { %s %s }
  else for (int i = rank - 1; i %s n; i += size - 1) { SEND(0, 1); %s }
  %s
}
END`, []string{"1", "2"}[random.IntN(2)], pick("0", "1"), receive, pick("", "if (k == 1) RECV(2, 2);", "if (k == 2) RECV(1, 1), k++;"),
		pick("<", "<="), pick("", "if (i == 1) SEND(0, 2);", "if (i == 0 && n > 1) RECV(2, 3); if (i == 1) SEND(1, 3);"),
		[]string{
			"", "", "BARRIER;", "if (rank == 1) SEND(0, 1); if (rank == 0) RECV(1, 1);", "if (rank == 0) SEND(2, 4); if (rank == 2) RECV(0, 4);",
			"if (rank == 1) RECV(ANY, 5), RECV(2, 5); else if (rank < 3) SEND(1, 5);", "if (rank == 1) SEND(0, 0); if (rank == 0) RECV(1, 0);",
		}[random.IntN(7)])
}

// farm returns the rest of a program whose workers ask for n tasks, often with a slip or two.
func farm(random *rand.Rand) string {
	pick := picker(random)
	return fmt.Sprintf(`MPI_Status st;
if (rank == 0) for (int next = 0, alive = size - 1; %s;) {
  MPI_Recv(&x, 1, MPI_INT, ANY, 0, W, &st);
  int task = next < n ? next++ : -1;
  MPI_Send(&task, 1, MPI_INT, %s, 0, W);
  if (%s) alive--;
} else for (int task = 0, had = 0; %s; %s) {
  SEND(0, 0);
  MPI_Recv(&task, 1, MPI_INT, 0, 0, W, NOSTATUS);
}
END`, pick("alive > 0", "alive > 1", "alive > 0 && next < n"), pick("st.MPI_SOURCE", "task == 3 ? 1 : st.MPI_SOURCE"),
		pick("task == -1", "next >= n", "task < 0 || task == 4"), pick("task != -1", "task != -1 && had < 3", "task >= 0 && (task != 2 || rank != 2)"),
		pick("had++", "had = task"))
}

func TestDealsHideNoDeadlock(t *testing.T) { holdAgainstShortInputs(t, cyclicGather, analyze.ByTurns) }

func TestFarmsHideNoDeadlock(t *testing.T) { holdAgainstShortInputs(t, farm, analyze.Hastily) }

// holdAgainstShortInputs holds a proof for every n against a few small ones, without shortcuts.
func holdAgainstShortInputs(t *testing.T, generate func(*rand.Rand) string, decide func(*m0.Program, analyze.Options, int) analyze.Verdict) {
	const quickSeeds, longest = 40, 6
	var parser frontend.Parser
	path, verdicts := filepath.Join(t.TempDir(), "p.c"), map[analyze.Verdict]int{}
	options := analyze.Options{Handshake: analyze.HandshakeOff, MaxSteps: 500_000}
	all := seedRange(quickSeeds)
	for _, seed := range all {
		rest, np := generate(rand.New(rand.NewPCG(seed, 0))), 3+int(seed%2)
		verdict := decide(briefProgram(t, &parser, path, "BEGIN SHARED(n);\n"+rest), options, np)
		verdicts[verdict]++
		for n := 0; n <= longest && verdict <= analyze.Guarded; n++ {
			fixed := briefProgram(t, &parser, path, fmt.Sprintf("BEGIN int n = %d;\n%s", n, rest))
			if plain, _ := analyze.Effort(fixed, options.Without(shortcut.All), np); plain > analyze.Unknown {
				t.Fatalf("seed %d: %v at size %d, but %v for n = %d\n%s", seed, verdict, np, plain, n, rest)
			}
		}
	}
	if verdicts[analyze.Free] < len(all)/8 || verdicts[analyze.Possible] < len(all)/8 {
		t.Errorf("the verdicts are %v", verdicts)
	}
}

// TestAbortEndsNoDeal has a sender end the job in the first order, and hang in the other.
func TestAbortEndsNoDeal(t *testing.T) {
	var parser frontend.Parser
	p := briefProgram(t, &parser, filepath.Join(t.TempDir(), "p.c"), `BEGIN
if (rank != 1) SEND(1, 2);
if (rank == 0) MPI_Abort(W, 0);
if (rank == 1) RECV(ANY, 2);
END`)
	if verdict := analyze.ByTurns(p, analyze.Options{}, 3); verdict != analyze.Deadlock {
		t.Errorf("got %v", verdict)
	}
}
