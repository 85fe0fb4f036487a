package command

import (
	"strings"
	"testing"
)

type panickingWriter struct{}

func (panickingWriter) Write([]byte) (int, error) { panic("planted") }

func TestPanicIsAnInternalError(t *testing.T) {
	var stderr strings.Builder
	status := Main([]string{"--version"}, panickingWriter{}, &stderr)
	if want := "mpidl-instrument: error: internal error: planted\n"; status != 2 || !strings.HasPrefix(stderr.String(), want) {
		t.Errorf("status %d and %q, want 2 and %q", status, stderr.String(), want)
	}
}
