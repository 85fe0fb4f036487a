package launcher

import (
	"io"
	"os"
	"strings"
	"testing"
)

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
