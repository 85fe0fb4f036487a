package lower

import (
	"math"
	"strings"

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
		return model{1, func(_ *builder, c callSite) *m0.Expr {
			environ := input("environ", m0.Ptr)
			return apply("getenv", m0.Ptr, environ, content(environ), content(c.args[0].Expr))
		}}
	case "setenv", "putenv", "unsetenv", "clearenv":
		return model{0, (*builder).setenv}
	case "getopt":
		return model{3, (*builder).getopt}
	case "getopt_long", "getopt_long_only":
		return model{5, (*builder).getopt}
	case "fgets":
		return model{3, (*builder).fgets}
	case "getline", "getdelim":
		return model{3, (*builder).getline}
	case "feof", "ferror":
		return model{1, (*builder).indicator}
	case "fseek", "fseeko", "lseek":
		return model{3, (*builder).seek}
	case "rewind", "fsetpos":
		return model{1, func(b *builder, c callSite) *m0.Expr {
			b.storeScalar(b.state("stream at end"), zeroOf(m0.Ptr))
			b.changeErrno(unmodelled(m0.I32))
			return b.unknownFunction(c, unmodelled)
		}}
	case "ftell", "ftello":
		return model{1, (*builder).tell}
	case "stat", "lstat", "fstat":
		return model{2, (*builder).stat}
	case "time", "clock", "omp_get_wtime":
		return model{0, (*builder).clock}
	case "gettimeofday", "clock_gettime":
		return model{2, (*builder).splitClock}
	case "fread", "fwrite":
		return model{4, (*builder).transfer}
	case "read", "write", "pread", "pwrite":
		return model{3, (*builder).transfer}
	case "rand", "random", "lrand48", "mrand48", "drand48":
		return model{0, (*builder).draw}
	case "srand", "srandom", "srand48":
		return model{1, (*builder).seed}
	case "rand_r", "erand48", "nrand48", "jrand48":
		return model{1, (*builder).drawFrom}
	case "initstate", "setstate", "seed48", "lcong48":
		return model{0, func(b *builder, c callSite) *m0.Expr {
			b.emit(m0.Instr{Op: m0.Expose, X: b.generator(c.name).seed})
			return b.unknownFunction(c, unmodelled)
		}}
	case "sysconf", "getpagesize", "get_nprocs", "omp_get_num_procs", "omp_get_max_threads", "omp_set_num_threads":
		return model{0, (*builder).machineFact}
	}
	if s, ok := worldResults[name]; ok {
		return model{0, func(b *builder, c callSite) *m0.Expr { return b.fromWorld(c, s) }}
	}
	return model{}
}

func (b *builder) fromWorld(c callSite, s span) *m0.Expr {
	unknown := data
	if strings.Contains(c.name, "getc") {
		unknown = b.fromStream
	}
	var value *m0.Expr
	if t := scalarType(c.result); t.Integer() && c.name != "gethostname" { // a name may be any text
		b.unknownFunction(c, unmodelled)
		value = b.keep(unknown(t))
	} else {
		value = b.unknownFunction(c, unknown)
	}
	b.changeErrno(between(data(m0.I32), 0, largestInt()))
	if !value.Type.Integer() {
		return value
	}
	return upTo(value, s.least, s.most)
}

// fromStream is a value that is read. It is input unless the program may have
// written it itself.
func (b *builder) fromStream(t m0.Type, reach ...*m0.Expr) *m0.Expr {
	if b.mentions("pipe", "pipe2", "socketpair", "fmemopen", "tmpfile", "ungetc") {
		return unmodelled(t, reach...)
	}
	return data(t, reach...)
}

// machineFact translates a question about the machine, which like an argument is
// the same for all ranks of most jobs.
func (b *builder) machineFact(c callSite) *m0.Expr {
	t, least, chosen := scalarType(c.result), int64(1), b.state("threads")
	switch c.name {
	case "omp_set_num_threads":
		for _, arg := range c.args {
			b.storeScalar(chosen, convert(arg.Expr, m0.I32))
		}
		return zeroOf(m0.I32)
	case "sysconf":
		least = -1
	}
	_, top := t.Bounds()
	fact := between(apply(c.name, t, append(values(c.args), input("machine", m0.I32))...), least, m0.Int(t, top))
	if c.name == "omp_get_max_threads" {
		return b.keep(choice(load(m0.I32, chosen), load(m0.I32, chosen), fact))
	}
	return fact
}

func (b *builder) setenv(c callSite) *m0.Expr {
	environ := input("environ", m0.Ptr)
	if c.name == "putenv" && len(c.args) == 1 && !b.isLiteral(c.args[0]) { // the string becomes part of the environment
		b.emit(m0.Instr{Op: m0.Expose, X: unmodelled(m0.Ptr, environ, c.args[0].Expr)})
	}
	b.forget(environ, nil, unmodelled(m0.Other))
	b.changeErrno(unmodelled(m0.I32))
	return b.keep(between(data(m0.I32), -1, zeroOf(m0.I32)))
}

func (b *builder) fgets(c callSite) *m0.Expr {
	b.keepPointers(c.args)
	line, room := c.args[0], b.keep(convert(c.args[1].Expr, m0.I64))
	succeeds := b.keep(data(m0.I32))
	b.overwrite(line, given(b.fromStream(m0.Other), both(succeeds, b.shorterThan(line, room))))
	b.changeErrno(between(data(m0.I32), 0, largestInt()))
	return b.keep(choice(succeeds, line.Expr, zeroOf(m0.Ptr)))
}

// shorterThan tests the length of a text, unless the size of its buffer tells.
func (b *builder) shorterThan(text argument, limit *m0.Expr) *m0.Expr {
	size := text.extent
	if text.Op == m0.LocalAt {
		size = b.fn.Locals[text.N].Size
	}
	if limit.Op == m0.Const && 0 < size && size <= limit.N {
		return m0.Int(m0.I32, 1)
	}
	return binary(m0.Lt, apply("strlen", m0.U64, content(text.Expr)), convert(limit, m0.U64))
}

// getline gives -1, or the length of a line that is not empty.
func (b *builder) getline(c callSite) *m0.Expr {
	b.unknownFunction(c, b.fromStream)
	b.overwrite(c.args[1], unmodelled(m0.Other))
	b.changeErrno(between(data(m0.I32), 0, largestInt()))
	return b.keep(choice(b.fromStream(m0.I32), upTo(b.fromStream(m0.I64), 1, hugeCount), m0.Int(m0.I64, -1)))
}

// transfer translates a read or write of bytes, which may be those of pointers.
func (b *builder) transfer(c callSite) *m0.Expr {
	count := b.keep(convert(c.args[2].Expr, m0.I64))
	buffer, size, least := c.args[1].Expr, count, int64(-1)
	if c.name[0] == 'f' {
		buffer, size, least = c.args[0].Expr, binary(m0.Mul, convert(c.args[1].Expr, m0.I64), count), 0
	}
	done := b.keep(between(data(m0.I64), least, count))
	if strings.HasSuffix(c.name, "read") {
		b.forget(buffer, size, given(b.fromStream(m0.Other, load(m0.Ptr, b.kept())), binary(m0.Eq, done, count)))
	} else {
		b.storeScalar(b.kept(), pointersIn(buffer))
	}
	b.changeErrno(between(data(m0.I32), 0, largestInt()))
	return done
}
