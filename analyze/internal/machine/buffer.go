package machine

import (
	"mpidl/analyze/internal/match"
	"mpidl/analyze/internal/memory"
	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// sizeOf returns the bytes of a request's buffer, or Unset, and notes how they are scattered.
func (x *Actor) sizeOf(r *match.Request, count, datatype m0.Role) sym.Value {
	size, _ := x.Bytes(r.At.Call, count, datatype)
	if size.Kind == sym.Unset && r.At.Call.Args[count] != nil {
		if layout, bytes, ok := x.Scattered(r.At.Call, count, datatype); ok {
			r.Layout, size = layout, bytes
		} else if layout, ok := x.Reach(r.At.Call, count, datatype); ok { // only to be spoilt
			r.Layout = layout
		}
	}
	return size
}

// pack returns the data that a request sends from an address, or nil.
func (x *Actor) pack(r *match.Request, from sym.Value) *memory.Object {
	if r.Layout == 0 || from.Kind == sym.Unset || r.Length.Kind == sym.Unset {
		return x.payload(from, r.Length)
	}
	data, at := &memory.Object{}, int64(0)
	for _, b := range x.Layout(r.Layout).Blocks {
		data.Cells = append(data.Cells, x.Shifted(x.payload(x.Plus(from, b.Offset), sym.Int(b.Size)), 0, b.Size, at)...)
		at += b.Size
	}
	return data
}

// unpack puts so many bytes that a request has received in their places.
func (x *Actor) unpack(r *match.Request, size int64) {
	at := int64(0)
	for _, b := range x.Layout(r.Layout).Blocks {
		if n := min(b.Size, size-at); n > 0 {
			x.Write(r.At, x.Plus(r.Buffer, b.Offset), n, &memory.Object{Cells: x.Shifted(r.Data, at, n, 0)})
			at += n
		}
	}
}

func (x *Actor) deliver(r *match.Request) {
	size := x.Extent(r.Room)
	if r.Kind == match.Receiving && r.Room.Kind != sym.Unset && x.Extent(r.Length) < memory.Endless {
		size = min(size, x.Extent(r.Length))
	} else if r.Data == nil || size == memory.Endless {
		x.spoil(r)
		return
	}
	if r.Layout != 0 {
		x.unpack(r, size)
	} else if x.Write(r.At, r.Buffer, size, r.Data); r.Padding > 0 {
		x.forgetPadding(r, size)
	}
}

// forgetPadding forgets the bytes that a collective of pairs has not written. They
// follow the short of MPI_SHORT_INT, and the int of the pairs of 16 bytes.
func (x *Actor) forgetPadding(r *match.Request, size int64) {
	first, each := int64(12), int64(16)
	if r.Padding == 2 {
		first, each = 2, 8
	}
	for at := first; at < size && !x.Exhausted(); at += each {
		x.Forget(r.At, x.Plus(r.Buffer, at), sym.Int(int64(r.Padding)), sym.Blurred)
	}
}

// spoil forgets all that a receive may write.
func (x *Actor) spoil(r *match.Request) {
	if r.Layout != 0 {
		for _, b := range x.Layout(r.Layout).Blocks {
			x.Forget(r.At, x.Plus(r.Buffer, b.Offset), sym.Int(b.Size), sym.Blurred)
		}
		return
	}
	x.Forget(r.At, r.Buffer, r.Room, sym.Blurred)
	if r.Room.Kind == sym.Unset && r.Buffer.Kind != sym.Unset {
		x.Smash(x.Prog.Described)
	}
}

// payload returns the bytes at addr, if both are known.
func (x *Actor) payload(addr, size sym.Value) *memory.Object {
	if addr.Kind == sym.Unset || x.Extent(size) == memory.Endless {
		return nil
	}
	data := x.Read(addr, x.Extent(size))
	for i := 0; data != nil && i < len(data.Cells); i++ {
		if c := &data.Cells[i]; x.isAddress(c.Value) { // it means nothing to another rank
			c.Value = x.Terms.Fresh(c.Type, sym.Blurred)
		}
	}
	x.m.noteSent(data)
	return data
}

func (x *Actor) isAddress(v sym.Value) bool {
	found := v.Kind == sym.Function || x.Terms.Origin(v)&sym.Arguments != 0
	x.Terms.NewSweep().Mark(v, func(sym.Value) { found = true })
	return found
}
