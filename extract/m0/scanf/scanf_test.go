package scanf_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"mpidl/extract/m0/scanf"
)

// ask has the real library answer questions, one a line.
func ask(t *testing.T, questions []string) []string {
	t.Helper()
	program := filepath.Join(t.TempDir(), "ask")
	if out, err := exec.Command("cc", "-o", program, "testdata/ask.c").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	cmd := exec.Command(program)
	cmd.Stdin = strings.NewReader(strings.Join(questions, "\n") + "\n")
	out, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	return strings.Split(string(out), "\n")
}

func pieces(r *rand.Rand, most int, list string) string {
	var text strings.Builder
	words := strings.Split(list, "|")
	for range r.IntN(most + 1) {
		text.WriteString(words[r.IntN(len(words))])
	}
	return text.String()
}

func TestAnswersAreTheLibrarys(t *testing.T) {
	const cases = 50_000
	r := rand.New(rand.NewPCG(1, 2))
	var questions, answers []string
	for range cases {
		text := pieces(r, 6, "0|1|7|9|300|99999999999| | |-|+|.|,|x|e|f|in|nan|%|]")
		format := pieces(r, 3, "%d|%i|%u|%lx|%o|%hhd|%2d|%*d|%lf|%f|%3lf|%n|%c|%*2c|%*s|%*2s|%*[^,]|%*[]0-7]|,|x%%| ")
		if answer, ok := scan(text, format); ok {
			questions, answers = append(questions, "s|"+text+"|"+format), append(answers, answer)
		}
		base := []int{0, 8, 10, 16, 36}[r.IntN(5)]
		if n, length, ok := scanf.Integer(text, base, true); ok {
			questions, answers = append(questions, fmt.Sprintf("l|%s|%d", text, base)), append(answers, fmt.Sprintf("%d %x", length, uint64(n)))
		}
		if f, length, ok := scanf.Float(text, 8); ok {
			questions, answers = append(questions, "d|"+text+"|"), append(answers, fmt.Sprintf("%d %x", length, math.Float64bits(f)))
		}
	}
	if len(questions) < 3*cases*9/10 {
		t.Errorf("only %d of %d questions have an answer", len(questions), 3*cases)
	}
	for i, want := range ask(t, questions)[:len(questions)] {
		if answers[i] != want {
			t.Fatalf("%q: got %s, want %s", questions[i], answers[i], want)
		}
	}
}

// scan returns the result of sscanf and the bits of three variables that were zero.
func scan(text, format string) (answer string, ok bool) {
	list, parsed := scanf.Parse(format)
	items, result, ok := scanf.Scan(text, list)
	var words []uint64
	for i, item := range items {
		switch c := list[i]; {
		case c.Skips:
		case c.Float() && c.Size == 4:
			words = append(words, uint64(math.Float32bits(float32(item.Float))))
		case c.Float():
			words = append(words, math.Float64bits(item.Float))
		default:
			words = append(words, uint64(item.Integer)&(1<<(8*c.Size)-1))
		}
	}
	words = append(words, 0, 0, 0)
	return fmt.Sprintf("%d %x %x %x", result, words[0], words[1], words[2]), parsed && ok
}
