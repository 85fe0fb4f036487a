package m0

// Bytes is a part of an object: those from Start to before End. If Stride is not
// zero, it is only the first Width of each Stride of them, as one field of each
// struct in an array.
type Bytes struct{ Start, End, Stride, Width int64 }

// NoEnd is an End or a size that goes beyond any object.
const NoEnd int64 = 1 << 60

// Overlaps reports whether a and b may share a byte.
func (a Bytes) Overlaps(b Bytes) bool {
	if max(a.Start, b.Start) >= min(a.End, b.End) {
		return false
	}
	period := a.Stride
	for rest := b.Stride; rest != 0; {
		period, rest = rest, period%rest
	}
	if period == 0 {
		return true
	}
	// Modulo the period each is one run of bytes, and b's starts so far after a's.
	distance := ((b.Start-a.Start)%period + period) % period
	return distance < a.run() || period-distance < b.run()
}

func (a Bytes) run() int64 {
	if a.Stride == 0 {
		return a.End - a.Start
	}
	return a.Width
}

// Cover returns bytes that include those of a and of b.
func (a Bytes) Cover(b Bytes) Bytes {
	if a == b {
		return a
	}
	return Bytes{Start: min(a.Start, b.Start), End: max(a.End, b.End)}
}
