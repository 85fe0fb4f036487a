package lower

import (
	"math"
	"path/filepath"
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"mpidl/extract/m0"
)

type nameSet map[string]bool

func names(list string) nameSet {
	set := nameSet{}
	for name := range strings.FieldsSeq(list) {
		set[name] = true
	}
	return set
}

var (
	endsProcess = names(`exit _exit _Exit quick_exit abort trap unreachable err errx verr verrx
		__assert_fail __assert_rtn __assert __assert_perror_fail`)

	jumpsAway = names(`longjmp _longjmp siglongjmp __longjmp_chk setcontext swapcontext pthread_exit
		thrd_exit execl execlp execle execv execvp execve`)

	// Pure functions of numbers; each also with the suffix f.
	arithmeticOnly = names(`abs labs llabs fabs sqrt cbrt pow exp exp2 log log2 log10 floor ceil round
		lround llround rint lrint nearbyint trunc fmod fmin fmax sin cos tan asin acos atan atan2 sinh cosh tanh
		hypot copysign ldexp toupper tolower isdigit isalpha isspace isnan isinf isfinite
		ffs clz ctz popcount clzl ctzl popcountl clzll ctzll popcountll`)

	// Pure functions of the text that their pointers lead to.
	textOnly = names(`atoi atol atoll atof strlen strnlen strcmp strncmp strcasecmp strncasecmp memcmp`)

	parsesNumber = names(`strtol strtoul strtoll strtoull strtod strtof strtoimax strtoumax`)

	// Functions that change nothing a program can read back.
	writesNothing = names(`printf fprintf vprintf vfprintf dprintf puts fputs putchar putc fputc perror fflush
		fclose fwrite write free warn warnx syslog sleep usleep srand srand48 srandom va_end prefetch
		__printf_chk __fprintf_chk`)

	// Functions whose results truly depend on the world outside.
	readsWorld = names(`scanf fscanf fread read fgets getline fgetc getc getchar feof ferror fopen open
		access stat fstat rand random drand48 lrand48 rand_r erand48 time clock gettimeofday clock_gettime
		getpid gethostname omp_get_wtime`)

	drawsNatural = names(`rand random lrand48 rand_r`)

	// Functions that keep a pointer and may write through it later.
	keepsPointer = names(`setbuf setvbuf setbuffer fmemopen open_memstream aio_read`)
)

// standardHeaders tells the C library from other libraries that are installed
// beside it, some of which use MPI.
var standardHeaders = names(`assert complex ctype dirent dlfcn err errno execinfo fcntl fenv getopt glob
	inttypes libgen locale malloc math omp poll pthread pwd regex sched search semaphore setjmp signal stdarg
	stdatomic stdio stdlib string strings syslog termios threads time ucontext unistd wchar wctype alloca`)

// inLibrary reports whether d belongs to the C library or the compiler, and so
// makes no MPI call.
func (b *builder) inLibrary(d *cc.Declarator, c callSite) bool {
	for _, set := range []nameSet{endsProcess, arithmeticOnly, textOnly, parsesNumber, writesNothing, readsWorld} {
		if set[c.name] {
			return true
		}
	}
	if _, ok := libraryModel(c.name); ok || strings.HasPrefix(c.name, "__") {
		return true
	}
	if strings.HasPrefix(c.name, "OMPI_C_") || strings.HasPrefix(c.name, "MPIR_") { // predefined callbacks
		return true
	}
	if !b.unit.InSystemHeader(d.NameTok()) {
		return false
	}
	dir, file := filepath.Split(b.unit.Position(d.NameTok()).File)
	file = strings.TrimLeft(strings.TrimSuffix(file, ".h"), "_")
	return standardHeaders[file] || strings.HasSuffix(file, "intrin") || strings.HasPrefix(file, "<") ||
		slices.Contains([]string{"sys", "bits", "arpa", "netinet"}, filepath.Base(dir))
}

func (b *builder) library(d *cc.Declarator, c callSite) *m0.Expr {
	c.name = strings.TrimPrefix(strings.TrimPrefix(c.name, "__builtin_"), "__isoc99_")
	if m, ok := libraryModel(c.name); ok && len(c.args) >= m.arity {
		return m.translate(b, c)
	}
	t := scalarType(c.result)
	switch name := c.name; {
	case jumpsAway[name]:
		b.opaque("control is not followed through %s", name)
	case endsProcess[name]:
		b.emit(m0.Instr{Op: m0.Exit})
	case arithmeticOnly[name], textOnly[name], hasAttribute(d, "const") && t != m0.Ptr:
		return apply(name, t, pureArguments(c.args)...)
	case t.Float() && arithmeticOnly[strings.TrimSuffix(name, "f")]:
		return apply(strings.TrimSuffix(name, "f"), t, pureArguments(c.args)...)
	case drawsNatural[name]:
		return binary(m0.And, convert(b.unknownFunction(c, data), m0.I32), m0.Int(m0.I32, math.MaxInt32))
	case parsesNumber[name] && len(c.args) >= 2:
		value := b.keep(apply(name, t, pureArguments(slices.Delete(slices.Clone(c.args), 1, 2))...))
		b.storeScalar(c.args[1].Expr, data(m0.Ptr, c.args[0].Expr))
		return value
	case writesNothing[name] && !b.countsOutput(c):
	case readsWorld[name]:
		return b.unknownFunction(c, data)
	default:
		return b.unknownFunction(c, unmodelled)
	}
	return unmodelled(t)
}

