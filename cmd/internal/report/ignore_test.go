package report

import (
	"slices"
	"strings"
	"testing"

	"mpidl/analyze"
	"mpidl/extract/m0"
)

// atCall is a document with an error of the rule cycle at the call f() of a source.
func atCall(source string) *Document {
	before, _, _ := strings.Cut(source, "f()")
	d := about(source, at(strings.Count(before, "\n")+1, len(before)-strings.LastIndex(before, "\n")))
	d.Review(Policy{})
	return d
}

func complaints(d *Document) []finding {
	return slices.DeleteFunc(d.standing(), func(f finding) bool { return f.Rule != ruleUnusedIgnore })
}

func TestIgnore(t *testing.T) {
	for _, c := range []struct {
		source     string
		silenced   bool
		complaints int
	}{
		{"f(); /* mpidl:ignore cycle */", true, 0},
		{"/*mpidl:ignore cycle*/ f();", true, 0},
		{"/* mpidl:ignore cycle */\nf();", true, 0},
		{"// mpidl:ignore cycle\r\nf();\r\n", true, 0},
		{"// mpidl:ignore cycle\n\n// more prose\nf();", true, 0},
		{"/* Reviewed.\n * mpidl:ignore cycle\n */\nf();", true, 0},
		{"f(); // mpidl:ignore cycle since it is small", true, 0},
		{"f(); // mpidl:ignore cycle -- race is no concern", true, 0},
		{"f(); // mpidl:ignore race, cycle", true, 1},
		{"f(); // mpidl:ignore race cycle", true, 1},
		{"c = '\"'; f(); // mpidl:ignore cycle", true, 0},
		{"#if 0\nit's prose\n#endif\nf(); // mpidl:ignore cycle", true, 0},

		{"f(); // mpidl:ignore race", false, 1},
		{"f(); // mpidl:ignore cycel", false, 1},
		{"f(); /* mpidl:ignore */", false, 1},
		{"f();\n// mpidl:ignore cycle", false, 1},
		{"// mpidl:ignore cycle\ng();\nf();", false, 1},
		{"g(); // mpidl:ignore cycle\nf();", false, 1},
		{"f(); // mpidl:ignored cycle", false, 0},
		{`puts("/* mpidl:ignore cycle */"); f();`, false, 0},
		{`puts("\" // mpidl:ignore cycle"); f();`, false, 0},
		{"puts(\"\\\n// mpidl:ignore cycle\"); f();", false, 0},
	} {
		d := atCall(c.source)
		if d.HasErrors() == c.silenced || len(complaints(d)) != c.complaints {
			t.Errorf("%q:\n%s", c.source, render(t, Text, d))
		}
	}
}

func TestIgnoreAtAnyLocation(t *testing.T) {
	header := tempFile(t, "halo.h", "g(); // mpidl:ignore cycle\nh(); // mpidl:ignore race\n")
	for name, d := range map[string]*Document{
		"second location": about("f();\ng(); // mpidl:ignore cycle\n", at(1, 1), at(2, 1)),
		"both locations":  about("f(); // mpidl:ignore cycle\ng(); // mpidl:ignore cycle\n", at(1, 1), at(2, 1)),
		"after #line":     about("#line 40\n// mpidl:ignore cycle\nf();\n", at(41, 1)),
		"in a header":     about("f();\n", at(1, 1), m0.Pos{File: header, Line: 1, Column: 1}),
	} {
		if out := render(t, Text, d); len(d.standing()) > 0 {
			t.Errorf("%s:\n%s", name, out)
		}
	}
}

func TestSilencedFindingKeepsItsVerdict(t *testing.T) {
	report := decode[jsonReport](t, render(t, JSON, atCall("f(); /* mpidl:ignore cycle: one int is buffered */")))
	if report.Verdict != "deadlock" || len(report.Findings) != 0 || len(report.Silenced) != 1 {
		t.Fatalf("got %+v", report)
	}
	if got, want := *report.Silenced[0].Comment, (jsonComment{jsonPos{"ring.c", 1, 9}, "one int is buffered"}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestPartOfAProgramHasNoUnusedIgnores(t *testing.T) {
	d := about("f(); // mpidl:ignore race\n// mpidl:ignore rase\n", at(1, 1))
	d.Analysis.Findings[0].Rule = analyze.RuleNoMain
	d.Review(Policy{})
	if got := complaints(d); len(got) != 1 || !strings.Contains(got[0].Message, "`rase`") {
		t.Errorf("got %+v", got)
	}
}

func TestPolicy(t *testing.T) {
	for _, c := range []struct {
		policy   Policy
		from, to analyze.Severity
	}{
		{Policy{}, analyze.Warning, analyze.Warning},
		{Policy{}, analyze.Error, analyze.Error},
		{Policy{Werror: true}, analyze.Warning, analyze.Error},
		{Policy{Werror: true}, analyze.Note, analyze.Note},
		{Policy{WnoError: true}, analyze.Error, analyze.Warning},
		{Policy{Werror: true, WnoError: true}, analyze.Warning, analyze.Warning},
	} {
		d := ring(2)
		d.Analysis.Findings[0].Severity = c.from
		d.Review(c.policy)
		if got := d.standing()[0].Severity; got != c.to || d.HasErrors() != (c.to == analyze.Error) {
			t.Errorf("%+v makes a %s a %s", c.policy, c.from, got)
		}
	}
}
