package period

import (
	"testing"

	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// count runs `for (i = 0; i < limit; i += 3) body(i)`, and returns the last i and
// the trips that it really ran.
func count(limit int64, body func(log *Log, i int64)) (i int64, trips int) {
	log := NewLog(1)
	var d Detector[int64]
	for ; i < limit; trips++ {
		log.Comparison(m0.Lt, sym.Int(i), sym.Int(limit))
		body(log, i)
		if i += 3; !d.Tick(log, 0, func() int64 { return i }) {
			continue
		}
		a, b, c := sym.Int(d.Shots[0]), sym.Int(d.Shots[1]), sym.Int(d.Shots[2])
		d.Skip(log, func(l Leap) bool { return l.InStep(a, b, c) }, func(l Leap) { i = l.After(b, c).N })
	}
	return i, trips
}

func TestSkippingIsExact(t *testing.T) {
	for _, limit := range []int64{1, 10, 11, 12, 1e12} {
		last, trips := count(limit, func(*Log, int64) {})
		if want := (limit + 2) / 3 * 3; last != want || trips > 10 {
			t.Errorf("to %d: ends at %d after %d trips, want %d", limit, last, trips, want)
		}
	}
}

func TestATripThatDiffersIsNotSkipped(t *testing.T) {
	met := false
	count(1e9, func(log *Log, i int64) {
		log.Comparison(m0.Eq, sym.Int(i), sym.Int(3e8))
		met = met || i == 3e8
	})
	if !met {
		t.Error("the trip with i == 3e8 was skipped")
	}
}

func TestAPinnedCounterKeepsEveryTrip(t *testing.T) {
	if _, trips := count(300, func(log *Log, i int64) { log.Pin(sym.Int(i)) }); trips != 100 {
		t.Errorf("%d of 100 trips were run", trips)
	}
}
