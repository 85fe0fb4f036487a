package report

import (
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"mpidl/analyze"
	"mpidl/extract/m0"
	"mpidl/frontend"
)

var update = flag.Bool("update", false, "rewrite the golden files and docs/rules.md")

const ringSource = `#include <mpi.h>

int main(int argc, char **argv)
{
    int rank, size, x = 0, y;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int next = (rank + 1) % size, prev = (rank + size - 1) % size;

    /* Pass the token on. */
    if (argc > 1)
        MPI_Barrier(MPI_COMM_WORLD);
    for (int i = 0; i < 10; i++) {
        MPI_Send(&x, 1, MPI_INT, next, 0, MPI_COMM_WORLD);
        MPI_Recv(&y, 1, MPI_INT, prev, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
    return MPI_Finalize();
}
`

func at(line, column int) m0.Pos { return m0.Pos{File: "ring.c", Line: line, Column: column} }

func ranks(first, last int) analyze.Ranks { return analyze.Ranks{{First: first, Last: last, Step: 1}} }

// ring is a document with something of everything, about a ring of np ranks
// that all send first.
func ring(np int) *Document {
	send, recv, all := at(15, 9), at(16, 9), ranks(0, np-1)
	const blocks = "blocks in MPI_Send to rank + 1 with tag 0"
	cycle := analyze.Finding{
		Rule: analyze.RuleCycle, Severity: analyze.Error, Verdict: analyze.Deadlock, NP: []int{np},
		Message: "deadlock: the ranks wait for each other in a circle",
		Locations: []analyze.Location{
			{Pos: send, Ranks: all, Message: blocks},
			{Pos: recv, Ranks: all, Message: "would receive the message here"},
		},
		Notes: []string{"Buffering can hide this.", "Use `MPI_Sendrecv`."},
		Witness: &analyze.Witness{
			NP: np, Earlier: 7, Cycle: slices.Collect(all.All()),
			Steps: []analyze.Message{
				{From: 0, To: 1, Label: "tag 0", SendAt: send, RecvAt: recv},
				{From: np - 1, To: 0, Label: "tag 0", SendAt: send, RecvAt: recv},
				{From: -1, Label: "MPI_Barrier"},
			},
			Stops: []analyze.Stop{{Ranks: all, Pos: send, Call: "MPI_Send", Message: blocks, WaitsFor: ranks(1, 1), InCycle: true}},
		},
	}
	model := &analyze.Model{
		Text:    "all ranks:\n\tfor 10: send(next) recv(prev)\n",
		Periods: []analyze.PeriodTable{{Entries: []analyze.Period{{Ranks: all, Loop: at(14, 5), Trips: 1, Total: "10"}}}},
		Graph: analyze.Graph{
			Nodes: []analyze.GraphNode{
				{Rank: 0, Label: "send to 1", Pos: send, InCycle: true},
				{Rank: 0, Label: "recv from 1", Pos: recv, InCycle: true},
				{Rank: 1, Label: "send to 0", Pos: send, InCycle: true},
				{Rank: 1, Label: "recv from 0", Pos: recv, InCycle: true},
				{Rank: 1, Label: "recv from 2", Pos: recv, Unmatched: true},
			},
			Edges: []analyze.GraphEdge{
				{From: 0, To: 1, InCycle: true}, {From: 2, To: 3, InCycle: true}, {From: 3, To: 4},
				{From: 0, To: 3, Match: true, InCycle: true}, {From: 2, To: 1, Match: true, InCycle: true},
			},
			Omitted: 1,
		},
	}
	return &Document{
		Analysis: &analyze.Report{
			Verdict:  analyze.Deadlock,
			Sizes:    []analyze.Size{{NP: 1}, {NP: np, Verdict: analyze.Deadlock, Communicates: true, Model: model}},
			Findings: []analyze.Finding{cycle},
			Checks: []analyze.Check{{
				Kind: analyze.Handshake, Site: &m0.Site{Pos: at(12, 5), Text: "argc > 1"}, Plans: []analyze.Plan{{NP: np}},
			}},
		},
		Sources: map[string][]byte{"ring.c": []byte(ringSource)},
		Watched: []frontend.Position{{File: "ring.c", Line: 16, Column: 9}, {File: "ring.c", Line: 15, Column: 9}},
		Version: "1.2.3",
	}
}

// about is a document with one error of the rule cycle, at the given places of a source.
func about(source string, places ...m0.Pos) *Document {
	f := analyze.Finding{Rule: analyze.RuleCycle, Severity: analyze.Error, Verdict: analyze.Deadlock, Message: "stuck"}
	for _, pos := range places {
		f.Locations = append(f.Locations, analyze.Location{Pos: pos})
	}
	return &Document{
		Analysis: &analyze.Report{Verdict: analyze.Deadlock, Sizes: []analyze.Size{{NP: 2, Verdict: analyze.Deadlock}}, Findings: []analyze.Finding{f}},
		Sources:  map[string][]byte{"ring.c": []byte(source)},
	}
}

// markup has what is special to HTML, JSON, DOT, SARIF and terminals.
const markup = `</title></style><img src=x>"'\N&lt;{0}[a](1)%s` + "\x1b[2J\xff\u202e"

// fullOfMarkup is a ring in which every text that a user can choose is markup.
func fullOfMarkup() *Document {
	d := ring(3)
	pos := m0.Pos{File: markup + ".c", Line: 2, Column: 1}
	d.Sources = map[string][]byte{pos.File: []byte("/* mpidl:ignore race " + markup + " */\n" + markup + "\n")}
	d.Version = markup
	f := &d.Analysis.Findings[0]
	f.Message, f.Notes = markup, []string{markup}
	f.Locations = []analyze.Location{{Pos: pos, Message: markup}}
	f.Witness.Steps[0].Label, f.Witness.Steps[2].Label = markup, markup
	stop := &f.Witness.Stops[0]
	stop.Pos, stop.Call, stop.Message = pos, markup, markup
	model := d.Analysis.Sizes[1].Model
	model.Text, model.Periods[0].Entries[0].Total, model.Graph.Nodes[0].Label = markup, markup, markup
	d.Analysis.Checks[0].Site = &m0.Site{Pos: pos, Text: markup}
	silenced := *f
	silenced.Rule = analyze.RuleRace
	d.Analysis.Findings = append(d.Analysis.Findings, silenced)
	return d
}

func render(t *testing.T, f Format, d *Document) string {
	t.Helper()
	d.Review(Policy{})
	return styled(t, f, d, Style{})
}

func styled(t *testing.T, f Format, d *Document, style Style) string {
	t.Helper()
	var out strings.Builder
	if err := Write(&out, f, d, style); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func golden(t *testing.T, path, got string) {
	t.Helper()
	if *update {
		writeFile(t, path, got)
	}
	want, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if got != string(want) {
		t.Errorf("%s differs; review the result of go test -update. Got:\n%s", path, got)
	}
}

func writeFile(t *testing.T, path, text string) string {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func tempFile(t *testing.T, name, text string) string {
	t.Helper()
	return writeFile(t, filepath.Join(t.TempDir(), name), text)
}
