package libc

import "mpidl/extract/m0"

var (
	startsThread = names("pthread_create thrd_create")
	joinsThread  = names("pthread_join thrd_join")
	takesTurns   = names(`pthread_mutex_lock pthread_mutex_trylock pthread_spin_lock pthread_rwlock_wrlock mtx_lock sem_wait
		omp_set_lock omp_set_nest_lock`)
)

// markThreads leaves a note at a call that bears on the order of threads.
func (b *Caller) markThreads(c CallSite) {
	switch {
	case joinsThread[c.Callee] && len(c.Args) > 0:
		b.Emit(m0.Instr{Op: m0.Nop, X: c.Args[0].Expr, Reason: m0.JoinsThread})
	case takesTurns[c.Callee]:
		b.Emit(m0.Instr{Op: m0.Nop, Reason: m0.TakesTurns})
	}
}
