package machine

import (
	"math"
	"slices"

	"mpidl/analyze/internal/shortcut"
	"mpidl/analyze/internal/sym"
)

// A detector watches one loop for a period that can be skipped.
//
// Take three states x0, x1, x2, a period apart, that differ only in integers,
// with x2-x1 = x1-x0, and let both periods leave the same ranges in the log.
// Along that path a period is an affine map, so state k is x0 + k(x1-x0), and
// each logged integer moves by a constant too. The path is taken again for as
// long as all of them stay in their ranges, and those periods are skipped
// exactly. A skip logs its own last period, so an outer loop can be skipped in
// turn.
type detector struct {
	shots    []shot
	epoch    int
	trips    int64 // since the last shot
	period   int64
	stride   int64 // the period is to be a multiple of it
	failures int
	rest     int64 // trips to let pass before the next try
	fixed    bool  // only a period of one trip will do
	lastTick int64
}

// A shot is the moment at which a period starts or ends.
type shot struct {
	procs     []*process
	comms     []*communicator
	signature uint64
	mark      int
	messages  int64
	tick      int64
}

type progress uint8

const (
	unchanged progress = iota
	periodic           // the shots are complete
	skipped
	forever
)

func (d *detector) stop(m *Machine) {
	if len(d.shots) > 0 && d.epoch == m.log.epoch {
		if m.log.watchers--; m.log.watchers == 0 {
			m.log.drop()
			m.log.modulus = 0
		}
	}
	d.shots = nil
}

func (d *detector) fail(m *Machine) {
	d.failures++
	d.stride, d.rest = int64(d.failures+1), int64(1)<<min(d.failures, 40)-2
	if m.log.modulus > 1 && d.failures%2 == 1 {
		d.stride = m.log.modulus
	}
	if d.fixed {
		d.stride = 1
	}
	d.stop(m)
}

// tick counts a trip, takes a shot if one is due, and reports whether there are three.
func (d *detector) tick(m *Machine, signature uint64, take func() shot) progress {
	if d.rest > 0 {
		d.rest--
		return unchanged
	}
	d.trips++
	switch {
	case len(d.shots) == 0:
		m.log.watchers++
		d.epoch = m.log.epoch
	case d.epoch != m.log.epoch || len(d.shots) == 1 && d.trips > max(d.stride, 16)<<min(d.failures, 30):
		d.fail(m)
		return unchanged
	case len(d.shots) == 1 && d.trips%max(d.stride, 1) == 0 && signature == d.shots[0].signature:
		d.period = d.trips
	case len(d.shots) == 1 || d.trips < d.period:
		return unchanged
	}
	now := take()
	now.signature, now.mark = signature, len(m.log.entries)
	if d.shots, d.trips = append(d.shots, now), 0; len(d.shots) < 3 {
		return unchanged
	}
	return periodic
}

// skip moves on as many periods as the log allows. own returns the process of an
// index of the shots, for writing.
func (d *detector) skip(m *Machine, own func(i int) *exec) (periods int64, result progress) {
	first, second := m.log.entries[d.shots[0].mark:d.shots[1].mark], m.log.entries[d.shots[1].mark:d.shots[2].mark]
	periods, endless := repeats(first, second)
	if periods < 1 || !endless && m.Without.Has(shortcut.Periods) || !d.affine(m, periods, endless) {
		d.fail(m)
		return 0, unchanged
	}
	if endless {
		return 0, forever
	}
	before := &m.portraits[0]
	for i, p := range d.shots[2].procs {
		if p == d.shots[1].procs[i] {
			continue
		}
		m.portray(d.shots[1].procs[i], before)
		n := -1
		own(i).update(func(v sym.Value) sym.Value {
			if n++; moves(v) || v.Kind == sym.Counter {
				v.N += periods * (v.N - before.values[n].N)
			}
			if v.Kind == sym.Counter && v.N != before.values[n].N {
				v.Obj &^= mostUnrolled
			}
			return v
		})
	}
	if m.log.watchers > 1 {
		m.log.pin(sym.Int(periods))
		eachStep(first, second, func(b bound, n, step int64) { m.log.add(b, n+periods*step) })
	}
	d.stop(m)
	*d = detector{fixed: d.fixed}
	return periods, skipped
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

// affine reports whether the three shots differ only by equal steps in integers.
func (d *detector) affine(m *Machine, periods int64, endless bool) bool {
	if !slices.EqualFunc(d.shots[0].comms, d.shots[1].comms, sameCommunicator) ||
		!slices.EqualFunc(d.shots[1].comms, d.shots[2].comms, sameCommunicator) {
		return false
	}
	x := &m.portraits
	for i, p := range d.shots[0].procs {
		if p == d.shots[1].procs[i] && p == d.shots[2].procs[i] {
			continue
		}
		for k := range x {
			if m.portray(d.shots[k].procs[i], &x[k]); !slices.Equal(x[k].frame, x[0].frame) {
				return false
			}
		}
		for n, a := range x[0].values {
			if !inStep(a, x[1].values[n], x[2].values[n], periods, endless) {
				return false
			}
		}
	}
	return true
}

func inStep(a, b, c sym.Value, periods int64, endless bool) bool {
	if a.Kind == sym.Counter {
		a.Obj, b.Obj, c.Obj = 0, 0, 0
	} else if !moves(a) {
		return a == b && b == c
	}
	step, ok := sym.CheckedSub(b.N, a.N)
	next, alsoOK := sym.CheckedSub(c.N, b.N)
	distance, fits := sym.CheckedMul(step, periods)
	_, alsoFits := sym.CheckedAdd(c.N, distance)
	a.N, b.N = c.N, c.N
	return a == b && b == c && ok && alsoOK && step == next && (endless || fits && alsoFits)
}

// accelerateAlone counts a trip of a loop that involves no other rank.
func (x *exec) accelerateAlone(d *detector, p *process) progress {
	own := x.on(p)
	if d.tick(x.Machine, 0, func() shot {
		own.forgetDead()
		return shot{procs: []*process{x.copyOf(p)}}
	}) != periodic {
		return unchanged
	}
	_, result := d.skip(x.Machine, func(int) *exec { return own })
	return result
}
