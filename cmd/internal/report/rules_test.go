package report

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"mpidl/analyze"
)

func explanations(t *testing.T) []explanation {
	t.Helper()
	return convert(rules(), func(rule analyze.Rule) explanation {
		e, err := explain(rule)
		if err != nil {
			t.Fatal(err)
		}
		return e
	})
}

func TestEveryRuleOfTheAnalysisIsExplained(t *testing.T) {
	source, err := os.ReadFile("../../../analyze/rule.go")
	if err != nil {
		t.Fatal(err)
	}
	declared := regexp.MustCompile(`Rule = "(.*)"`).FindAllSubmatch(source, -1)
	if len(declared)+1 != len(rules()) {
		t.Errorf("the analysis has %d rules, and %d are listed beside %s", len(declared), len(rules())-1, ruleUnusedIgnore)
	}
	for _, match := range declared {
		if _, err := Explain(string(match[1])); err != nil {
			t.Error(err)
		}
	}
}

func TestExplain(t *testing.T) {
	if text, err := Explain("cycle"); err != nil || !strings.Contains(text, "Right:\n\n    int next") {
		t.Errorf("got %q, %v", text, err)
	}
	for _, name := range []string{"", "cycel", "../rules/cycle"} {
		if _, err := Explain(name); err == nil || !strings.Contains(err.Error(), "trip-count") {
			t.Errorf("the error for %q does not list the rules: %v", name, err)
		}
	}
}

const manualHead = `<!-- Made from cmd/internal/report/rules by: go test ./cmd/internal/report -run Manual -update -->

# Rules

Each finding ends with the name of its rule, and ~mpidl-instrument --explain RULE~ prints the rule's
section of this page. [Reports](reports.md#silencing-a-finding) says how to silence a finding that you
have reviewed. Theorems are numbered as in the paper behind [the analysis](analysis.md).

| Rule | Meaning |
|---|---|
%s
An example with no ~#include~ of its own stands in place of the dots, and is meant for three ranks:

~~~c
%s~~~
`

const exampleFrame = `#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size, x = 0, y = 0;
    MPI_Comm comm = MPI_COMM_WORLD;
    MPI_Status status;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &size);
    ...
    return MPI_Finalize();
}
`

func TestManualIsInStep(t *testing.T) {
	var table, sections strings.Builder
	for _, e := range explanations(t) {
		fmt.Fprintf(&table, "| [%s](#%[1]s) | %s |\n", e.Rule, e.Summary)
		fmt.Fprintf(&sections, "\n## %s\n\n%s", e.Rule, e.markdown())
	}
	head := fmt.Sprintf(strings.ReplaceAll(manualHead, "~", "`"), &table, exampleFrame)
	golden(t, "../../../docs/rules.md", head+sections.String())
}
