// Package collector tunes Go's garbage collector for a short-lived process.
package collector

import (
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
	// keeps the process below ceiling. They leave room for an eighth of what is live all
	// the same, or collecting would become all the work.
	ceiling   = 3550 << 20
	leastRoom = 8
)

// StartLate puts off the first collection. After it, the heap is kept closer
// to what is live than Go's default would. A user's GOGC or GOMEMLIMIT is left
// in force.
func StartLate() { start(firstPercent, func() { debug.SetGCPercent(laterPercent) }) }

// roomyHeap is the size below which StartLater collects nothing.
const roomyHeap = 512 << 20

// StartLater is StartLate for a process that a build waits for, and so trades memory for time.
func StartLater() { start(100*roomyHeap/(4<<20), keepRoom) }

func keepRoom() {
	debug.SetGCPercent(int(max(laterPercent, 100*roomyHeap/max(liveBytes(), 4<<20)-100)))
	afterCollection(keepRoom)
}

func liveBytes() int64 {
	sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}

func start(percent int, afterFirst func()) {
	if os.Getenv("GOGC") != "" {
		return
	}
	debug.SetGCPercent(percent)
	afterCollection(afterFirst)
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(ceiling)
		afterCollection(func() { adjustLimit(ceiling) })
	}
}

// adjustLimit follows what is live, for as long as the limit is the one that it has set.
func adjustLimit(ours int64) {
	if debug.SetMemoryLimit(-1) != ours { // which only asks
		return
	}
	live := liveBytes()
	limit := max(ceiling, live+live/leastRoom)
	debug.SetMemoryLimit(limit)
	afterCollection(func() { adjustLimit(limit) })
}

// afterCollection has f called after the next collection to start.
func afterCollection(f func()) {
	// Nothing refers to this object, so that collection frees it. It holds a
	// pointer to stay out of the blocks that tiny objects share.
	runtime.AddCleanup(new(*byte), func(f func()) { f() }, f)
}
