package launcher

import (
	"errors"
	"io"
	"os"
	"strings"
	"testing"
)

func TestMain(m *testing.M) {
	if len(os.Args) == 2 && os.Args[1] == workerFlag {
		os.Exit(work(os.Stdout, os.Stderr))
	}
	os.Exit(m.Run())
}

func TestStackOverflowIsNamed(t *testing.T) {
	said := "runtime: goroutine stack exceeds 1000000000-byte limit\nfatal error: stack overflow\n\nruntime stack:\n"
	if got := crashed(errors.New("exit status 2"), []byte(said)).Error(); got != "internal error: stack overflow" {
		t.Errorf("got %q", got)
	}
}

// panicsOnce panics at the first finding that is printed.
type panicsOnce struct {
	strings.Builder
	done bool
}

func (w *panicsOnce) Write(p []byte) (int, error) {
	if !w.done {
		w.done = true
		panic("planted")
	}
	return w.Builder.Write(p)
}

func TestPanicEndsInPlainCompile(t *testing.T) {
	object := t.TempDir() + "/ring.o"
	var stderr panicsOnce
	status := Main([]string{"mpicc.mpich", "-c", "../../../examples/ring-deadlock.c", "-o", object}, io.Discard, &stderr)
	if _, err := os.Stat(object); status != 0 || err != nil {
		t.Errorf("status %d; %v", status, err)
	}
	for _, want := range []string{"warning: compiled as it is", "note: internal error: planted"} {
		if !strings.Contains(stderr.String(), want) {
			t.Errorf("no %q in %q", want, stderr.String())
		}
	}
}
