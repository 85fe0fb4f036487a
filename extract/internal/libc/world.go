package libc

import (
	"math"
	"strings"

	"mpidl/extract/internal/ctype"
	"mpidl/extract/internal/ir"
	"mpidl/extract/m0"
)

// A span is the results that the world outside can give to a function.
type span struct{ least, most int64 }

// worldResults has the functions whose results are input. What they write is not
// followed.
var worldResults = func() map[string]span {
	const lastError = 133 // on Linux
	results := map[string]span{}
	for s, list := range map[span]string{
		{-1, 0}: `access chdir chmod clock_getres close closedir fclose fflush fsync
			ftruncate gethostname getrlimit getrusage mkdir munmap nanosleep pipe remove rename rmdir
			sched_setaffinity setrlimit setvbuf uname unlink usleep sem_init atexit`,
		{0, lastError}: `pthread_create pthread_join pthread_detach pthread_key_create pthread_mutex_init
			pthread_mutex_destroy pthread_mutex_lock pthread_mutex_trylock pthread_mutex_unlock pthread_cond_init
			pthread_attr_init pthread_barrier_init`,
		{0, 1}:              `isatty`,
		{-1, math.MaxUint8}: `fgetc getc getchar`,
		{-1, math.MaxInt32}: `open creat mkstemp system pclose sched_getcpu`,
		{}:                  `fopen freopen fdopen popen opendir tmpfile`, // no integers
	} {
		for name := range strings.FieldsSeq(list) {
			results[name] = s
		}
	}
	return results
}()

// worldModel knows the functions that bring input.
func worldModel(name string) model {
	switch name {
	case "getenv", "secure_getenv":
		return model{1, func(_ *Caller, c CallSite) *m0.Expr {
			environ := ir.Input("environ", m0.Ptr)
			return ir.Apply("getenv", m0.Ptr, environ, ir.Content(environ), ir.Content(c.Args[0].Expr))
		}}
	case "setenv", "putenv", "unsetenv", "clearenv":
		return model{0, (*Caller).setenv}
	case "getopt":
		return model{3, (*Caller).getopt}
	case "getopt_long", "getopt_long_only":
		return model{5, (*Caller).getopt}
	case "fgets":
		return model{3, (*Caller).fgets}
	case "getline", "getdelim":
		return model{3, (*Caller).getline}
	case "feof", "ferror":
		return model{1, (*Caller).indicator}
	case "fseek", "fseeko", "lseek":
		return model{3, (*Caller).seek}
	case "rewind", "fsetpos":
		return model{1, func(b *Caller, c CallSite) *m0.Expr {
			b.Store(b.State("stream at end"), ir.Zero(m0.Ptr))
			b.ChangeErrno(ir.Unmodelled(m0.I32))
			return b.UnknownFunction(c, ir.Unmodelled)
		}}
	case "ftell", "ftello":
		return model{1, (*Caller).tell}
	case "stat", "lstat", "fstat":
		return model{2, (*Caller).stat}
	case "time", "clock", "omp_get_wtime":
		return model{0, (*Caller).Clock}
	case "gettimeofday", "clock_gettime":
		return model{2, (*Caller).splitClock}
	case "fread", "fwrite":
		return model{4, (*Caller).transfer}
	case "read", "write", "pread", "pwrite":
		return model{3, (*Caller).transfer}
	case "rand", "random", "lrand48", "mrand48", "drand48":
		return model{0, (*Caller).draw}
	case "srand", "srandom", "srand48":
		return model{1, (*Caller).seed}
	case "rand_r", "erand48", "nrand48", "jrand48":
		return model{1, (*Caller).drawFrom}
	case "initstate", "setstate", "seed48", "lcong48":
		return model{0, func(b *Caller, c CallSite) *m0.Expr {
			b.Emit(m0.Instr{Op: m0.Expose, X: b.generator(c.Callee).seed})
			return b.UnknownFunction(c, ir.Unmodelled)
		}}
	case "sysconf", "getpagesize", "get_nprocs", "omp_get_num_procs", "omp_get_max_threads", "omp_set_num_threads":
		return model{0, (*Caller).machineFact}
	}
	if s, ok := worldResults[name]; ok {
		return model{0, func(b *Caller, c CallSite) *m0.Expr { return b.fromWorld(c, s) }}
	}
	return model{}
}

func (b *Caller) fromWorld(c CallSite, s span) *m0.Expr {
	unknown := ir.Data
	if strings.Contains(c.Callee, "getc") {
		unknown = b.fromStream
	}
	var value *m0.Expr
	if t := ctype.Scalar(c.Result); t.Integer() && c.Callee != "gethostname" { // a name may be any text
		b.UnknownFunction(c, ir.Unmodelled)
		value = b.Keep(unknown(t))
	} else {
		value = b.UnknownFunction(c, unknown)
	}
	b.ChangeErrno(ir.Between(ir.Data(m0.I32), 0, ir.LargestInt()))
	if !value.Type.Integer() {
		return value
	}
	return upTo(value, s.least, s.most)
}

