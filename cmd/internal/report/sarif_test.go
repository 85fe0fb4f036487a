package report

import (
	"strings"
	"testing"

	"mpidl/analyze"
	"mpidl/extract/m0"
)

type sarifLocation struct {
	PhysicalLocation struct {
		ArtifactLocation struct{ URI string }
		Region           struct{ StartLine, StartColumn int }
	}
}

type sarifRun struct {
	Tool struct {
		Driver struct{ Rules []struct{ ID string } }
	}
	Results []struct {
		RuleID, Level               string
		RuleIndex                   int
		Message                     struct{ Text string }
		Locations, RelatedLocations []sarifLocation
		PartialFingerprints         map[string]string
		Suppressions                []struct{ Kind, Justification string }
	}
}

func runOf(t *testing.T, d *Document) sarifRun {
	t.Helper()
	return decode[struct{ Runs []sarifRun }](t, render(t, SARIF, d)).Runs[0]
}

func TestSARIFResult(t *testing.T) {
	d := ring(2)
	d.Analysis.Findings[0].Rule = analyze.RuleRace
	d.Analysis.Findings[0].Message = "{0}"
	run := runOf(t, d)
	r := run.Results[0]
	if r.RuleID != "race" || run.Tool.Driver.Rules[r.RuleIndex].ID != "race" || r.Level != "error" || len(r.Suppressions) != 0 ||
		!strings.HasPrefix(r.Message.Text, "{{0}}") || r.RelatedLocations[1].PhysicalLocation.Region.StartLine != 16 {
		t.Errorf("got %+v", r)
	}
}

func TestSARIFSuppression(t *testing.T) {
	got := runOf(t, atCall("f(); // mpidl:ignore cycle -- reviewed")).Results[0].Suppressions
	if len(got) != 1 || got[0].Kind != "inSource" || got[0].Justification != "reviewed" {
		t.Errorf("got %+v", got)
	}
}

func TestSARIFColumnsCountUTF16(t *testing.T) {
	if got := runOf(t, atCall("/*发😀*/f();")).Results[0].Locations[0].PhysicalLocation.Region.StartColumn; got != 8 {
		t.Errorf("got column %d, want 8", got)
	}
}

func TestSARIFPaths(t *testing.T) {
	for path, want := range map[string]string{
		"./src/a b%#?.c": "src/a%20b%25%23%3F.c",
		"a:b.c":          "./a:b.c",
		"/src/a b.c":     "file:///src/a%20b.c",
	} {
		d := about("", m0.Pos{File: path, Line: 1, Column: 1})
		if got := runOf(t, d).Results[0].Locations[0].PhysicalLocation.ArtifactLocation.URI; got != want {
			t.Errorf("%s becomes %s, want %s", path, got, want)
		}
	}
}

func TestFingerprints(t *testing.T) {
	fingerprint := func(d *Document, i int) string { return runOf(t, d).Results[i].PartialFingerprints["mpidl/v1"] }
	original := fingerprint(atCall("x = f();\n"), 0)
	for source, same := range map[string]bool{
		"\n\nint y;\nx = f();\n":           true,
		"\tx=f();\r\n":                     true,
		"x = f(); // mpidl:ignore cycle\n": true,
		"y = f();\n":                       false,
	} {
		if got := fingerprint(atCall(source), 0); (got == original) != same {
			t.Errorf("%q has the fingerprint %s, and the original %s", source, got, original)
		}
	}

	twins := about("f();\nf();\n", at(1, 1))
	twins.Analysis.Findings = append(twins.Analysis.Findings, about("", at(2, 1)).Analysis.Findings...)
	if fingerprint(twins, 0) == fingerprint(twins, 1) {
		t.Error("findings on two like lines share a fingerprint")
	}
}
