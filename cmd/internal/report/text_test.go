package report

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"mpidl/analyze"
	"mpidl/extract/m0"
)

// quoted returns the two lines that quote the source under the first diagnostic.
func quoted(t *testing.T, d *Document) (source, caret string) {
	t.Helper()
	lines := strings.Split(render(t, Text, d), "\n")
	_, source, _ = strings.Cut(lines[1], " | ")
	_, caret, _ = strings.Cut(lines[2], " | ")
	return source, caret
}

func TestCaret(t *testing.T) {
	for _, c := range []struct {
		name, text   string
		line, column int
		source       string
		indent       int
	}{
		{"tabs", "\tx;\tf();\n", 1, 5, "        x;      f();", 16},
		{"CRLF", "a;\r\n f();\r\n", 2, 2, " f();", 1},
		{"CR", "a;\r f();\r", 2, 2, " f();", 1},
		{"byte-order mark", "\xef\xbb\xbff();", 1, 1, "f();", 0},
		{"no last newline", "a;\nf();", 2, 1, "f();", 0},
		{"wide characters", "/*发送*/f();", 1, 11, "/*发送*/f();", 8},
		{"combining mark", "/*e\u0301*/f();", 1, 8, "/*e\u0301*/f();", 5},
		{"GBK", "/*\xb7\xa2*/f();", 1, 7, "/*<b7><a2>*/f();", 12},
		{"escape", "/*\x1b*/f();", 1, 6, "/*<U+001B>*/f();", 12},
		{"past the end", "f()", 1, 9, "f()", 3},
		{"#line", "a;\n#line 100\nb;\n f();\n", 101, 2, " f();", 1},
		{"#line going back", "int a;\n#line 1\n  f();\n", 1, 3, "  f();", 2},
		{"#line in a comment", "/*\n#line 50\n*/\nf();\n", 4, 1, "f();", 0},
	} {
		source, caret := quoted(t, about(c.text, at(c.line, c.column)))
		if want := strings.Repeat(" ", c.indent) + "^"; source != c.source || caret != want {
			t.Errorf("%s: got\n%s\n%s\nwant\n%s\n%s", c.name, source, caret, c.source, want)
		}
	}
}

func TestLongLineIsCutAroundTheCaret(t *testing.T) {
	for _, before := range []int{0, 10, 50, 100_000} {
		for _, after := range []int{0, 10, 50, 100_000} {
			head := strings.Repeat("x; ", before)
			source, caret := quoted(t, about(head+"MPI_Send();"+strings.Repeat(" y;", after), at(1, len(head)+1)))
			if len(source) > excerptWidth || strings.Index(source, "MPI_Send") != strings.Index(caret, "^~~~~~~~") {
				t.Errorf("%d before and %d after:\n%s\n%s", before, after, source, caret)
			}
		}
	}
}

func TestOtherFiles(t *testing.T) {
	header := tempFile(t, "halo.h", "\n f();\n")
	for _, c := range []struct{ name, input, file, want string }{
		{"header", "", header, " f();"},
		{"renamed by #line", "#line 2 \"gen.y\"\n g();\n", "gen.y", " g();"},
		{"missing", "", header + ".gone", ""},
		{"directory", "", t.TempDir(), ""},
	} {
		if got, _ := quoted(t, about(c.input, m0.Pos{File: c.file, Line: 2, Column: 2})); got != c.want {
			t.Errorf("%s: quotes %q, want %q", c.name, got, c.want)
		}
	}
}

func TestColourOnlyAddsEscapes(t *testing.T) {
	plain, coloured := styled(t, Text, ring(2), Style{}), styled(t, Text, ring(2), Style{Colour: true})
	if !strings.Contains(coloured, "\x1b[1;31merror:") || regexp.MustCompile("\x1b\\[[0-9;]*m").ReplaceAllString(coloured, "") != plain {
		t.Errorf("got %q", coloured)
	}
}

func TestQuiet(t *testing.T) {
	for severity, shown := range map[analyze.Severity]bool{analyze.Note: false, analyze.Warning: true, analyze.Error: true} {
		d := ring(2)
		d.Analysis.Findings[0].Severity = severity
		if out := styled(t, Text, d, Style{Quiet: true}); (out != "") != shown || strings.Contains(out, "mpidl:") {
			t.Errorf("%s:\n%s", severity, out)
		}
	}
}

func TestFindingFitsAScreen(t *testing.T) {
	d := ring(1000)
	f := &d.Analysis.Findings[0]
	for rank := range 1000 {
		f.Locations = append(f.Locations, analyze.Location{Pos: at(5+rank%12, 5), Ranks: ranks(rank, rank), Message: "waits"})
	}
	if out := render(t, Text, d); strings.Count(out, "\n") > 25 || !strings.Contains(out, "and 990 more") {
		t.Error(out)
	}
}

func TestEveryBlockedRankIsShown(t *testing.T) {
	d := ring(3)
	w := d.Analysis.Findings[0].Witness
	w.Stops = append(w.Stops, analyze.Stop{Ranks: ranks(2, 2), Pos: at(13, 9), Call: "MPI_Barrier", Message: "waits for the others"})
	if out := render(t, Text, d); !strings.Contains(out, "ring.c:13:9: note: rank 2: waits for the others\n") {
		t.Error(out)
	}
}

func TestClosingLine(t *testing.T) {
	sizes := func(verdict analyze.Verdict, nps ...int) []analyze.Size {
		return convert(nps, func(np int) analyze.Size { return analyze.Size{NP: np, Verdict: verdict} })
	}
	obstacle := analyze.Finding{Rule: analyze.RuleUnmodelled, Verdict: analyze.Unknown, Locations: []analyze.Location{{Pos: at(3, 1)}}}
	check := func(kind analyze.CheckKind) analyze.Check { return analyze.Check{Kind: kind, Site: &m0.Site{}} }
	for want, report := range map[string]analyze.Report{
		"proved free at sizes 2-5, 8":       {Sizes: sizes(analyze.Free, 2, 3, 4, 5, 8)},
		"proved free for every size from 2": {Sizes: sizes(analyze.Free, 2, 3, 8), FreeFrom: 2, RunsFrom: 2},
		"deadlock at size 3; proved free for every size from 4, and at size 2": {
			Sizes: slices.Concat(sizes(analyze.Free, 2), sizes(analyze.Deadlock, 3), sizes(analyze.Free, 4)), FreeFrom: 4, RunsFrom: 4,
		},
		"possible deadlock at size 2; unknown at sizes 3, 4 (unmodelled at ring.c:3 and 1 more)": {
			Sizes: slices.Concat(sizes(analyze.Possible, 2), sizes(analyze.Unknown, 3, 4)), Findings: []analyze.Finding{obstacle, obstacle},
		},
		"guarded at size 2 (free if partners' conditions and trip counts agree); checked at run time: 2 handshakes, 1 trip count": {
			Sizes: sizes(analyze.Guarded, 2), Checks: []analyze.Check{check(analyze.Trips), check(analyze.Handshake), check(analyze.Handshake)},
		},
	} {
		if out := render(t, Text, &Document{Analysis: &report}); !strings.HasSuffix(out, fmt.Sprintf("mpidl: %s\n", want)) {
			t.Errorf("got %swant %s", out, want)
		}
	}
}

func TestHeadlineNamesTheSizeShown(t *testing.T) {
	d := ring(3)
	d.Analysis.Findings[0].NP = []int{3, 4, 5, 8}
	if out := render(t, Text, d); !strings.Contains(out, " (at sizes 3-5, 8; shown for 3) [cycle]\n") {
		t.Error(out)
	}
}
