package analyze_test

import (
	"slices"
	"strings"
	"testing"

	"mpidl/analyze"
)

// TestCauses runs the programs in testdata/causes, each of which has one fault. There must be
// one finding, whose causes are the lines that say /* cause */ and no others. The first line
// of a program has words that the finding's notes must contain.
func TestCauses(t *testing.T) {
	for _, file := range programsIn(t, "causes") {
		t.Run(file.Name, func(t *testing.T) {
			t.Parallel()
			lines := strings.Split(string(file.Data), "\n")
			var want []int
			for i, line := range lines {
				if strings.Contains(line, "/* cause */") {
					want = append(want, i+1)
				}
			}
			findings := analyze.Run(extractEverywhere(t, file)["MPICH"], analyze.Options{}).Findings
			if len(findings) != 1 {
				t.Fatalf("the findings are %+v", findings)
			}
			var got []int
			for _, cause := range findings[0].Causes {
				got = append(got, cause.Pos.Line)
			}
			if slices.Sort(got); !slices.Equal(slices.Compact(got), want) {
				t.Errorf("want the lines %v, got %+v", want, findings[0].Causes)
			}
			if notes := strings.Join(findings[0].Notes, " "); !strings.Contains(notes, strings.TrimPrefix(lines[0], "// ")) {
				t.Errorf("the notes are %q", notes)
			}
		})
	}
}
