package libc

import (
	"strings"

	"mpidl/extract/internal/ctype"
	"mpidl/extract/internal/ir"
	"mpidl/extract/m0"
)

// Sets of signals as masks, by the numbers that all systems share.
const (
	sigKill = 9
	// SIGINT, SIGQUIT, SIGILL, SIGTRAP, SIGABRT, SIGFPE, SIGSEGV and SIGTERM. MPI
	// libraries catch some of the other signals and carry on.
	fatalSignals = 1<<2 | 1<<3 | 1<<4 | 1<<5 | 1<<6 | 1<<8 | 1<<11 | 1<<15
)

// Those by Linux's numbers.
const (
	harmlessSignals = 1<<17 | 1<<18 | 1<<23 | 1<<28 // SIGCHLD, SIGCONT, SIGURG, SIGWINCH
	stoppingSignals = 1<<19 | 1<<20 | 1<<21 | 1<<22
)

// sendsValue has the functions that can make a signal carry a pointer.
var sendsValue = strings.Fields(`sigqueue pthread_sigqueue timer_create mq_notify aio_read aio_write aio_fsync lio_listio
	aio_read64 aio_write64 aio_fsync64 lio_listio64 getaddrinfo_a syscall`)

// signalModel knows the functions that may end the process, and may return.
func signalModel(name string) model {
	switch name {
	case "error", "error_at_line":
		return model{1, func(b *Caller, c CallSite) *m0.Expr {
			b.exitIf(c.Args[0].Expr, name)
			return ir.Zero(m0.I32)
		}}
	case "raise":
		return model{1, func(b *Caller, c CallSite) *m0.Expr { return b.send(m0.Int(m0.I32, 1), c.Args[0].Expr) }}
	case "pthread_kill": // whichever thread gets it, the process ends
		return model{2, func(b *Caller, c CallSite) *m0.Expr { return b.send(m0.Int(m0.I32, 1), c.Args[1].Expr) }}
	case "kill", "killpg", "sigqueue":
		return model{2, (*Caller).kill}
	case "getpid":
		return model{0, func(b *Caller, _ CallSite) *m0.Expr { return b.ownPid() }}
	case "signal", "__sysv_signal", "sysv_signal", "bsd_signal", "sigset", "sigaction", "sigignore", "sighold":
		return model{1, (*Caller).catch}
	case "sigprocmask", "pthread_sigmask", "sigblock", "sigsetmask":
		return model{0, (*Caller).catch}
	}
	return model{}
}

// exitIf ends the process as a function of that name does.
func (b *Caller) exitIf(cond *m0.Expr, name string) {
	goesOn := b.NewLabel()
	b.Unless(cond, goesOn, nil)
	b.exit(name)
	b.Place(goesOn)
}

func (b *Caller) ownPid() *m0.Expr {
	addr, isNew := b.Variable("<pid>", m0.Variable{Name: "<pid>", Size: m0.I32.Size()})
	if isNew {
		b.Later(func() { b.Start.Store(addr, ir.Between(ir.Data(m0.I32), 1, ir.LargestInt())) })
	}
	return ir.Load(m0.I32, addr)
}

// signalBit returns the mask of one signal.
func signalBit(number *m0.Expr) *m0.Expr {
	const last = 62 // which stands for the real-time signals above it too
	n := ir.Convert(ir.Convert(number, m0.U32), m0.I64)
	return ir.Binary(m0.Shl, m0.Int(m0.I64, 1), ir.Choice(ir.Binary(m0.Lt, n, m0.Int(m0.I64, last)), n, m0.Int(m0.I64, last)))
}

// catch notes the signals that may no longer do what they do by default.
func (b *Caller) catch(c CallSite) *m0.Expr {
	caught, more := b.State("caught signals"), m0.Int(m0.I64, -1)
	if len(c.Args) >= 2 && c.Callee != "sigprocmask" && c.Callee != "pthread_sigmask" {
		more = signalBit(c.Args[0].Expr)
	}
	b.Store(caught, ir.Binary(m0.Or, ir.Load(m0.I64, caught), more))
	if ctype.Scalar(c.Result) == m0.Ptr {
		return b.UnknownFunction(c, ir.Data)
	}
	return b.fromWorld(c, span{-1, 0})
}

func (b *Caller) kill(c CallSite) *m0.Expr {
	if len(c.Args) > 2 { // the union of sigqueue
		b.Store(b.Kept(), ir.PointersIn(c.Args[2].Expr))
	}
	pid := b.Keep(ir.Convert(c.Args[0].Expr, m0.I32))
	own := ir.Choice(pid, ir.Binary(m0.Eq, pid, b.ownPid()), m0.Int(m0.I32, 1)) // 0 is its whole group
	b.send(own, c.Args[1].Expr)
	return b.Keep(ir.Choice(own, ir.Zero(m0.I32), ir.Between(ir.Data(m0.I32), -1, ir.Zero(m0.I32))))
}

// send ends the process if a signal surely does. If it may, as by a handler or by
// ending another rank, that is a condition which is not followed.
func (b *Caller) send(toSelf, number *m0.Expr) *m0.Expr {
	bit := b.Keep(signalBit(number))
	among := func(set *m0.Expr) *m0.Expr { return ir.Truth(ir.Binary(m0.And, bit, set)) }
	uncaught := ir.Binary(m0.Sub, m0.Int(m0.I64, -1), ir.Load(m0.I64, b.State("caught signals")))
	fatal := ir.Binary(m0.Or, m0.Int(m0.I64, 1<<sigKill), ir.Binary(m0.And, uncaught, m0.Int(m0.I64, fatalSignals)))
	harmless := ir.Binary(m0.Or, m0.Int(m0.I64, 1), ir.Binary(m0.And, uncaught, m0.Int(m0.I64, harmlessSignals)))
	if number.Op == m0.Const && uint64(number.N) < 64 && int64(stoppingSignals)>>number.N&1 != 0 {
		b.Opaque("a stopped process waits for another to wake it")
	}
	b.exitIf(ir.Choice(among(harmless), ir.Zero(m0.I32), ir.Choice(ir.Choice(toSelf, among(fatal), ir.Zero(m0.I32)), m0.Int(m0.I32, 1), ir.Unmodelled(m0.I32))), "abort")
	b.ChangeErrno(ir.Unmodelled(m0.I32))
	return ir.Zero(m0.I32)
}