func pureArguments(args []argument) []*m0.Expr {
	var list []*m0.Expr
	for _, arg := range args {
		if arg.Type == m0.Ptr {
			arg.Expr = content(arg.Expr)
		}
		list = append(list, arg.Expr)
	}
	return list
}

// countsOutput reports whether a format has %n, through which printf writes.
func (b *builder) countsOutput(c callSite) bool {
	return slices.ContainsFunc(c.args, func(arg argument) bool {
		return arg.Op == m0.GlobalAt && strings.Contains(b.prog.Globals[arg.N].Text, "%n")
	})
}

// unknownFunction forgets all that a function can reach and change.
func (b *builder) unknownFunction(c callSite, unknown func(m0.Type, ...*m0.Expr) *m0.Expr) *m0.Expr {
	var pointers []*m0.Expr
	for i, arg := range c.args {
		if arg.Type == m0.Ptr {
			c.args[i].Expr = b.keep(arg.Expr)
			pointers = append(pointers, c.args[i].Expr)
		}
	}
	if len(pointers) > 0 && !strings.HasPrefix(c.name, "MPI_") {
		b.emit(m0.Instr{Op: m0.Escape, Args: pointers, Reason: c.name})
	}
	for _, arg := range c.args {
		target := pointee(arg.typ)
		if takesBytes(arg.declared) && (target == nil || isAggregate(target) && target.IsIncomplete()) {
			target = pointee(arg.declared)
		}
		if arg.Type != m0.Ptr || target != nil && (target.Kind() == cc.Function || isAggregate(target) && target.IsIncomplete()) {
			continue
		}
		if target == nil || mayHoldPointers(target) {
			b.forget(unknown(m0.Ptr, load(m0.Ptr, unknown(m0.Ptr, arg.Expr))), nil, unknown(m0.Other))
		}
		if target != nil && !readOnly(arg.declared) && (arg.declared != nil || !strings.Contains(c.name, "printf") || b.countsOutput(c)) {
			b.overwrite(c, arg, unknown(m0.Other, pointers...))
		}
		if keepsPointer[c.name] {
			b.emit(m0.Instr{Op: m0.Expose, X: arg.Expr})
		}
	}
	return b.keep(unknown(scalarType(c.result), pointers...))
}

// overwrite forgets what a call may write through an argument. If that is more
// than the call surely does write, the new values are no real input.
func (b *builder) overwrite(c callSite, arg argument, like *m0.Expr) {
	size := writtenSize(c, arg)
	if size == nil && arg.Op != m0.LocalAt && arg.Op != m0.GlobalAt {
		like = unmodelled(like.Type, like.Args...)
	}
	b.forget(arg.Expr, size, like)
}

// writtenSize returns how many bytes a call may write through an argument, or
// nil for all of its object.
func writtenSize(c callSite, arg argument) *m0.Expr {
	count := func(i int) *m0.Expr { return convert(c.args[i].Expr, m0.I64) }
	target := pointee(arg.typ)
	switch {
	case c.name == "fread" && len(c.args) == 4 && arg.Expr == c.args[0].Expr:
		return binary(m0.Mul, count(1), count(2))
	case c.name == "read" && len(c.args) == 3:
		return count(2)
	case strings.HasSuffix(c.name, "scanf") && arg.declared == nil && target != nil && cc.IsArithmeticType(target) && target.Size() > 1:
		return m0.Int(m0.I64, target.Size())
	case arg.extent > 0 && !takesBytes(arg.declared): // which may run on into the next member
		return m0.Int(m0.I64, arg.extent)
	}
	return nil
}

func takesBytes(param cc.Type) bool {
	return param != nil && pointee(param) != nil && pointee(param).Kind() == cc.Void
}

func readOnly(param cc.Type) bool {
	if param == nil || pointee(param) == nil {
		return false
	}
	attrs := pointee(param).Attributes()
	return attrs != nil && attrs.IsConst()
}
