package report

import (
	"encoding/json"
	"io"
	"slices"

	"mpidl/analyze"
	"mpidl/extract/m0"
)

// mostListedRanks bounds a "ranks" list. A greater set is given whole as runs.
const mostListedRanks = 4096

type jsonReport struct {
	Version   int             `json:"version"`
	Verdict   string          `json:"verdict"`
	FreeFrom  int             `json:"free_from,omitempty"`
	RunsFrom  int             `json:"runs_from,omitempty"`
	NoMPI     bool            `json:"no_mpi,omitempty"`
	Trusted   []string        `json:"assumed_local"`
	Libraries []string        `json:"libraries,omitempty"`
	Sizes     []jsonSize      `json:"sizes"`
	Findings  []jsonFinding   `json:"findings"`
	Silenced  []jsonFinding   `json:"silenced"`
	Checks    []jsonCheck     `json:"checks"`
	Agreed    []jsonCondition `json:"agreed,omitempty"`
	Modular   *jsonModular    `json:"modular,omitempty"`
}

type jsonSize struct {
	NP           int    `json:"np"`
	Verdict      string `json:"verdict"`
	Communicates bool   `json:"communicates"`
	Refuses      bool   `json:"refuses,omitempty"`
}

type jsonFinding struct {
	Rule      analyze.Rule   `json:"rule"`
	Severity  string         `json:"severity"`
	Verdict   string         `json:"verdict,omitempty"`
	NP        []int          `json:"np"`
	Message   string         `json:"message"`
	Locations []jsonLocation `json:"locations"`
	Causes    []jsonLocation `json:"causes,omitempty"`
	Notes     []string       `json:"notes"`
	Witness   *jsonWitness   `json:"witness,omitempty"`
	Comment   *jsonComment   `json:"comment,omitempty"`
}

type jsonPos struct {
	File   string `json:"file"`
	Line   int    `json:"line"`
	Column int    `json:"column"`
}

type jsonRanks struct {
	Ranks []int     `json:"ranks"`
	Count int       `json:"rank_count,omitempty"`
	Runs  []jsonRun `json:"rank_runs,omitempty"`
}

type jsonRun struct {
	First int `json:"first"`
	Last  int `json:"last"`
	Step  int `json:"step"`
}

type jsonLocation struct {
	jsonPos
	jsonRanks
	Message string `json:"message"`
}

type jsonWitness struct {
	NP          int        `json:"np"`
	Earlier     int64      `json:"earlier"`
	Steps       []jsonStep `json:"steps"`
	Stops       []jsonStop `json:"stops"`
	Cycle       []int      `json:"cycle"`
	CycleLength int        `json:"cycle_length,omitempty"`
}

type jsonStep struct {
	Label string   `json:"label"`
	From  *jsonEnd `json:"from,omitempty"`
	To    *jsonEnd `json:"to,omitempty"`
}

type jsonEnd struct {
	Rank int `json:"rank"`
	jsonPos
}

type jsonStop struct {
	jsonLocation
	Call     string     `json:"call"`
	WaitsFor jsonRanks  `json:"waits_for"`
	InCycle  bool       `json:"in_cycle"`
	Calls    []jsonCall `json:"calls,omitempty"`
}

type jsonCall struct {
	jsonPos
	Function string `json:"function"`
}

type jsonCondition struct {
	jsonPos
	Condition string `json:"condition"`
}

type jsonComment struct {
	jsonPos
	Reason string `json:"reason"`
}

type jsonCheck struct {
	Kind string `json:"kind"`
	jsonPos
	Condition string `json:"condition,omitempty"`
	NP        []int  `json:"np"`
}

