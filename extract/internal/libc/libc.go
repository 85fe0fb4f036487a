package libc

import (
	"strings"

	"modernc.org/cc/v4"

	"mpidl/extract/internal/ctype"
	"mpidl/extract/internal/ir"
	"mpidl/extract/link"
	"mpidl/extract/m0"
)

// A model translates calls of one function that have at least arity arguments.
// It returns nil, having emitted nothing, for a call that it cannot follow.
type model struct {
	arity     int
	translate func(*Caller, CallSite) *m0.Expr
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

// Library translates a call of a function of the C library.
func (b *Caller) Library(d *cc.Declarator, c CallSite) *m0.Expr {
	c.inLibrary = true
	c.Callee = strings.TrimPrefix(strings.TrimPrefix(c.Callee, "__builtin_"), "__isoc99_")
	b.markThreads(c)
	for _, find := range []func(string) model{memoryModel, textModel, printModel, scanModel, worldModel, signalModel} {
		if m := find(c.Callee); m.translate != nil && len(c.Args) >= m.arity {
			if value := m.translate(b, c); value != nil {
				return value
			}
		}
	}
	t := ctype.Scalar(c.Result)
	switch name := c.Callee; {
	case jumpsAway[name]:
		b.Opaque("control is not followed through %s", name)
	case name == "fesetround":
		b.Opaque("other modes of rounding are not modelled")
	case endsProcess[name], link.HasAttribute(d, "noreturn"):
		b.exit(name)
	case mathematical[name], mathematical[strings.TrimSuffix(name, "f")]:
		b.ChangeErrno(ir.Unmodelled(m0.I32))
		if d.IsSynthetic() { // the compiler knows its types, and the parser does not
			break
		}
		if approximate[name] && b.Unit.Semantics.LooseFloats {
			name = "loose " + name
		}
		return ir.Apply(name, t, Values(c.Args)...)
	case (name == "abs" || name == "labs" || name == "llabs") && len(c.Args) == 1:
		if name != "abs" {
			t = m0.I64
		}
		return ir.Apply("abs", t, ir.Convert(c.Args[0].Expr, t))
	case countsBits[name]:
		return ir.Apply(strings.Replace(name, "ll", "l", 1), t, Values(c.Args)...)
	case (name == "isnan" || name == "isfinite" || name == "isinf" || name == "isinf_sign") && len(c.Args) == 1:
		return classify(name, b.Keep(c.Args[0].Expr))
	case writesNothing[name]:
		b.ChangeErrno(ir.Unmodelled(m0.I32))
	default:
		return b.Foreign(d, c)
	}
	return ir.Unmodelled(t)
}

// classify translates isnan and its kin. What they give for true is left open.
func classify(name string, x *m0.Expr) *m0.Expr {
	if !x.Type.Float() {
		return ir.Unmodelled(m0.I32)
	}
	finite := ir.Binary(m0.Eq, ir.Binary(m0.Mul, x, ir.Zero(x.Type)), ir.Zero(x.Type))
	ordered := ir.Binary(m0.Le, x, x)
	no := ir.Zero(m0.I32)
	switch name {
	case "isnan":
		return ir.Choice(ordered, no, ir.NonZero(x))
	case "isfinite":
		return ir.Choice(finite, ir.NonZero(x), no)
	}
	sign := ir.Choice(ir.Binary(m0.Lt, x, ir.Zero(x.Type)), m0.Int(m0.I32, -1), ir.NonZero(x))
	return ir.Choice(finite, no, ir.Choice(ordered, sign, no))
}

// ChangeErrno gives errno a value, in a program that may look at it.
func (b *Caller) ChangeErrno(value *m0.Expr) {
	if b.Symbols.Mentions("__errno_location", "__error") {
		b.Store(b.State("errno"), value)
	}
}

type nameSet map[string]bool

func names(list string) nameSet {
	set := nameSet{}
	for name := range strings.FieldsSeq(list) {
		set[name] = true
	}
	return set
}

// JumpsAway reports whether control is not followed through a function of the library.
func JumpsAway(name string) bool { return jumpsAway[name] }
