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

	// A million lines of C are to fit in 4 GB, of which stacks and the collector's
	// own records take a part. So the heap is held below this ceiling for as long as
	// that leaves it leastPercent to grow. With less, collecting would be all the work.
	ceiling      = 3400 << 20
	leastPercent = 10
)

// StartLate puts off the first collection. After it, the heap is kept closer
// to what is live than Go's default would. A user's GOGC is left in force.
func StartLate() {
	if os.Getenv("GOGC") != "" {
		return
	}
	debug.SetGCPercent(firstPercent)
	afterCollection()
}

// afterCollection has the next collection set the pace for the one after it.
func afterCollection() {
	// Nothing refers to this object, so that collection frees it. It holds a
	// pointer to stay out of the blocks that tiny objects share.
	runtime.AddCleanup(new(*byte), func(struct{}) {
		live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		metrics.Read(live)
		debug.SetGCPercent(percent(live[0].Value.Uint64()))
		afterCollection()
	}, struct{}{})
}

// percent returns by how much the heap may outgrow so many live bytes.
func percent(live uint64) int {
	if room := int(100*ceiling/max(live, 1)) - 100; room >= leastPercent {
		return min(room, laterPercent)
	}
	return laterPercent
}
