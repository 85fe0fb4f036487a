package testmpi

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"
)

const frame = `
#define W MPI_COMM_WORLD
#define ANY MPI_ANY_SOURCE
#define S(to, tag) MPI_Send(&rank, 1, MPI_INT, to, tag, W)
#define R(from, tag) MPI_Recv(&x, 1, MPI_INT, from, tag, W, &st)
#define IS(to, tag, i) MPI_Isend(&rank, 1, MPI_INT, to, tag, W, &q[i])
#define IR(from, tag, i) MPI_Irecv(&in[i], 1, MPI_INT, from, tag, W, &q[i])
static int g_zero, g_seven = 7, *g_pointer = &g_seven;
int main(int argc, char **argv) {
	int rank, size, x = 0, flag = 0, in[16] = {0}, out[16] = {0};
	MPI_Status st;
	MPI_Request q[4] = {0};
	MPI_Init(&argc, &argv);
	MPI_Comm_rank(W, &rank);
	MPI_Comm_size(W, &size);
	BODY
	return MPI_Finalize();
}`

var outcomeNames = []string{"hangs", "aborts", "finishes", "doubtful", "cut", "invalid"}

func namesOf(o Outcome) string {
	if o.Has(Hangs) {
		return "hangs" // what else was seen before is chance
	}
	var names []string
	for i, name := range outcomeNames {
		if o.Has(1 << i) {
			names = append(names, name)
		}
	}
	return strings.Join(names, "+")
}

// TestKnownPrograms runs the bodies of main in testdata. The first line of each
// gives a size, and the outcome under any, zero and infinite buffering, or one
// outcome for all three.
func TestKnownPrograms(t *testing.T) {
	archive, err := txtar.ParseFile("testdata/known.txtar")
	must(t, err)
	var programs []string
	for _, file := range archive.Files {
		programs = append(programs, strings.Replace(frame, "BODY", string(file.Data), 1))
	}
	library, err := NewLibrary(t.TempDir())
	must(t, err)
	runner, err := library.Start(programs)
	must(t, err)
	for i, file := range archive.Files {
		line, _, _ := strings.Cut(string(file.Data), "\n")
		words := strings.Fields(line)[1:]
		size, err := strconv.Atoi(words[0])
		must(t, err)
		inputs := slices.Repeat([]Input{{Args: [2]string{"first"}, Stdin: "12"}}, size)
		inputs[1] = Input{Args: [2]string{"a", "b"}, Variable: "set", Random: 5}
		for buffering := range Infinite + 1 {
			work := 100_000
			outcome, err := runner.Run(i, buffering, inputs, &work)
			must(t, err)
			if got, want := namesOf(outcome), words[min(1+int(buffering), len(words)-1)]; got != want {
				t.Errorf("%s with %v buffering: got %s, want %s", file.Name, buffering, got, want)
			}
		}
	}
	must(t, runner.Close())
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
