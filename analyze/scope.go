package analyze

import (
	"fmt"
	"slices"

	"mpidl/analyze/internal/everysize"
	"mpidl/extract/m0"
)

// refuses reports whether a size is free only because the program does not run
// at it: the job always aborts, or ends short of all its communication.
func refuses(p *m0.Program, s Size) bool {
	switch {
	case s.Verdict != Free:
		return false
	case s.Aborts:
		return true
	case s.NP == 1: // a rank that is alone has no partner even if it runs to the end
		return everysize.Prove(p, everysize.Options{From: 1, To: 1}).LastRefusal == 1
	}
	return !s.Communicates && p.Communicates()
}

// noteTrust names the functions on which a proof would rest, and warns of those
// that seem to use MPI: once for each file that declares some.
func (r *Report) noteTrust(p *m0.Program) {
	proves := slices.ContainsFunc(r.Sizes, func(s Size) bool { return s.Verdict <= Guarded })
	byFile := map[string]int{}
	for _, f := range p.Trusted {
		if r.Trusted = append(r.Trusted, f.Name); f.MPIType == "" || !proves {
			continue
		}
		if i, ok := byFile[f.Declared.File]; ok {
			r.Findings[i].Locations = append(r.Findings[i].Locations, Location{Pos: f.Call, Message: doubt(f)})
			continue
		}
		byFile[f.Declared.File] = len(r.Findings)
		r.Findings = append(r.Findings, Finding{
			Rule: RuleTrust, Severity: Warning, Message: doubt(f),
			Locations: []Location{{Pos: f.Call}, {Pos: f.Declared, Message: f.Name + " is declared here"}},
			Notes:     []string{"If it communicates, the verdict does not hold. Name its source files instead, or keep the watch with --watch all."},
		})
	}
	slices.Sort(r.Trusted)
	r.Libraries = slices.Sorted(slices.Values(p.Libraries))
}

func doubt(f m0.Trusted) string {
	where := "signature"
	if f.InHeader {
		where = "header"
	}
	return fmt.Sprintf("%s is trusted to make no MPI call, but its %s uses %s", f.Name, where, f.MPIType)
}
