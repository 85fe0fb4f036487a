package libc

import (
	"math"
	"testing"

	"mpidl/extract/m0"
)

// Library takes the first table that has a name, so a second entry would be dead.
func TestNoFunctionHasTwoModels(t *testing.T) {
	seen := nameSet{}
	for _, table := range []nameSet{jumpsAway, endsProcess, mathematical, countsBits, writesNothing} {
		for name := range table {
			if seen[name] {
				t.Errorf("%s is in two tables", name)
			}
			seen[name] = true
		}
	}
	for name := range formatAt {
		if seen[name] {
			t.Errorf("%s prints, and is in a table", name)
		}
	}
}

func TestPrintedLength(t *testing.T) {
	for format, want := range map[string][2]int64{
		"abc": {3, 3}, "100%%": {4, 4}, "n=%d": {3, 22}, "ab%n": {2, 2}, "<%s>": {2, math.MaxInt32}, "%*d": {0, math.MaxInt32},
	} {
		e := printedLength(format)
		if got := [2]int64{e.Args[1].N, e.Args[2].N}; e.Name != m0.Between || got != want {
			t.Errorf("%q prints %v bytes, want %v", format, got, want)
		}
	}
}