func writeJSON(w io.Writer, d *Document) error {
	return encodeJSON(w, jsonReport{
		Version:   1,
		Verdict:   d.Analysis.Verdict.String(),
		FreeFrom:  d.Analysis.FreeFrom,
		RunsFrom:  d.Analysis.RunsFrom,
		NoMPI:     d.Analysis.NoMPI,
		Trusted:   orEmpty(d.Analysis.Trusted),
		Libraries: d.Analysis.Libraries,
		Sizes: convert(d.Analysis.Sizes, func(s analyze.Size) jsonSize {
			return jsonSize{s.NP, s.Verdict.String(), s.Communicates, s.Refuses}
		}),
		Findings: convert(d.standing(), newJSONFinding),
		Silenced: convert(d.silenced(), newJSONFinding),
		Checks: convert(d.inserts(), func(in insert) jsonCheck {
			return jsonCheck{in.Kind, newJSONPos(in.Pos), in.Condition, orEmpty(in.sizes())}
		}),
		Agreed:  convert(d.Analysis.Agreed, func(l analyze.Location) jsonCondition { return jsonCondition{newJSONPos(l.Pos), l.Message} }),
		Modular: newJSONModular(d.Analysis.Modular),
	})
}

func newJSONFinding(f finding) jsonFinding {
	out := jsonFinding{
		Rule:      f.Rule,
		Severity:  f.Severity.String(),
		NP:        orEmpty(f.NP),
		Message:   f.Message,
		Locations: convert(f.Locations, newJSONLocation),
		Causes:    convert(f.Causes, newJSONLocation),
		Notes:     orEmpty(slices.Concat(f.Theory, f.Notes)),
	}
	if f.Verdict != analyze.Free {
		out.Verdict = f.Verdict.String()
	}
	if w := f.Witness; w != nil {
		out.Witness = &jsonWitness{
			NP:          w.NP,
			Earlier:     w.Earlier,
			Steps:       convert(w.Steps, newJSONStep),
			Stops:       convert(w.Stops, newJSONStop),
			Cycle:       orEmpty(w.Cycle[:min(len(w.Cycle), mostListedRanks)]),
			CycleLength: len(w.Cycle),
		}
	}
	if ig := f.silencedBy; ig != nil {
		out.Comment = &jsonComment{newJSONPos(ig.at.pos(ig.column)), ig.reason}
	}
	return out
}

func newJSONPos(pos m0.Pos) jsonPos { return jsonPos{pos.File, pos.Line, pos.Column} }

func newJSONLocation(l analyze.Location) jsonLocation {
	return jsonLocation{newJSONPos(l.Pos), newJSONRanks(l.Ranks), l.Message}
}

func newJSONStep(m analyze.Message) jsonStep {
	if m.From < 0 {
		return jsonStep{Label: m.Label}
	}
	return jsonStep{m.Label, &jsonEnd{m.From, newJSONPos(m.SendAt)}, &jsonEnd{m.To, newJSONPos(m.RecvAt)}}
}

func newJSONStop(s analyze.Stop) jsonStop {
	location := newJSONLocation(analyze.Location{Pos: s.Pos, Ranks: s.Ranks, Message: s.Message})
	calls := convert(s.Calls, func(c analyze.Call) jsonCall { return jsonCall{newJSONPos(c.Pos), c.Function} })
	return jsonStop{location, s.Call, newJSONRanks(s.WaitsFor), s.InCycle, calls}
}

func newJSONRanks(ranks analyze.Ranks) jsonRanks {
	out := jsonRanks{Ranks: []int{}}
	for rank := range ranks.All() {
		if len(out.Ranks) == mostListedRanks {
			out.Count = ranks.Len()
			out.Runs = convert(ranks, func(r analyze.RankRun) jsonRun { return jsonRun(r) })
			break
		}
		out.Ranks = append(out.Ranks, rank)
	}
	return out
}

// convert maps a list to one that is never nil, so that JSON shows it as [].
func convert[From, To any](list []From, f func(From) To) []To {
	out := make([]To, len(list))
	for i, item := range list {
		out[i] = f(item)
	}
	return out
}

func orEmpty[T any](list []T) []T { return append([]T{}, list...) }

func encodeJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}
