package lower

import (
	"strings"

	"modernc.org/cc/v4"

	"mpidl/extract/m0"
)

// A model translates calls of one function that have at least arity arguments.
// It returns nil, having emitted nothing, for a call that it cannot follow.
type model struct {
	arity     int
	translate func(*builder, callSite) *m0.Expr
}

var (
	// Besides these, whatever the library declares as noreturn ends the process.
	endsProcess = names(`exit _exit _Exit quick_exit abort trap unreachable err errx verr verrx
		__assert_fail __assert_rtn __assert __assert_perror_fail`)

	jumpsAway = names(`longjmp _longjmp siglongjmp __longjmp_chk setcontext swapcontext pthread_exit
		thrd_exit __pthread_unwind_next eh_return _Unwind_Resume execl execlp execle execv execvp execve execvpe
		fexecve execveat fork _Fork vfork clone daemon dlopen dlmopen dlsym dlvsym pause sigsuspend sigwait sigwaitinfo`)

	// Pure functions of numbers; each also with the suffix f.
	mathematical = names(`fabs sqrt cbrt pow exp exp2 log log2 log10 floor ceil round lround llround rint lrint llrint
		nearbyint trunc fmod fmin fmax sin cos tan asin acos atan atan2 sinh cosh tanh hypot copysign ldexp`)

	// The mathematical functions that -ffast-math may work out in another way.
	approximate = names(`sqrtf cbrt cbrtf pow powf exp expf exp2 exp2f log logf log2 log2f log10 log10f fmod fmodf`)

	countsBits = names(`ffs ffsl ffsll clz clzl clzll ctz ctzl ctzll popcount popcountl popcountll`)

	// Functions that change nothing a program can read back.
	writesNothing = names(`perror free sleep va_end prefetch`)
)

// library translates a call of a function of the C library.
func (b *builder) library(d *cc.Declarator, c callSite) *m0.Expr {
	c.name = strings.TrimPrefix(strings.TrimPrefix(c.name, "__builtin_"), "__isoc99_")
	for _, find := range []func(string) model{memoryModel, textModel, printModel, scanModel, worldModel, signalModel} {
		if m := find(c.name); m.translate != nil && len(c.args) >= m.arity {
			if value := m.translate(b, c); value != nil {
				return value
			}
		}
	}
	t := scalarType(c.result)
	switch name := c.name; {
	case jumpsAway[name]:
		b.opaque("control is not followed through %s", name)
	case name == "fesetround":
		b.opaque("other modes of rounding are not modelled")
	case endsProcess[name], hasAttribute(d, "noreturn"):
		b.emit(m0.Instr{Op: m0.Exit})
	case mathematical[name], mathematical[strings.TrimSuffix(name, "f")]:
		b.changeErrno(unmodelled(m0.I32))
		if d.IsSynthetic() { // the compiler knows its types, and the parser does not
			break
		}
		if approximate[name] && b.unit.Semantics.LooseFloats {
			name = "loose " + name
		}
		return apply(name, t, values(c.args)...)
	case (name == "abs" || name == "labs" || name == "llabs") && len(c.args) == 1:
		if name != "abs" {
			t = m0.I64
		}
		return apply("abs", t, convert(c.args[0].Expr, t))
	case countsBits[name]:
		return apply(strings.Replace(name, "ll", "l", 1), t, values(c.args)...)
	case (name == "isnan" || name == "isfinite" || name == "isinf" || name == "isinf_sign") && len(c.args) == 1:
		return classify(name, b.keep(c.args[0].Expr))
	case writesNothing[name]:
		b.changeErrno(unmodelled(m0.I32))
	default:
		return b.foreign(d, c)
	}
	return unmodelled(t)
}

// classify translates isnan and its kin. What they give for true is left open.
func classify(name string, x *m0.Expr) *m0.Expr {
	if !x.Type.Float() {
		return unmodelled(m0.I32)
	}
	finite := binary(m0.Eq, binary(m0.Mul, x, zeroOf(x.Type)), zeroOf(x.Type))
	ordered := binary(m0.Le, x, x)
	no := zeroOf(m0.I32)
	switch name {
	case "isnan":
		return choice(ordered, no, nonZero(x))
	case "isfinite":
		return choice(finite, nonZero(x), no)
	}
	sign := choice(binary(m0.Lt, x, zeroOf(x.Type)), m0.Int(m0.I32, -1), nonZero(x))
	return choice(finite, no, choice(ordered, sign, no))
}

func values(args []argument) []*m0.Expr {
	list := make([]*m0.Expr, len(args))
	for i, arg := range args {
		list[i] = arg.Expr
	}
	return list
}

// state returns the address of a variable of the library that a function without
// a body may change too.
func (l *Linker) state(name string) *m0.Expr {
	_, exists := l.globals[symbol{name: "<" + name + ">"}]
	if !exists {
		l.export(l.hidden(name))
	}
	return l.hidden(name)
}

// changeErrno gives errno a value, in a program that may look at it.
func (b *builder) changeErrno(value *m0.Expr) {
	if b.mentions("__errno_location", "__error") {
		b.storeScalar(b.state("errno"), value)
	}
}

// storeUnlessNull stores through a pointer that the caller may leave out. A plain
// store would take it for granted that the pointer is not null.
func (b *builder) storeUnlessNull(pointer, value *m0.Expr) {
	if pointer.Op != m0.Const {
		b.storeScalar(choice(pointer, pointer, b.hidden("discarded")), value)
	}
}
