package lower

import (
	"slices"

	"modernc.org/cc/v4"

	"mpidl/extract/m0"
)

// Clocks, and the state of files.

const hugeCount = 1 << 62

// gauges has the functions whose results do not fall from call to call.
var gauges = []string{"MPI_Wtime", "omp_get_wtime", "clock", "time", "gettimeofday", "clock_gettime", "fraction", "feof", "ferror"}

// reading puts an input in order with those of the same gauge and subject.
func reading(gauge string, subject, value *m0.Expr) *m0.Expr {
	return apply(m0.Reading, value.Type, value, m0.Int(m0.I32, int64(slices.Index(gauges, gauge))), subject)
}

func upTo(e *m0.Expr, least, most int64) *m0.Expr {
	_, top := e.Type.Bounds()
	return between(e, least, m0.Int(e.Type, min(most, top)))
}

func (b *builder) clock(c callSite) *m0.Expr {
	now := data(scalarType(c.result))
	if now.Type.Integer() {
		now = upTo(now, 0, hugeCount)
	}
	now = b.keep(reading(c.name, zeroOf(m0.I32), now))
	if c.name == "time" && len(c.args) == 1 {
		b.storeUnlessNull(convert(c.args[0].Expr, m0.Ptr), convert(now, m0.I64))
	}
	return now
}

// splitClock translates the clocks that give seconds and a fraction.
func (b *builder) splitClock(c callSite) *m0.Expr {
	const lastCommonClock = 3 // real, monotonic, process and thread time
	b.keepPointers(c.args)
	out, which, fraction, perSecond := c.args[0], zeroOf(m0.I32), "tv_usec", int64(1e6)
	if c.name == "clock_gettime" {
		out, which, fraction, perSecond = c.args[1], c.args[0].Expr, "tv_nsec", 1e9
	}
	b.unknownFunction(c, unmodelled)
	if which.Op != m0.Const || uint64(which.N) > lastCommonClock {
		b.changeErrno(unmodelled(m0.I32))
		return b.keep(upTo(data(m0.I32), -1, 0))
	}
	if at, t, ok := member(out, "tv_sec"); ok {
		b.storeScalar(at, reading(c.name, which, upTo(data(t), 0, hugeCount)))
	}
	if at, t, ok := member(out, fraction); ok {
		b.storeScalar(at, reading("fraction", m0.Int(m0.I64, perSecond+which.N), upTo(data(t), 0, perSecond-1)))
	}
	return zeroOf(m0.I32)
}

// member finds an integer in the structure whose address an argument surely is.
func member(arg argument, name string) (addr *m0.Expr, t m0.Type, ok bool) {
	s, ok := pointee(arg.typ).(*cc.StructType)
	if !ok || arg.Op != m0.LocalAt && arg.Op != m0.GlobalAt && arg.extent == 0 || s.FieldByName(name) == nil {
		return nil, 0, false
	}
	field := s.FieldByName(name)
	t = scalarType(field.Type())
	return offset(arg.Expr, field.Offset()), t, t.Integer()
}

// stat follows the size and the mode of a file.
func (b *builder) stat(c callSite) *m0.Expr {
	const file, directory = 0o100000, 0o040000
	result := b.keep(b.fromWorld(c, span{-1, 0}))
	succeeds := binary(m0.Eq, result, zeroOf(result.Type))
	if at, t, ok := member(c.args[1], "st_size"); ok {
		size := b.keep(data(t))
		b.storeScalar(at, given(size, both(succeeds, binary(m0.Le, zeroOf(t), size))))
	}
	if at, t, ok := member(c.args[1], "st_mode"); ok {
		mode := b.keep(data(t))
		is := func(kind int64) *m0.Expr { return binary(m0.Eq, mode, m0.Int(t, kind|0o755)) }
		b.storeScalar(at, given(mode, both(succeeds, choice(is(file), m0.Int(m0.I32, 1), is(directory)))))
	}
	return result
}

// indicator translates feof and ferror, which stay set.
func (b *builder) indicator(c callSite) *m0.Expr {
	set := b.keep(reading(c.name, c.args[0].Expr, upTo(data(m0.I32), 0, 1)))
	return choice(set, nonZero(set), zeroOf(m0.I32))
}

// seek notes a stream that is put at its end.
func (b *builder) seek(c callSite) *m0.Expr {
	const seekEnd = 2
	atEnd, stream := zeroOf(m0.I32), zeroOf(m0.Ptr)
	if by, whence := c.args[1], c.args[2]; by.Op == m0.Const && by.N == 0 && whence.Op == m0.Const && whence.N == seekEnd {
		atEnd, stream = m0.Int(m0.I32, 1), c.args[0].Expr
	}
	if c.name == "lseek" {
		return b.position(atEnd)
	}
	b.storeScalar(b.state("stream at end"), convert(stream, m0.Ptr))
	return b.fromWorld(c, span{-1, 0})
}

func (b *builder) tell(c callSite) *m0.Expr {
	last := b.state("stream at end")
	value := b.position(binary(m0.Eq, load(m0.Ptr, last), convert(c.args[0].Expr, m0.Ptr)))
	b.storeScalar(last, zeroOf(m0.Ptr))
	return value
}

// position is an offset in a file, or -1. Only that of the end is input.
func (b *builder) position(atEnd *m0.Expr) *m0.Expr {
	b.changeErrno(between(data(m0.I32), 0, largestInt()))
	return b.keep(choice(data(m0.I32), given(upTo(data(m0.I64), 0, hugeCount), atEnd), m0.Int(m0.I64, -1)))
}