// fromStream is a value that is read. It is input unless the program may have
// written it itself.
func (b *Caller) fromStream(t m0.Type, reach ...*m0.Expr) *m0.Expr {
	if b.Symbols.Mentions("pipe", "pipe2", "socketpair", "fmemopen", "tmpfile", "ungetc") {
		return ir.Unmodelled(t, reach...)
	}
	return ir.Data(t, reach...)
}

// machineFact translates a question about the machine, which like an argument is
// the same for all ranks of most jobs.
func (b *Caller) machineFact(c CallSite) *m0.Expr {
	t, least, chosen := ctype.Scalar(c.Result), int64(1), b.State("threads")
	switch c.Callee {
	case "omp_set_num_threads":
		for _, arg := range c.Args {
			b.Store(chosen, ir.Convert(arg.Expr, m0.I32))
		}
		return ir.Zero(m0.I32)
	case "sysconf":
		least = -1
	}
	_, top := t.Bounds()
	fact := ir.Between(ir.Apply(c.Callee, t, append(Values(c.Args), ir.Input("machine", m0.I32))...), least, m0.Int(t, top))
	if c.Callee == "omp_get_max_threads" {
		return b.Keep(ir.Choice(ir.Load(m0.I32, chosen), ir.Load(m0.I32, chosen), fact))
	}
	return fact
}

func (b *Caller) setenv(c CallSite) *m0.Expr {
	environ := ir.Input("environ", m0.Ptr)
	if c.Callee == "putenv" && len(c.Args) == 1 && !b.isLiteral(c.Args[0]) { // the string becomes part of the environment
		b.Emit(m0.Instr{Op: m0.Expose, X: ir.Unmodelled(m0.Ptr, environ, c.Args[0].Expr)})
	}
	b.Forget(environ, nil, ir.Unmodelled(m0.Other))
	b.ChangeErrno(ir.Unmodelled(m0.I32))
	return b.Keep(ir.Between(ir.Data(m0.I32), -1, ir.Zero(m0.I32)))
}

func (b *Caller) fgets(c CallSite) *m0.Expr {
	b.keepPointers(c.Args)
	line, room := c.Args[0], b.Keep(ir.Convert(c.Args[1].Expr, m0.I64))
	succeeds := b.Keep(ir.Data(m0.I32))
	b.overwrite(line, given(b.fromStream(m0.Other), both(succeeds, b.shorterThan(line, room))))
	b.ChangeErrno(ir.Between(ir.Data(m0.I32), 0, ir.LargestInt()))
	return b.Keep(ir.Choice(succeeds, line.Expr, ir.Zero(m0.Ptr)))
}

// shorterThan tests the length of a text, unless the size of its buffer tells.
func (b *Caller) shorterThan(text Argument, limit *m0.Expr) *m0.Expr {
	size := text.Extent
	if text.Op == m0.LocalAt {
		size = b.Fn.Locals[text.N].Size
	}
	if limit.Op == m0.Const && 0 < size && size <= limit.N {
		return m0.Int(m0.I32, 1)
	}
	return ir.Binary(m0.Lt, ir.Apply("strlen", m0.U64, ir.Content(text.Expr)), ir.Convert(limit, m0.U64))
}

// getline gives -1, or the length of a line that is not empty.
func (b *Caller) getline(c CallSite) *m0.Expr {
	b.UnknownFunction(c, b.fromStream)
	b.overwrite(c.Args[1], ir.Unmodelled(m0.Other))
	b.ChangeErrno(ir.Between(ir.Data(m0.I32), 0, ir.LargestInt()))
	return b.Keep(ir.Choice(b.fromStream(m0.I32), upTo(b.fromStream(m0.I64), 1, hugeCount), m0.Int(m0.I64, -1)))
}

// transfer translates a read or write of bytes, which may be those of pointers.
func (b *Caller) transfer(c CallSite) *m0.Expr {
	count := b.Keep(ir.Convert(c.Args[2].Expr, m0.I64))
	buffer, size, least := c.Args[1].Expr, count, int64(-1)
	if c.Callee[0] == 'f' {
		buffer, size, least = c.Args[0].Expr, ir.Binary(m0.Mul, ir.Convert(c.Args[1].Expr, m0.I64), count), 0
	}
	done := b.Keep(ir.Between(ir.Data(m0.I64), least, count))
	if strings.HasSuffix(c.Callee, "read") {
		b.Forget(buffer, size, given(b.fromStream(m0.Other, ir.Load(m0.Ptr, b.Kept())), ir.Binary(m0.Eq, done, count)))
	} else {
		b.Store(b.Kept(), ir.PointersIn(buffer))
	}
	b.ChangeErrno(ir.Between(ir.Data(m0.I32), 0, ir.LargestInt()))
	return done
}
