// Package blame reads the journals of a deadlock for its causes: where one rank has gone
// past the call that another waits for, and where a value has come from.
//
// What it finds has happened, but that it is the fault is a guess. No verdict rests on it.
package blame

import (
	"mpidl/analyze/internal/witness"
	"mpidl/extract/m0"
)

// A meeting is an event of each of two ranks, at the same place of the program.
type meeting struct{ a, b int }

// align walks two journals in step. Where they part, each goes on alone until the
// arms of the condition join, or the call returns.
func align(a, b witness.Journal) (meetings []meeting) {
	for i, k := 0, 0; i < len(a) && k < len(b); {
		switch last := len(meetings) - 1; {
		case a[i].At() == b[k].At() && a[i].Depth == b[k].Depth:
			meetings, i, k = append(meetings, meeting{i, k}), i+1, k+1
		case last >= 0 && meetings[last] == (meeting{i - 1, k - 1}) && (end(a, i-1) > i || end(b, k-1) > k):
			i, k = end(a, i-1), end(b, k-1)
		default:
			depth := min(a[i].Depth, b[k].Depth)
			i, k = outOf(a, i, depth), outOf(b, k, depth)
		}
	}
	return meetings
}

// end returns the first event that does not depend on the branch or call at i.
func end(j witness.Journal, i int) int {
	in, depth := j[i].At(), j[i].Depth
	for i++; i < len(j) && (j[i].Depth > depth || j[i].Depth == depth && in.Op == m0.Branch && j[i].PC != in.Join); {
		i++
	}
	return i
}

// outOf returns the first event from i on that is less deep than depth.
func outOf(j witness.Journal, i, depth int) int {
	for i < len(j) && j[i].Depth >= depth {
		i++
	}
	return i
}

// Returned returns the calls that an event was in and that have ended since, innermost first.
func Returned(j witness.Journal, event int) (calls []int) {
	for i, depth := event, j[event].Depth; i >= 0; i-- {
		if j[i].Depth < depth && end(j, i) < len(j) {
			calls = append(calls, i)
		}
		depth = min(depth, j[i].Depth)
	}
	return calls
}

// parts reports whether the ranks go different ways after a meeting.
func (m meeting) parts(a, b witness.Journal) bool {
	return m.a+1 < len(a) && m.b+1 < len(b) && a[m.a+1].At() != b[m.b+1].At()
}

// Truth returns the way that a rank has gone at the Branch of an event.
func Truth(j witness.Journal, i int) bool { return i+1 < len(j) && j[i+1].PC == j[i].At().Then }

// Loop returns the last test of a loop that a rank is still in, or a negative number. That is
// the loop of the given test if it is one of them, and else the innermost.
func Loop(j witness.Journal, test *m0.Instr) int {
	found, met := m0.None, map[*m0.Instr]bool{}
	for i := len(j) - 1; i >= 0; i-- {
		in := j[i].At()
		if !isLoop(in) || met[in] {
			continue
		}
		if met[in] = true; Truth(j, i) && end(j, i) == len(j) && (found < 0 || in == test) {
			found = i
		}
	}
	return found
}

func isLoop(in *m0.Instr) bool {
	return in.Op == m0.Branch && in.Site != nil && in.Site.Kind == m0.LoopSite
}
