package libc

import (
	"slices"

	"modernc.org/cc/v4"

	"mpidl/extract/internal/ctype"
	"mpidl/extract/internal/ir"
	"mpidl/extract/m0"
)

// Clocks, and the state of files.

const hugeCount = 1 << 62

// gauges has the functions whose results do not fall from call to call.
var gauges = []string{"MPI_Wtime", "omp_get_wtime", "clock", "time", "gettimeofday", "clock_gettime", "fraction", "feof", "ferror"}

// reading puts an input in order with those of the same gauge and subject.
func reading(gauge string, subject, value *m0.Expr) *m0.Expr {
	return ir.Apply(m0.Reading, value.Type, value, m0.Int(m0.I32, int64(slices.Index(gauges, gauge))), subject)
}

func upTo(e *m0.Expr, least, most int64) *m0.Expr {
	_, top := e.Type.Bounds()
	return ir.Between(e, least, m0.Int(e.Type, min(most, top)))
}

// Clock translates a call that tells the time.
func (b *Caller) Clock(c CallSite) *m0.Expr {
	now := ir.Data(ctype.Scalar(c.Result))
	if now.Type.Integer() {
		now = upTo(now, 0, hugeCount)
	}
	now = b.Keep(reading(c.Callee, ir.Zero(m0.I32), now))
	if c.Callee == "time" && len(c.Args) == 1 {
		b.StoreUnlessNull(ir.Convert(c.Args[0].Expr, m0.Ptr), ir.Convert(now, m0.I64))
	}
	return now
}

// splitClock translates the clocks that give seconds and a fraction.
func (b *Caller) splitClock(c CallSite) *m0.Expr {
	const lastCommonClock = 3 // real, monotonic, process and thread time
	b.keepPointers(c.Args)
	out, which, fraction, perSecond := c.Args[0], ir.Zero(m0.I32), "tv_usec", int64(1e6)
	if c.Callee == "clock_gettime" {
		out, which, fraction, perSecond = c.Args[1], c.Args[0].Expr, "tv_nsec", 1e9
	}
	b.UnknownFunction(c, ir.Unmodelled)
	if which.Op != m0.Const || uint64(which.N) > lastCommonClock {
		b.ChangeErrno(ir.Unmodelled(m0.I32))
		return b.Keep(upTo(ir.Data(m0.I32), -1, 0))
	}
	if at, t, ok := member(out, "tv_sec"); ok {
		b.Store(at, reading(c.Callee, which, upTo(ir.Data(t), 0, hugeCount)))
	}
	if at, t, ok := member(out, fraction); ok {
		b.Store(at, reading("fraction", m0.Int(m0.I64, perSecond+which.N), upTo(ir.Data(t), 0, perSecond-1)))
	}
	return ir.Zero(m0.I32)
}

// member finds an integer in the structure whose address an argument surely is.
func member(arg Argument, name string) (addr *m0.Expr, t m0.Type, ok bool) {
	s, ok := ctype.Pointee(arg.Written).(*cc.StructType)
	if !ok || arg.Op != m0.LocalAt && arg.Op != m0.GlobalAt && arg.Extent == 0 || s.FieldByName(name) == nil {
		return nil, 0, false
	}
	field := s.FieldByName(name)
	t = ctype.Scalar(field.Type())
	return ir.Offset(arg.Expr, field.Offset()), t, t.Integer()
}

// stat follows the size and the mode of a file.
func (b *Caller) stat(c CallSite) *m0.Expr {
	const file, directory = 0o100000, 0o040000
	result := b.Keep(b.fromWorld(c, span{-1, 0}))
	succeeds := ir.Binary(m0.Eq, result, ir.Zero(result.Type))
	if at, t, ok := member(c.Args[1], "st_size"); ok {
		size := b.Keep(ir.Data(t))
		b.Store(at, given(size, both(succeeds, ir.Binary(m0.Le, ir.Zero(t), size))))
	}
	if at, t, ok := member(c.Args[1], "st_mode"); ok {
		mode := b.Keep(ir.Data(t))
		is := func(kind int64) *m0.Expr { return ir.Binary(m0.Eq, mode, m0.Int(t, kind|0o755)) }
		b.Store(at, given(mode, both(succeeds, ir.Choice(is(file), m0.Int(m0.I32, 1), is(directory)))))
	}
	return result
}

// indicator translates feof and ferror, which stay set.
func (b *Caller) indicator(c CallSite) *m0.Expr {
	set := b.Keep(reading(c.Callee, c.Args[0].Expr, upTo(ir.Data(m0.I32), 0, 1)))
	return ir.Choice(set, ir.NonZero(set), ir.Zero(m0.I32))
}

// seek notes a stream that is put at its end.
func (b *Caller) seek(c CallSite) *m0.Expr {
	const seekEnd = 2
	atEnd, stream := ir.Zero(m0.I32), ir.Zero(m0.Ptr)
	if by, whence := c.Args[1], c.Args[2]; by.Op == m0.Const && by.N == 0 && whence.Op == m0.Const && whence.N == seekEnd {
		atEnd, stream = m0.Int(m0.I32, 1), c.Args[0].Expr
	}
	if c.Callee == "lseek" {
		return b.position(atEnd)
	}
	b.Store(b.State("stream at end"), ir.Convert(stream, m0.Ptr))
	return b.fromWorld(c, span{-1, 0})
}

func (b *Caller) tell(c CallSite) *m0.Expr {
	last := b.State("stream at end")
	value := b.position(ir.Binary(m0.Eq, ir.Load(m0.Ptr, last), ir.Convert(c.Args[0].Expr, m0.Ptr)))
	b.Store(last, ir.Zero(m0.Ptr))
	return value
}

// position is an offset in a file, or -1. Only that of the end is input.
func (b *Caller) position(atEnd *m0.Expr) *m0.Expr {
	b.ChangeErrno(ir.Between(ir.Data(m0.I32), 0, ir.LargestInt()))
	return b.Keep(ir.Choice(ir.Data(m0.I32), given(upTo(ir.Data(m0.I64), 0, hugeCount), atEnd), m0.Int(m0.I64, -1)))
}

// given is an input that a path may rest on only with values that make cond true.
// No proof counts on cond.
func given(e, cond *m0.Expr) *m0.Expr { return ir.Apply(m0.Given, e.Type, e, ir.Truth(cond)) }

// both evaluates to whether x and y hold.
func both(x, y *m0.Expr) *m0.Expr { return ir.Choice(x, ir.Truth(y), ir.Zero(m0.I32)) }
