package lower

import "mpidl/extract/m0"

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

// signalModel knows the functions that may end the process, and may return.
func signalModel(name string) model {
	switch name {
	case "error", "error_at_line":
		return model{1, func(b *builder, c callSite) *m0.Expr {
			b.exitIf(c.args[0].Expr)
			return zeroOf(m0.I32)
		}}
	case "raise":
		return model{1, func(b *builder, c callSite) *m0.Expr { return b.send(m0.Int(m0.I32, 1), c.args[0].Expr) }}
	case "pthread_kill": // whichever thread gets it, the process ends
		return model{2, func(b *builder, c callSite) *m0.Expr { return b.send(m0.Int(m0.I32, 1), c.args[1].Expr) }}
	case "kill", "killpg", "sigqueue":
		return model{2, (*builder).kill}
	case "getpid":
		return model{0, func(b *builder, _ callSite) *m0.Expr { return b.ownPid() }}
	case "signal", "__sysv_signal", "sysv_signal", "bsd_signal", "sigset", "sigaction", "sigignore", "sighold":
		return model{1, (*builder).catch}
	case "sigprocmask", "pthread_sigmask", "sigblock", "sigsetmask":
		return model{0, (*builder).catch}
	}
	return model{}
}

func (b *builder) exitIf(cond *m0.Expr) {
	goesOn := b.newLabel()
	b.unless(cond, goesOn, nil)
	b.emit(m0.Instr{Op: m0.Exit})
	b.place(goesOn)
}

func (l *Linker) ownPid() *m0.Expr {
	addr, isNew := l.variable(symbol{name: "<pid>"}, m0.Variable{Name: "<pid>", Size: m0.I32.Size()})
	if isNew {
		l.pending = append(l.pending, func() { l.start.storeScalar(addr, between(data(m0.I32), 1, largestInt())) })
	}
	return load(m0.I32, addr)
}

// signalBit returns the mask of one signal.
func signalBit(number *m0.Expr) *m0.Expr {
	const last = 62 // which stands for the real-time signals above it too
	n := convert(convert(number, m0.U32), m0.I64)
	return binary(m0.Shl, m0.Int(m0.I64, 1), choice(binary(m0.Lt, n, m0.Int(m0.I64, last)), n, m0.Int(m0.I64, last)))
}

// catch notes the signals that may no longer do what they do by default.
func (b *builder) catch(c callSite) *m0.Expr {
	caught, more := b.state("caught signals"), m0.Int(m0.I64, -1)
	if len(c.args) >= 2 && c.name != "sigprocmask" && c.name != "pthread_sigmask" {
		more = signalBit(c.args[0].Expr)
	}
	b.storeScalar(caught, binary(m0.Or, load(m0.I64, caught), more))
	if scalarType(c.result) == m0.Ptr {
		return b.unknownFunction(c, data)
	}
	return b.fromWorld(c, span{-1, 0})
}

func (b *builder) kill(c callSite) *m0.Expr {
	pid := b.keep(convert(c.args[0].Expr, m0.I32))
	own := choice(pid, binary(m0.Eq, pid, b.ownPid()), m0.Int(m0.I32, 1)) // 0 is its whole group
	b.send(own, c.args[1].Expr)
	return b.keep(choice(own, zeroOf(m0.I32), between(data(m0.I32), -1, zeroOf(m0.I32))))
}

// send ends the process if a signal surely does. If it may, as by a handler or by
// ending another rank, that is a condition which is not followed.
func (b *builder) send(toSelf, number *m0.Expr) *m0.Expr {
	bit := b.keep(signalBit(number))
	among := func(set *m0.Expr) *m0.Expr { return truth(binary(m0.And, bit, set)) }
	uncaught := binary(m0.Sub, m0.Int(m0.I64, -1), load(m0.I64, b.state("caught signals")))
	fatal := binary(m0.Or, m0.Int(m0.I64, 1<<sigKill), binary(m0.And, uncaught, m0.Int(m0.I64, fatalSignals)))
	harmless := binary(m0.Or, m0.Int(m0.I64, 1), binary(m0.And, uncaught, m0.Int(m0.I64, harmlessSignals)))
	if number.Op == m0.Const && uint64(number.N) < 64 && int64(stoppingSignals)>>number.N&1 != 0 {
		b.opaque("a stopped process waits for another to wake it")
	}
	b.exitIf(choice(among(harmless), zeroOf(m0.I32), choice(choice(toSelf, among(fatal), zeroOf(m0.I32)), m0.Int(m0.I32, 1), unmodelled(m0.I32))))
	b.changeErrno(unmodelled(m0.I32))
	return zeroOf(m0.I32)
}
