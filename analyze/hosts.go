package analyze

import (
	"slices"

	"mpidl/analyze/internal/machine"
	"mpidl/analyze/internal/search"
	"mpidl/extract/m0"
)

// tryHosts looks for a deadlock in a program that goes by the names of its hosts, with
// the ranks placed in the usual ways on hosts that have plain names. That proves nothing,
// since other names may hash or sort in other ways.
func (d *decider) tryHosts() {
	readsName := func(in m0.Instr) bool { return in.Op == m0.Forget && in.Y.Name == m0.HostName }
	if !slices.ContainsFunc(d.prog.Funcs, func(f *m0.Func) bool { return slices.ContainsFunc(f.Code, readsName) }) {
		return
	}
	config := d.agreeing()
	config.MaxSteps /= advisePart
	for _, config.Hosts = range machine.UsualPlacements(d.NP) {
		if r, _ := d.search(config, search.Refute); r.Real() && r.Doubt == nil {
			d.found(Possible, r.Deadlock)
			return
		}
	}
}
