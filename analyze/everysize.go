package analyze

import (
	"slices"

	"mpidl/analyze/internal/everysize"
	"mpidl/analyze/internal/shortcut"
)

// The limits on the single sizes that are decided beyond the default ones.
const (
	mostExtraSizes = 6
	greatestFiller = 16      // that is decided only because a proof leaves it out
	greatestFault  = 1 << 20 // that is decided because it seems to deadlock
)

// leastSize is where "every size" starts.
const leastSize = 2

// extendToEverySize returns the size from which the program is proved free, and
// that from which it also refuses none; either may be 0. To the results, which are
// ascending, it adds those of further sizes at which a fault first shows.
func extendToEverySize(s subject, opts Options, results []*sizeResult) (all []*sizeResult, freeFrom, runsFrom int) {
	if opts.without.Has(shortcut.EverySize) {
		return results, 0, 0
	}
	e := extension{subject: s, opts: opts, results: results, verdicts: map[int]Verdict{}}
	for _, r := range results {
		if r.Verdict == Unknown || r.Verdict == Possible {
			return results, 0, 0 // it turns on run-time data, or on something that is not modelled
		}
		e.note(r)
	}
	from := leastSize
	for e.decided(from) && e.verdicts[from] != Guarded {
		from++
	}
	proof := everysize.Prove(s.sliced, everysize.Options{From: from, To: everysize.MaxSize, InfiniteBuffering: opts.InfiniteBuffering})
	e.gaps, e.lastRefusal = proof.Gaps, max(e.lastRefusal, proof.LastRefusal)
	for _, r := range results {
		if r.Verdict == Guarded && r.NP >= from && e.proved(r.NP) && opts.Handshake != HandshakeAll {
			*r = sizeResult{Size: r.Size} // partners are proved to agree, so nothing need be checked
			r.Verdict, e.verdicts[r.NP] = Free, Free
		}
	}
	for _, gap := range e.gaps {
		if (gap.Suspect || !e.runs()) && gap.First <= greatestFault {
			e.decide(gap.First)
		}
	}
	open := e.greatestOpen()
	return e.results, after(open), after(max(open, e.lastRefusal))
}

// after returns the next size, or 0 if that is so great that `rank + size` overflows.
func after(np int) int {
	if np >= everysize.MaxSize/2 {
		return 0
	}
	return np + 1
}

// An extension decides single sizes where the proof for every size has a gap.
type extension struct {
	subject
	opts     Options
	gaps     []everysize.Gap
	results  []*sizeResult
	verdicts map[int]Verdict // of the results, and of the sizes that are not reported
	extra    int

	lastRefusal int
}

func (e *extension) note(r *sizeResult) {
	if e.verdicts[r.NP] = r.Verdict; r.NP >= leastSize && refuses(e.sliced, r.Size) {
		e.lastRefusal = max(e.lastRefusal, r.NP)
	}
}

// runs reports whether some size that is reported is not refused.
func (e *extension) runs() bool {
	return slices.ContainsFunc(e.results, func(r *sizeResult) bool { return r.NP >= leastSize && !refuses(e.sliced, r.Size) })
}

func (e *extension) decided(np int) bool {
	_, ok := e.verdicts[np]
	return ok
}

func (e *extension) proved(np int) bool {
	return !slices.ContainsFunc(e.gaps, func(gap everysize.Gap) bool { return gap.First <= np && np <= gap.Last })
}

// greatestOpen returns the greatest size that is not known to be free, by the
// proof or by itself.
func (e *extension) greatestOpen() int {
	open := leastSize - 1
	lastFirst := func(a, b everysize.Gap) int { return b.Last - a.Last }
	for _, gap := range slices.SortedFunc(slices.Values(e.gaps), lastFirst) {
		for np := gap.Last; np >= gap.First && np > open; np-- {
			if np <= greatestFiller {
				e.decide(np)
			}
			if !e.decided(np) {
				open = np
			}
		}
	}
	for np, verdict := range e.verdicts {
		if verdict != Free {
			open = max(open, np)
		}
	}
	return open
}

// decide decides one more size, and reports it if it blocks in a way that no
// smaller size does, or is the first at which the program runs.
func (e *extension) decide(np int) {
	if e.decided(np) || e.extra == mostExtraSizes {
		return
	}
	e.extra++
	r := decide(e.subject, e.opts, np)
	e.note(r)
	i, _ := slices.BinarySearchFunc(e.results, np, func(r *sizeResult, np int) int { return r.NP - np })
	if r.Verdict >= Possible && !slices.ContainsFunc(e.results[:i], r.repeats) || !e.runs() && !refuses(e.sliced, r.Size) {
		e.results = slices.Insert(e.results, i, r)
	}
}

// repeats reports whether r has a finding at the same place as other.
func (r *sizeResult) repeats(other *sizeResult) bool {
	return slices.ContainsFunc(r.findings, func(f Finding) bool {
		return slices.ContainsFunc(other.findings, func(old Finding) bool {
			return old.Locations[0].Pos == f.Locations[0].Pos
		})
	})
}
