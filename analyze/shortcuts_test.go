package analyze_test

import (
	"testing"

	"mpidl/analyze"
	"mpidl/analyze/internal/shortcut"
)

// TestShortcutsChangeNoVerdict holds the engine with each shortcut against the
// engine without it. Either may leave a program undecided, or say less of it.
func TestShortcutsChangeNoVerdict(t *testing.T) {
	const quickSeeds = 500
	w, all := newWorkshop(t), seedRange(quickSeeds)
	for _, seed := range all {
		s := w.subject(seed)
		w.guard(s, func() {
			w.compareAtOneSize(s)
			if s.Generic {
				w.compareAtEverySize(s)
			}
		})
	}
	var shares []share
	for off, name := range shortcut.Names {
		if off != shortcut.Reuse && off != shortcut.Sinks { // they have tests of their own
			shares = append(shares, share{name, 0.2})
		}
	}
	w.checkShares(len(all), shares)
}

// compare holds two verdicts against each other, and counts them if both are decided.
func (w *workshop) compare(s *subject, name string, np int, with, without analyze.Verdict) {
	if with == analyze.Unknown || without == analyze.Unknown {
		return
	}
	// Guarded and possible may both be true, of different ideas of who is whose partner.
	better, worse := min(with, without), max(with, without)
	if w.counts[name]++; better == analyze.Free && worse >= analyze.Possible || better == analyze.Guarded && worse == analyze.Deadlock {
		w.fail(s, "%v at size %d, but %v without %s", with, np, without, name)
	}
}

func (w *workshop) compareAtOneSize(s *subject) {
	with, effort := analyze.Effort(s.model, s.options(), s.Size)
	if with == analyze.Unknown {
		return
	}
	try := func(off shortcut.Set, name string) {
		if without, other := analyze.Effort(s.model, s.options().Without(off), s.Size); without != with || other != effort {
			w.compare(s, name, s.Size, with, without)
		}
	}
	for off := shortcut.Set(1); off < shortcut.All; off <<= 1 {
		if off != shortcut.EverySize && off != shortcut.Reuse {
			try(off, shortcut.Names[off])
		}
	}
	try(shortcut.All, "any shortcut")
}

func (w *workshop) compareAtEverySize(s *subject) {
	from := analyze.Run(s.model, s.options()).FreeFrom
	for _, np := range []int{from, 6, 7, 10, 12, 21} {
		if 0 < from && from <= np {
			without, _ := analyze.Effort(s.model, s.options(), np)
			w.compare(s, shortcut.Names[shortcut.EverySize], np, analyze.Free, without)
		}
	}
}
