// Package collector tunes Go's garbage collector for a short-lived process.
package collector

import (
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

const (
	// The first collection starts at 4 MB times GOGC/100, here 64 MB. A typical
	// file is done before that.
	firstPercent = 1600
	// From then on the heap may outgrow what is live by this much.
	laterPercent = 75

	// A million lines of C are to fit in 4 GB, so collections come sooner where that
	// keeps the process below ceiling. Once more than tooLarge is live it cannot, and
	// to try would make collecting all the work.
	ceiling  = 3700 << 20
	tooLarge = 3400 << 20
)

// StartLate puts off the first collection. After it, the heap is kept closer
// to what is live than Go's default would. A user's GOGC or GOMEMLIMIT is left
// in force.
func StartLate() {
	if os.Getenv("GOGC") != "" {
		return
	}
	debug.SetGCPercent(firstPercent)
	afterCollection(func() { debug.SetGCPercent(laterPercent) })
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(ceiling)
		afterCollection(liftCeilingIfTooLarge)
	}
}

func liftCeilingIfTooLarge() {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	if metrics.Read(live); live[0].Value.Uint64() <= tooLarge {
		afterCollection(liftCeilingIfTooLarge)
	} else if debug.SetMemoryLimit(-1) == ceiling { // which only asks; another limit is not ours to lift
		debug.SetMemoryLimit(math.MaxInt64)
	}
}

// afterCollection has f called after the next collection to start.
func afterCollection(f func()) {
	// Nothing refers to this object, so that collection frees it. It holds a
	// pointer to stay out of the blocks that tiny objects share.
	runtime.AddCleanup(new(*byte), func(f func()) { f() }, f)
}
