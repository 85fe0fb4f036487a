package oracle

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"mpidl/analyze"
	"mpidl/extract"
	"mpidl/frontend"
)

// budget bounds the executor's work on one program, in steps.
const budget = 1_000_000

// A violation is a broken promise of the tool.
type violation struct{ property, detail string }

// A trial is one program, as the executor and the analysis see it.
type trial struct {
	program  *program
	source   string
	finalize int // its line
	outcomes []outcome
	report   *analyze.Report
	general  *analyze.Report // with no size named; may be nil

	stopsCompared, plansRun, everySizeRun, agreementRun bool
}

// A bench analyses programs in a folder.
type bench struct {
	dir    string
	parser *frontend.Parser
	mode   analyze.HandshakeMode

	everySize bool // also judge what is said of the default sizes and those between
}

func newTrial(p *program) (*trial, error) {
	t := &trial{program: p}
	t.source, t.finalize = p.source()
	var err error
	t.outcomes, err = (&run{program: p, budget: budget}).outcomes(nil)
	return t, err
}

func (b bench) judge(t *trial) (v *violation) {
	if v := b.analyse(t); v != nil {
		return v
	}
	if v := t.checkVerdict(); v != nil {
		return v
	}
	if v := t.checkStops(); v != nil {
		return v
	}
	if v := t.checkEverySize(); v != nil {
		return v
	}
	return t.checkPlans()
}

func (b bench) analyse(t *trial) (v *violation) {
	defer func() {
		if thrown := recover(); thrown != nil {
			v = &violation{"no panic", fmt.Sprint(thrown)}
		}
	}()
	path := filepath.Join(b.dir, "p.c")
	if err := os.WriteFile(path, []byte(t.source), 0o600); err != nil {
		return &violation{"the file is written", err.Error()}
	}
	unit, err := b.parser.Parse(path, frontend.Options{})
	if err != nil {
		return &violation{"valid C is read", err.Error()}
	}
	model, err := extract.Program([]*frontend.Unit{unit}, extract.Options{})
	if err != nil {
		return &violation{"valid C is extracted", err.Error()}
	}
	opts := analyze.Options{
		Sizes: []int{t.program.np}, ZeroBuffering: !t.program.buffered, InfiniteBuffering: t.program.buffered, Handshake: b.mode,
		MaxSteps: analyze.DefaultMaxSteps / 10, MaxStates: analyze.DefaultMaxStates / 10,
	}
	t.report = analyze.Run(model, opts)
	if b.everySize && t.report.Verdict <= analyze.Guarded {
		opts.Sizes = nil
		t.general = analyze.Run(model, opts)
	}
	return nil
}

// apart explores the inputs in which ranks get different command lines. It
// returns nothing if there are none, or if one of them makes the program invalid.
func (t *trial) apart() []outcome {
	if !slices.ContainsFunc(t.program.inputs, func(in *input) bool { return !in.perRank }) {
		return nil
	}
	all, _ := (&run{program: t.program, budget: budget, apart: true}).outcomes(nil)
	return all
}

// further explores greater values of each input in turn. A tag that grows with
// the trips of a loop takes that long to run into the constant ones.
func (t *trial) further() (all []outcome) {
	for _, in := range t.program.inputs {
		usual := in.domain
		in.domain = []int64{0, 1, dataTag + 2}
		more, _ := (&run{program: t.program, budget: 10 * budget}).outcomes(nil)
		all, in.domain = append(all, more...), usual
	}
	return all
}

func (t *trial) checkVerdict() *violation {
	deadlocks := func(o outcome) bool { return o.deadlocks }
	switch verdict := t.report.Verdict; verdict {
	case analyze.Free:
		all := slices.Concat(t.outcomes, t.apart())
		if i := slices.IndexFunc(all, deadlocks); i >= 0 {
			return &violation{"free: no input deadlocks", fmt.Sprint("it does on ", all[i].input)}
		}
	case analyze.Guarded:
		if !slices.ContainsFunc(t.outcomes, func(o outcome) bool { return !o.deadlocks }) {
			return &violation{"guarded: some input does not deadlock", "all do"}
		}
	case analyze.Possible, analyze.Deadlock:
		if !slices.ContainsFunc(t.outcomes, deadlocks) && !slices.ContainsFunc(t.further(), deadlocks) {
			return &violation{verdict.String() + ": some input deadlocks", "none does"}
		}
		i := slices.IndexFunc(t.outcomes, func(o outcome) bool { return o.correct() })
		if verdict == analyze.Deadlock && i >= 0 {
			return &violation{"deadlock: every input deadlocks or aborts", fmt.Sprint("all is well on ", t.outcomes[i].input)}
		}
	}
	return nil
}

