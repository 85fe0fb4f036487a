package report

import (
	"strings"
	"testing"

	"mpidl/analyze"
)

func TestClosingLineOfObligations(t *testing.T) {
	met, open := analyze.Obligation{Met: true}, analyze.Obligation{}
	for _, c := range []struct {
		verdict analyze.Verdict
		modular analyze.Modular
		want    string
	}{
		{analyze.Free, analyze.Modular{Proved: true, Collectives: []analyze.Obligation{met}}, "proved free at every size"},
		{analyze.Guarded, analyze.Modular{Proved: true, Assumptions: []string{"a", "b", "c"}}, "guarded at every size (free if a, b, and c)"},
		{
			analyze.Unknown, analyze.Modular{Collectives: []analyze.Obligation{met, open, met}, Exchanges: []analyze.Obligation{open, met}},
			"unknown at size 2; 2 of 3 collective sites match at every size; 1 of 2 exchanges is safe",
		},
		{
			analyze.Unknown, analyze.Modular{Exchanges: []analyze.Obligation{met, met}, Unseen: []analyze.Unseen{{Name: "f"}, {}, {}}},
			"unknown at size 2; 2 of 2 exchanges are safe; the counts leave out 1 function without a body and 2 unmodelled constructs",
		},
	} {
		d := &Document{Analysis: &analyze.Report{Verdict: c.verdict, Sizes: []analyze.Size{{NP: 2, Verdict: c.verdict}}, Modular: &c.modular}}
		if got := strings.Join(d.summary(), "; "); got != c.want {
			t.Errorf("got  %s\nwant %s", got, c.want)
		}
	}
}

func TestCommentOnObligationWithoutNoteIsUsed(t *testing.T) {
	for line, wantFindings := range map[int]int{1: 0, 2: 1} {
		d := &Document{
			Sources: map[string][]byte{"ring.c": []byte("f(); // mpidl:ignore unproved\ng();\n")},
			Analysis: &analyze.Report{
				Sizes:   []analyze.Size{{NP: 2}},
				Modular: &analyze.Modular{Collectives: []analyze.Obligation{{Trail: []analyze.Location{{Pos: at(line, 1)}}}}},
			},
		}
		if d.Review(Policy{}); len(d.standing()) != wantFindings {
			t.Errorf("with the obligation at line %d, the findings are %v", line, d.standing())
		}
	}
}
