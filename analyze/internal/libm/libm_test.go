package libm_test

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"mpidl/analyze/internal/libm"
)

func TestResultsHoldTheLibrarys(t *testing.T) {
	program := filepath.Join(t.TempDir(), "table")
	if out, err := exec.Command("cc", "-o", program, "testdata/table.c", "-lm").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	table, err := exec.Command(program).Output()
	if err != nil || len(table) == 0 {
		t.Fatalf("no table: %v", err)
	}
	for line := range strings.Lines(string(table)) {
		var name string
		var x, y, double, single float64
		if _, err := fmt.Sscan(line, &name, &x, &y, &double, &single); err != nil {
			t.Fatal(err)
		}
		for isSingle, want := range map[bool]float64{false: double, true: single} {
			if got := libm.Results(name, isSingle, x, y); !slices.Contains(got, want) {
				t.Errorf("%s(%v, %v), single %v: %v lacks %v", name, x, y, isSingle, got, want)
			}
		}
	}
}

func TestOnlyRoundedResultsAreOpen(t *testing.T) {
	for _, c := range []struct {
		name string
		x, y float64
		want []float64
	}{
		{"pow", 2, 40, []float64{1 << 40}},
		{"pow", 49, 0.5, []float64{7}},
		{"log2", 8, 0, []float64{3}},
		{"log", 1, 0, []float64{0}},
		{"pow", 8, 1.0 / 3, []float64{2 - 0x1p-52, 2}},
		{"pow", -8, 1.0 / 3, nil},
		{"log", 0, 0, nil},
		{"exp", 1e9, 0, nil},
	} {
		if got := libm.Results(c.name, false, c.x, c.y); !slices.Equal(got, c.want) {
			t.Errorf("%s(%v, %v) = %v, want %v", c.name, c.x, c.y, got, c.want)
		}
	}
}
