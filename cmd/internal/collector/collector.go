// Package collector tunes Go's garbage collector for a short-lived process.
package collector

import (
	"os"
	"runtime"
	"runtime/debug"
)

const (
	// The first collection starts at 4 MB times GOGC/100, here 64 MB. A typical
	// file is done before that.
	firstPercent = 1600
	// From then on the heap may outgrow what is live by this much.
	laterPercent = 75
)

// StartLate puts off the first collection. After it, the heap is kept closer
// to what is live than Go's default would. A user's GOGC is left in force.
func StartLate() {
	if os.Getenv("GOGC") != "" {
		return
	}
	debug.SetGCPercent(firstPercent)
	// Nothing refers to this object, so the first collection frees it. It holds
	// a pointer to stay out of the blocks that tiny objects share.
	runtime.AddCleanup(new(*byte), func(percent int) { debug.SetGCPercent(percent) }, laterPercent)
}
