// Package period finds the periods of a loop that can be skipped exactly.
//
// Take three states x0, x1, x2, a period apart, that differ only in integers,
// with x2-x1 = x1-x0, and let both periods leave the same ranges in the Log.
// Along that path a period is an affine map, so state k is x0 + k(x1-x0), and
// each logged integer moves by a constant too. The path is taken again for as
// long as all of them stay in their ranges, and those periods are skipped. A skip
// logs its own last period, so an outer loop can be skipped in turn.
package period

import (
	"math"
	"slices"

	"mpidl/analyze/internal/sym"
)

// A Detector watches one loop. S is a snapshot of whatever runs it.
type Detector[S any] struct {
	Fixed bool // only a period of one trip will do
	Shots []S  // at the starts of the periods that are being compared

	marks     [3]int // the length of the log at each shot
	signature uint64 // of the first
	epoch     int
	trips     int64 // since the last shot
	period    int64
	stride    int64 // the period is to be a multiple of it
	failures  int
	rest      int64 // trips to let pass before the next try
}

// A Result says what has become of a try to skip.
type Result uint8

// The results.
const (
	Unchanged Result = iota
	Skipped
	Forever // the period repeats without end
)

// The waits double with each failure, so a loop without a period costs little.
const (
	firstLongestPeriod = 16
	mostDoublings      = 30
)

// Stop drops the shots taken so far.
func (d *Detector[S]) Stop(log *Log) {
	if len(d.Shots) > 0 && d.epoch == log.epoch {
		if log.watchers--; log.watchers == 0 {
			log.Drop()
			log.modulus = 0
		}
	}
	d.Shots = nil
}

// Fail is Stop for shots that have come to nothing.
func (d *Detector[S]) Fail(log *Log) {
	d.failures++
	d.stride, d.rest = int64(d.failures+1), int64(1)<<min(d.failures, mostDoublings)-2
	if log.modulus > 1 && d.failures%2 == 1 {
		d.stride = log.modulus
	}
	if d.Fixed {
		d.stride = 1
	}
	d.Stop(log)
}

// Tick counts a trip, takes a shot if one is due, and reports whether there are
// three. A period can end only where the signature is as at its start.
func (d *Detector[S]) Tick(log *Log, signature uint64, take func() S) bool {
	if d.rest > 0 {
		d.rest--
		return false
	}
	d.trips++
	switch taken := len(d.Shots); {
	case taken == 0:
		log.watchers++
		d.epoch, d.signature = log.epoch, signature
	case d.epoch != log.epoch || taken == 1 && d.trips > max(d.stride, firstLongestPeriod)<<min(d.failures, mostDoublings):
		d.Fail(log)
		return false
	case taken == 1 && d.trips%max(d.stride, 1) == 0 && signature == d.signature:
		d.period = d.trips
		log.entries = slices.Grow(log.entries, len(log.entries)-d.marks[0]) // the next period logs as much
	case taken == 1 || d.trips < d.period:
		return false
	}
	d.Shots, d.trips = append(d.Shots, take()), 0
	d.marks[len(d.Shots)-1] = len(log.entries)
	return len(d.Shots) == len(d.marks)
}

// IsLastDue reports whether the next shot is the third.
func (d *Detector[S]) IsLastDue() bool { return len(d.Shots) == len(d.marks)-1 }

// Skip moves on as many periods as the log allows, once there are three shots.
// inStep says whether they differ only by equal steps in integers, and advance
// makes the move.
func (d *Detector[S]) Skip(log *Log, inStep func(Leap) bool, advance func(Leap)) Result {
	first, second := log.entries[d.marks[0]:d.marks[1]], log.entries[d.marks[1]:d.marks[2]]
	var leap Leap
	if leap.Periods, leap.Endless = repeats(first, second); leap.Periods < 1 || !inStep(leap) {
		d.Fail(log)
		return Unchanged
	}
	if leap.Endless {
		return Forever
	}
	if advance(leap); log.watchers > 1 {
		log.Pin(sym.Int(leap.Periods))
		eachStep(first, second, func(b bound, n, step int64) { log.add(b, n+leap.Periods*step) })
	}
	d.Stop(log)
	*d = Detector[S]{Fixed: d.Fixed}
	return Skipped
}

// A Leap is how many more periods take the same path.
type Leap struct {
	Periods int64
	Endless bool
}

// InStep reports whether one variable's values at the three shots allow the leap.
func (l Leap) InStep(a, b, c sym.Value) bool {
	if a.Kind == sym.Counter {
		a.Obj, b.Obj, c.Obj = 0, 0, 0
	} else if !moves(a) {
		return a == b && b == c
	}
	step, ok := sym.CheckedSub(b.N, a.N)
	next, alsoOK := sym.CheckedSub(c.N, b.N)
	distance, fits := sym.CheckedMul(step, l.Periods)
	_, alsoFits := sym.CheckedAdd(c.N, distance)
	a.N, b.N = c.N, c.N
	return a == b && b == c && ok && alsoOK && step == next && (l.Endless || fits && alsoFits)
}

// After returns a variable's value after the leap, from those at the last two shots.
func (l Leap) After(before, now sym.Value) sym.Value {
	if moves(now) || now.Kind == sym.Counter {
		now.N += l.Periods * (now.N - before.N)
	}
	return now
}

// repeats returns how many more periods take the path of two that were logged.
// They are endless if only an overflow that C leaves undefined would end them.
func repeats(first, second []byte) (periods int64, endless bool) {
	periods, endless = math.MaxInt64, true
	if !eachStep(first, second, func(b bound, n, step int64) {
		room := uint64(b.span(n).Hi-n) / uint64(step)
		if step < 0 {
			room = uint64(n-b.span(n).Lo) / uint64(-step)
		}
		periods = int64(min(uint64(periods), room))
		endless = endless && (b&undefined != 0 || step > 0 && (b == positive || b == notNegative) || step < 0 && (b == negative || b == notPositive))
	}) {
		return 0, false
	}
	return periods, endless
}
