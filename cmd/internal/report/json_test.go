package report

import (
	"encoding/json"
	"slices"
	"testing"
)

func decode[T any](t *testing.T, text string) T {
	t.Helper()
	var value T
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		t.Fatal(err)
	}
	return value
}

func TestJSONRanks(t *testing.T) {
	ranksAt := func(np int) jsonRanks {
		return decode[jsonReport](t, render(t, JSON, ring(np))).Findings[0].Locations[0].jsonRanks
	}
	if got := ranksAt(mostListedRanks); len(got.Ranks) != mostListedRanks || got.Count != 0 || got.Runs != nil {
		t.Errorf("a set that just fits has %d listed, count %d and runs %v", len(got.Ranks), got.Count, got.Runs)
	}
	if got := ranksAt(1_000_000); len(got.Ranks) != mostListedRanks || got.Count != 1_000_000 || !slices.Equal(got.Runs, []jsonRun{{0, 999_999, 1}}) {
		t.Errorf("a million ranks have %d listed, count %d and runs %v", len(got.Ranks), got.Count, got.Runs)
	}
}
