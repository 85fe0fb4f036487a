package memory

import (
	"encoding/binary"
	"math/rand/v2"
	"testing"

	"mpidl/analyze/internal/period"
	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// TestKnownValuesAreTheBytes holds an object against an array of bytes. It may
// forget a value, but must not give a wrong one.
func TestKnownValuesAreTheBytes(t *testing.T) {
	const size = 32
	space, random := &Space{Terms: sym.NewTable(), Log: period.NewLog(1)}, rand.New(rand.NewPCG(1, 1))
	o, bytes := Initial(m0.Variable{Size: size}), make([]byte, size+8)
	known := 0
	for range 5000 {
		typ, at, n := m0.I8+m0.Type(random.IntN(8)), random.Int64N(size-8), 1+random.Int64N(8)
		switch random.IntN(4) {
		case 0:
			v := typ.Wrap(int64(random.Uint64()))
			space.Replace(o, at, typ.Size(), Cell{Offset: at, Size: typ.Size(), Type: typ, Value: sym.Int(v)})
			copy(bytes[at:], binary.LittleEndian.AppendUint64(nil, uint64(v))[:typ.Size()])
		case 1:
			fill := byte(random.Uint32())
			space.Replace(o, at, n, Cell{Offset: at, Size: n, Value: sym.Int(int64(fill))})
			for i := range n {
				bytes[at+i] = fill
			}
		case 2:
			from := random.Int64N(size - 8)
			space.Replace(o, at, n, space.Shifted(o, from, n, at)...)
			copy(bytes[at:at+n], bytes[from:])
		default:
			got, _ := space.Peek(o, at, typ)
			if want := typ.Wrap(int64(binary.LittleEndian.Uint64(bytes[at:]))); got.IsInt() && got.N != want {
				t.Fatalf("%d bytes at %d are %d, want %d", typ.Size(), at, got.N, want)
			} else if got.IsInt() {
				known++
			}
		}
	}
	if known < 100 {
		t.Errorf("only %d reads were known", known)
	}
}
