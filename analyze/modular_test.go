package analyze_test

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
	"testing"

	"mpidl/analyze"
	"mpidl/analyze/internal/shortcut"
)

// TestModular runs the programs in testdata/modular with the search off, under all three
// headers, with summaries and without.
//
// Each is compiled after brief.h. Its first line has the verdict and then the rule of each
// warning, as in "// unknown divergent". Some warning must name each line that says /* cited */.
func TestModular(t *testing.T) {
	for _, file := range programsIn(t, "modular") {
		t.Run(file.Name, func(t *testing.T) {
			t.Parallel()
			for header, program := range extractEverywhere(t, file) {
				for _, off := range []shortcut.Set{0, shortcut.Reuse} {
					report := analyze.Run(program, analyze.Options{}.WithoutSearch().Without(off))
					checkModular(t, header+" "+shortcut.Names[off], report, string(file.Data))
				}
			}
		})
	}
}

// TestModularCallsNoDeadlockFree holds it against the programs that the search finds a hang in.
func TestModularCallsNoDeadlockFree(t *testing.T) {
	hangs, tried := regexp.MustCompile(`^//.*\d (deadlock|possible)( |;|\n)`), 0
	for _, file := range programsIn(t, "verdicts") {
		if !hangs.Match(file.Data) || bytes.Contains(file.Data, []byte(" deadlock invalid")) { // which ends the job
			continue
		}
		tried++
		t.Run(file.Name, func(t *testing.T) {
			t.Parallel()
			if analyze.Run(extractEverywhere(t, file)["built-in"], analyze.Options{}.WithoutSearch()).Verdict == analyze.Free {
				t.Error("it is called free")
			}
		})
	}
	if tried < 100 {
		t.Errorf("only %d programs are said to hang", tried)
	}
}

func checkModular(t *testing.T, variant string, report *analyze.Report, source string) {
	got := []string{report.Verdict.String()}
	var named []int
	var messages []string
	for _, f := range report.Findings {
		messages = append(messages, f.Locations[0].Pos.String()+": "+f.Message)
		if f.Severity > analyze.Note && (f.Rule == analyze.RuleDivergent || f.Rule == analyze.RuleExchange) {
			got = append(got, string(f.Rule))
			for _, at := range f.Locations {
				named = append(named, at.Pos.Line)
			}
		}
	}
	lines := strings.Split(source, "\n")
	if want := strings.Fields(strings.TrimPrefix(lines[0], "//")); !slices.Equal(got, want) {
		t.Fatalf("%s: got %v, want %v\n%s", variant, got, want, strings.Join(messages, "\n"))
	}
	if (report.Verdict == analyze.Free) != (report.FreeFrom == 1) {
		t.Errorf("%s: it is %v, and free from size %d", variant, report.Verdict, report.FreeFrom)
	}
	for i, line := range lines {
		if strings.Contains(line, "/* cited */") && !slices.Contains(named, i+1) {
			t.Fatalf("%s: line %d is not named\n%s", variant, i+1, strings.Join(messages, "\n"))
		}
	}
}