// checkEverySize runs the program at each size that a proof for all sizes covers.
func (t *trial) checkEverySize() *violation {
	if t.general == nil || t.general.FreeFrom == 0 {
		return nil
	}
	resized := *t.program
	for resized.np = t.general.FreeFrom; resized.np <= maxRanks; resized.np++ {
		all, err := (&run{program: &resized, budget: budget / 4, apart: resized.np < 4}).outcomes(nil)
		t.everySizeRun = t.everySizeRun || err == nil
		if i := slices.IndexFunc(all, func(o outcome) bool { return o.deadlocks }); i >= 0 {
			return &violation{"free for every size: none deadlocks", fmt.Sprintf("size %d does, on %v", resized.np, all[i].input)}
		}
	}
	return nil
}

// checkStops compares the witnesses of a program that can run only one way.
func (t *trial) checkStops() *violation {
	o := t.outcomes[0]
	if t.report.Verdict != analyze.Deadlock || len(o.input) > 0 || o.chooses || o.aborts {
		return nil
	}
	for _, f := range t.report.Findings {
		if f.Verdict != analyze.Deadlock {
			continue
		}
		if f.Witness == nil {
			return &violation{"a deadlock has a witness", f.Message}
		}
		t.stopsCompared = true
		got, want := make([]int, t.program.np), make([]int, t.program.np)
		for _, stop := range f.Witness.Stops {
			for rank := range stop.Ranks.All() {
				got[rank] = stop.Pos.Line
			}
		}
		for rank, s := range o.stops {
			want[rank] = t.finalize
			if s != nil {
				want[rank] = s.line
			}
		}
		if !slices.Equal(got, want) {
			return &violation{"ranks stop where the witness says", fmt.Sprintf("they stop at lines %v, not %v", want, got)}
		}
	}
	return nil
}

// checkPlans runs the program with its handshakes. They may stop no correct run.
// And they say whether partners agree, so if the verdict is guarded and no block
// goes without one, they must stop each run that deadlocks.
func (t *trial) checkPlans() *violation {
	var handshakes []handshake
	for _, check := range t.report.Checks {
		for _, plan := range check.Plans {
			h := t.handshake(check, plan)
			if h.condition == nil {
				return &violation{"a check stands at a condition", fmt.Sprintf("%+v", check.Site)}
			}
			handshakes = append(handshakes, h)
		}
	}
	covered := t.report.Verdict == analyze.Guarded &&
		!slices.ContainsFunc(t.report.Findings, func(f analyze.Finding) bool { return f.Rule == analyze.RuleUnchecked })
	if len(handshakes) == 0 && !covered {
		return nil
	}
	for i, plain := range slices.Concat(t.outcomes, t.apart()) {
		apart := i >= len(t.outcomes) // guarded assumes that ranks get the same command line
		if !plain.correct() && (!covered || !plain.deadlocks || apart) {
			continue
		}
		x := run{program: t.program, handshakes: handshakes, apart: apart, budget: budget}
		checked, err := x.outcomes(plain.input)
		t.plansRun = t.plansRun || err == nil
		for _, o := range checked {
			t.agreementRun = t.agreementRun || plain.deadlocks
			if plain.deadlocks && o.deadlocks && !o.stopped {
				return &violation{"guarded: no input on which partners agree deadlocks", fmt.Sprint("it does on ", o.input)}
			}
			if plain.correct() && !o.correct() {
				return &violation{"checks do no harm", fmt.Sprintf("on %v: stopped %v, hangs %v", o.input, o.stopped, o.deadlocks)}
			}
		}
	}
	return nil
}

// handshake finds a check's condition in the tree, by its line and text.
func (t *trial) handshake(check analyze.Check, plan analyze.Plan) handshake {
	site := check.Site
	h := handshake{site: site.ID, once: plan.Once}
	for _, l := range plan.Links {
		h.links = append(h.links, link{l.Rank, l.Partner, l.PartnerSite, l.Opposite, l.Period, l.PartnerPeriod})
	}
	find := func(start, end int) (found *expr) {
		text := strings.TrimSpace(t.source[start:end])
		h.owner.exprs(func(e *expr) {
			if found == nil && (text == e.String() || text == e.operand()) {
				found = e
			}
		})
		return found
	}
	line := 1 + strings.Count(t.source[:site.Cond.Start], "\n")
	for _, at := range t.program.slots() {
		if at.stmt().line == line {
			h.owner = at.stmt()
		}
	}
	h.condition = find(site.Cond.Start, site.Cond.End)
	if n := site.Count; check.Kind == analyze.Trips {
		h.low, h.high = find(n.Low.Start, n.Low.End), find(n.High.Start, n.High.End)
		h.step, h.inclusive = n.Step, n.Inclusive
	}
	return h
}

// flags are those with which the command gives the trial's verdict.
func (b bench) flags(p *program) []string {
	flags := []string{fmt.Sprintf("--np=%d", p.np), "--buffering=zero"}
	if p.buffered {
		flags[1] = "--buffering=infinite"
	}
	if b.mode == analyze.HandshakeAll {
		flags = append(flags, "--handshake=all")
	}
	return flags
}
