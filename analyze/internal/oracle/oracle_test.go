package oracle

import (
	"flag"
	"fmt"
	"strings"
	"testing"

	"mpidl/analyze"
	"mpidl/analyze/internal/weighted"
	"mpidl/frontend"
)

var (
	firstSeed = flag.Uint64("first", 1, "the first seed")
	seeds     = flag.Uint64("seeds", 400, "how many programs to generate")
	shrinks   = flag.Int("shrink", 3, "how many failures to cut down and print")
)

func newBench(dir string, parser *frontend.Parser, seed uint64) bench {
	b := bench{dir: dir, parser: parser, everySize: seed%4 == 1}
	if seed%4 == 0 {
		b.mode = analyze.HandshakeAll
	}
	return b
}

func TestVerdictsAgreeWithTheExecutor(t *testing.T) {
	var parser frontend.Parser
	dir := t.TempDir()
	counts, failures := map[string]int{}, 0
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		trial, err := newTrial(generate(seed))
		if *seeds == 1 {
			t.Log("\n" + trial.source)
		}
		if err != nil {
			counts["rejected"]++
			counts["rejected: "+err.Error()]++
			continue
		}
		b := newBench(dir, &parser, seed)
		if v := b.judge(trial); v != nil {
			if failures++; failures <= *shrinks {
				t.Errorf("seed %d, cut down:\n%s", seed, b.explain(trial.program, v.property))
			} else {
				t.Errorf("seed %d: %s: %s", seed, v.property, v.detail)
			}
			continue
		}
		counts[trial.report.Verdict.String()]++
		counts["stops compared"] += weighted.Only(trial.stopsCompared, 1)
		counts["every size run"] += weighted.Only(trial.everySizeRun, 1)
		counts["agreement run"] += weighted.Only(trial.agreementRun, 1)
		counts["plans run"] += weighted.Only(trial.plansRun, 1)
	}
	t.Log(counts)
	checkShares(t, counts)
}

// explain cuts a program down to what breaks the property, and returns it as C.
func (b bench) explain(p *program, property string) string {
	var text string
	fails := func() bool {
		t, err := newTrial(p)
		if err != nil {
			return false
		}
		v := b.judge(t)
		if v == nil || v.property != property {
			return false
		}
		note := fmt.Sprintf(" /* %s; broken: %s; %s */\n", strings.Join(b.flags(p), " "), v.property, v.detail)
		text = strings.Replace(t.source, "\n", note, 1)
		return true
	}
	if !fails() {
		return "the failure does not repeat: " + property
	}
	p.shrink(fails)
	return text
}

// checkShares fails if the properties held for want of cases.
func checkShares(t *testing.T, counts map[string]int) {
	const enough = 300
	if *seeds < enough {
		return
	}
	for _, share := range []struct {
		name        string
		least, most int // per cent of the seeds
	}{
		{"free", 15, 60}, {"deadlock", 15, 60}, {"guarded", 3, 40}, {"possible", 2, 40}, {"unknown", 0, 10},
		{"rejected", 0, 25}, {"stops compared", 5, 100}, {"plans run", 2, 100}, {"every size run", 1, 100},
		{"agreement run", 1, 100},
	} {
		if got := 100 * counts[share.name] / int(*seeds); got < share.least || got > share.most {
			t.Errorf("%s: %d%% of the programs, want %d%% to %d%%", share.name, got, share.least, share.most)
		}
	}
}
