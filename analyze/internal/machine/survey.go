package machine

import "mpidl/extract/m0"

// A survey is what can be read off the program without running it.
type survey struct {
	Wildcards      bool // it names MPI_ANY_SOURCE
	nullPeers      bool // it names MPI_PROC_NULL
	races          bool // it has a wildcard, a poll or another call whose result depends on timing
	locks, cancels bool
	ReadsStatuses  bool // the status of some wait matters

	// Filled in when asked for.
	outlooks map[*m0.Func]outlook
}

func newSurvey(p *m0.Program) survey {
	s := survey{outlooks: map[*m0.Func]outlook{}}
	for _, f := range p.Funcs {
		for pc := range f.Code {
			call := f.Code[pc].Call
			s.ReadsStatuses = s.ReadsStatuses || call != nil && call.Args[m0.Requests] != nil && call.Args[m0.Status] != nil
			if call != nil {
				s.locks, s.cancels = s.locks || call.Kind == m0.Lock, s.cancels || call.Kind == m0.Cancel
				s.races = s.races || call.Flags&m0.Polled != 0 || call.Kind == m0.WaitAny || call.Kind == m0.WaitSome
			}
			f.Code[pc].Operands(func(operand **m0.Expr) {
				(*operand).Walk(func(e *m0.Expr) {
					s.Wildcards = s.Wildcards || e.Op == m0.Named && m0.Name(e.N) == m0.AnySource
					s.nullPeers = s.nullPeers || e.Op == m0.Named && m0.Name(e.N) == m0.ProcNull
				})
			})
		}
	}
	s.races = s.races || s.Wildcards || s.cancels
	return s
}
