package report

import (
	"errors"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"mpidl/analyze"
)

func formats() []Format { return []Format{Text, JSON, SARIF, HTML, DOT, M0} }

func TestParseFormat(t *testing.T) {
	for _, want := range formats() {
		if got, err := ParseFormat(string(want)); got != want || err != nil {
			t.Errorf("ParseFormat(%q) = %q, %v", want, got, err)
		}
	}
	if _, err := ParseFormat("xml"); err == nil || !strings.Contains(err.Error(), "sarif") {
		t.Errorf("the error for xml does not list the formats: %v", err)
	}
}

func TestGolden(t *testing.T) {
	for _, f := range []Format{Text, JSON, DOT, M0} {
		golden(t, "testdata/ring."+string(f), render(t, f, ring(2)))
	}
}

func TestSameInputSameBytes(t *testing.T) {
	build := func() *Document {
		d := ring(5)
		for _, name := range []string{"a.c", "b.c", "c.c", "d.c"} {
			d.Sources[name] = []byte("// mpidl:ignore race, cycle\nint x;\n")
		}
		return d
	}
	for _, f := range formats() {
		first := render(t, f, build())
		for range 5 {
			if render(t, f, build()) != first {
				t.Fatalf("%s differs between runs", f)
			}
		}
	}
}

func TestEmptyReport(t *testing.T) {
	for _, f := range formats() {
		if out := render(t, f, &Document{Analysis: &analyze.Report{}}); out == "" || strings.Contains(out, "null") {
			t.Errorf("%s of an empty report:\n%s", f, out)
		}
	}
}

func TestUserTextStaysPrintable(t *testing.T) {
	for _, f := range formats() {
		out := render(t, f, fullOfMarkup())
		if !utf8.ValidString(out) || strings.ContainsFunc(out, func(r rune) bool { return unicode.IsControl(r) && r != '\n' && r != '\t' }) {
			t.Errorf("%s has a control character or is not UTF-8", f)
		}
	}
}

func TestMillionRanksStaySmall(t *testing.T) {
	for _, f := range []Format{Text, SARIF, HTML, DOT} {
		if few, many := len(render(t, f, ring(4))), len(render(t, f, ring(1_000_000))); many > 2*few {
			t.Errorf("%s takes %d bytes for 4 ranks and %d for a million", f, few, many)
		}
	}
}

type fullDisk struct{}

var errFull = errors.New("no space left")

func (fullDisk) Write([]byte) (int, error) { return 0, errFull }

func TestWriteErrorIsReturned(t *testing.T) {
	for _, f := range formats() {
		if err := Write(fullDisk{}, f, ring(2), Style{}); !errors.Is(err, errFull) {
			t.Errorf("%s: got %v", f, err)
		}
	}
}

// FuzzSource puts any text and position through every format.
func FuzzSource(f *testing.F) {
	f.Add(ringSource, 15, 9)
	f.Add("#line 7 \"ring.c\"\r\n/* mpidl:ignore cycle, x\n*/ '\"\\\n//\\", 8, 40)
	f.Add("", 0, 0)
	f.Add("\xef\xbb\xbf\t\xe4\xb8 /* mpidl:ignore", 1, 3)
	f.Fuzz(func(t *testing.T, source string, line, column int) {
		for _, format := range formats() {
			if out := render(t, format, about(source, at(line, column))); !utf8.ValidString(out) {
				t.Errorf("%s is not UTF-8", format)
			}
		}
	})
}
