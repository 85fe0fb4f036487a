package exec

import (
	"encoding/binary"
	"slices"

	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// A Layout says where the data of a derived datatype lie, in the order in which they
// are sent. Those of structs are followed. Layouts are interned, and known by a number.
type Layout struct {
	Blocks []Block
	extent int64
}

// A Block is a run of bytes, from the address of a buffer.
type Block struct{ Offset, Size int64 }

// mostBlocks bounds a layout, which is for a few settings and not for a field of data.
const mostBlocks = 256

// layouts holds those of a Context. Number 0 is the empty one.
type layouts struct {
	all     []Layout
	numbers map[string]int64
	ofType  map[sym.Value]int64
	reach   map[sym.Value]int64 // the bytes that one item of a sparse datatype spans
}

func newLayouts() layouts {
	return layouts{all: []Layout{{}}, numbers: map[string]int64{}, ofType: map[sym.Value]int64{}, reach: map[sym.Value]int64{}}
}

func (ls *layouts) intern(l Layout) int64 {
	key := binary.AppendVarint(nil, l.extent)
	for _, b := range l.Blocks {
		key = binary.AppendVarint(binary.AppendVarint(key, b.Offset), b.Size)
	}
	if _, ok := ls.numbers[string(key)]; !ok {
		ls.numbers[string(key)], ls.all = int64(len(ls.all)), append(ls.all, l)
	}
	return ls.numbers[string(key)]
}

// Layout returns the one with a number.
func (m *Context) Layout(number int32) Layout { return m.layouts.all[number] }

// LayoutOfBlocks returns the number of the layout that has these, of which there is at least one.
func (m *Context) LayoutOfBlocks(blocks []Block) int32 {
	joined := []Block{blocks[0]}
	for _, b := range blocks[1:] {
		if last := &joined[len(joined)-1]; last.Offset+last.Size == b.Offset {
			last.Size += b.Size
		} else {
			joined = append(joined, b)
		}
	}
	return int32(m.layouts.intern(Layout{joined, unknownExtent}))
}

func (x *Runner) layoutOf(datatype sym.Value) (Layout, bool) {
	h := m0.Handle(datatype.N)
	if _, size, ok := h.Layout(); ok && datatype.Kind == sym.Handle {
		return Layout{[]Block{{0, size}}, size}, h.Padding() == 0
	}
	number, ok := x.layouts.ofType[datatype]
	return x.layouts.all[number], ok
}

// extend returns the number of a layout that goes on with so many items of a datatype
// at an offset, or an unknown value.
func (x *Runner) extend(before, offset, count, datatype sym.Value) sym.Value {
	item, ok := x.layoutOf(datatype)
	if !ok || !before.IsInt() || !offset.IsInt() || !count.IsInt() || offset.N < 0 || count.N < 0 || max(offset.N, count.N) > 1<<20 {
		return x.unfollowed()
	}
	l := x.layouts.all[before.N]
	l.Blocks = slices.Clone(l.Blocks)
	if len(item.Blocks) == 1 && item.Blocks[0] == (Block{0, item.extent}) {
		item.Blocks, item.extent, count.N = []Block{{0, item.extent * count.N}}, item.extent*count.N, 1
	}
	if int64(len(l.Blocks))+count.N*int64(len(item.Blocks)) > mostBlocks || count.N > 1 && item.extent == unknownExtent {
		return x.unfollowed()
	}
	for i := range count.N {
		for _, b := range item.Blocks {
			l.Blocks = append(l.Blocks, Block{offset.N + i*item.extent + b.Offset, b.Size})
		}
	}
	l.extent = unknownExtent
	return sym.Int(x.layouts.intern(l))
}

// unknownExtent is that of a struct until it is resized, since MPI pads it as it likes.
// Only one item of it at a time is followed.
const unknownExtent = -1

// layOut returns a derived datatype like another, whose layout has a number and, if
// that is known too, an extent.
func (x *Runner) layOut(datatype, number, extent sym.Value) sym.Value {
	bytes, derived := x.Terms.Argument(datatype, m0.Derived)
	if !derived || !number.IsInt() {
		return datatype
	}
	l := x.layouts.all[number.N]
	if extent == sym.Int(m0.Sparse) {
		return x.sparse(datatype, bytes, l)
	}
	if extent.IsInt() && 0 <= extent.N && extent.N <= 1<<20 {
		l.extent = extent.N
	}
	number = sym.Int(x.layouts.intern(l))
	datatype = x.apply(m0.Derived, m0.I32, bytes, x.unfollowed(), number)
	x.layouts.ofType[datatype] = number.N
	return datatype
}

// sparse returns a datatype of so many bytes, of which only the reach is known.
func (x *Runner) sparse(datatype, bytes sym.Value, within Layout) sym.Value {
	if len(within.Blocks) != 1 || within.Blocks[0].Offset != 0 {
		return datatype
	}
	reach := within.Blocks[0].Size
	datatype = x.apply(m0.Derived, m0.I32, bytes, x.unfollowed(), sym.Int(-reach-1))
	x.layouts.reach[datatype] = reach
	return datatype
}

// Reach returns the number of a layout that covers a call's buffer, if its datatype is sparse.
func (x *Runner) Reach(call *m0.MPICall, count, datatype m0.Role) (number int32, ok bool) {
	reach, ok := x.layouts.reach[x.Eval(call.Args[datatype])]
	if !ok {
		return 0, false
	}
	n, known := x.Integer(x.Eval(call.Args[count]))
	bytes, fits := sym.CheckedMul(n, reach)
	if !known || !fits || n < 0 {
		return 0, false
	}
	return x.LayoutOfBlocks([]Block{{0, bytes}}), true
}

// Scattered returns the number of the layout of a call's buffer and its bytes, if its
// datatype is a derived one that is followed.
func (x *Runner) Scattered(call *m0.MPICall, count, datatype m0.Role) (number int32, bytes sym.Value, ok bool) {
	t := x.Eval(call.Args[datatype])
	if _, ok := x.layouts.ofType[t]; !ok {
		return 0, sym.Value{}, false
	}
	n := x.s.Facts.Resolve(x.Eval(call.Args[count]))
	x.Log.Pin(n)
	all := x.extend(sym.False, sym.False, n, t)
	return int32(all.N), x.Amount(n, t), all.IsInt()
}
