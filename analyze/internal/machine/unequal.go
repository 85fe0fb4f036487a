package machine

import (
	"math"

	"mpidl/analyze/internal/exec"
	"mpidl/analyze/internal/match"
	"mpidl/analyze/internal/memory"
	"mpidl/analyze/internal/sym"
	"mpidl/extract/m0"
)

// The data of a collective whose blocks differ are followed where all counts and
// displacements are known. A sender lays its blocks out at equal distances, and a
// receiver takes its own in a row, with a layout that says where they go.

// contributeUnequally is contribute for those collectives.
func (x *Actor) contributeUnequally(r *match.Request, own, ranks int32, from sym.Value, inPlace bool) {
	call := r.At.Call
	if call.Form == m0.Scattered {
		var total int64
		for rank := range ranks {
			total = min(total+x.Extent(r.GivesTo(rank)), memory.Endless)
		}
		if r.Room.Kind != sym.Unset && r.Padding == 0 {
			r.Length, r.Room = sym.Int(total), r.TakesFrom(own)
			r.Data = x.payload(from, r.Length)
		} else {
			r.Room = sym.Value{}
		}
		return
	}
	var blocks []exec.Block
	if call.Kind != m0.Scatter && (call.Kind != m0.Gather || r.Peer == own) {
		var bytes int64
		blocks, bytes = x.blocksOf(call, 1, m0.RecvType, ranks, r.TakesFrom)
		if r.Room = (sym.Value{}); blocks != nil {
			r.Room, r.Layout = sym.Int(bytes), x.LayoutOfBlocks(blocks)
		}
	}
	switch gathers := call.Kind == m0.Gather || call.Kind == m0.Allgather; {
	case inPlace && blocks == nil, call.Kind == m0.Scatter && r.Peer != own:
	case gathers && inPlace:
		r.Data = x.payload(x.Plus(r.Buffer, blocks[own].Offset), r.TakesFrom(own))
	case gathers:
		r.Data = x.payload(from, r.Length)
	default:
		if !inPlace {
			blocks, _ = x.blocksOf(call, 0, m0.SendType, ranks, r.GivesTo)
		}
		x.layOut(r, from, blocks)
	}
}

// blocksOf returns the blocks of one side of a call, and their bytes in all.
// They are nil unless all that is known.
func (x *Actor) blocksOf(call *m0.MPICall, side int, datatype m0.Role, ranks int32, bytes func(int32) sym.Value) (blocks []exec.Block, total int64) {
	t := x.Eval(call.Args[datatype])
	_, each, plain := m0.Handle(t.N).Layout()
	if call.Displacements[side] == nil || t.Kind != sym.Handle || !plain || m0.Handle(t.N).Padding() > 0 {
		return nil, 0
	}
	list := x.Eval(call.Displacements[side])
	for rank := range ranks {
		n, known := x.Integer(x.Load(x.Plus(list, int64(rank)*call.DisplacementItem.Size()), call.DisplacementItem))
		size := x.Extent(bytes(rank))
		if !known || n < 0 || n >= math.MaxInt32/max(each, 1) || size >= memory.Endless-total {
			return nil, 0
		}
		blocks, total = append(blocks, exec.Block{Offset: n * each, Size: size}), total+size
	}
	x.Steps += int64(ranks)
	return blocks, total
}

// layOut reads a block for each rank, and puts them as far apart as the longest needs.
func (x *Actor) layOut(r *match.Request, from sym.Value, blocks []exec.Block) {
	if blocks == nil || from.Kind == sym.Unset {
		return
	}
	var stride int64
	for _, b := range blocks {
		stride = max(stride, b.Size)
	}
	r.Length, r.Data = sym.Int(stride), &memory.Object{Blurred: true}
	for rank, b := range blocks {
		r.Data.Cells = append(r.Data.Cells, x.Shifted(x.payload(x.Plus(from, b.Offset), sym.Int(b.Size)), 0, b.Size, int64(rank)*stride)...)
	}
}

// reduceAll returns the whole result of a collective that then scatters it.
func (x *Actor) reduceAll(parts []*match.Request) *memory.Object {
	for _, r := range parts {
		if r.Tag.Kind == sym.Handle {
			whole := *r
			whole.Room = r.Length
			return x.reduce(parts, &whole)
		}
	}
	return nil
}

// shareOf returns the block of that which a rank gets.
func (x *Actor) shareOf(reduced *memory.Object, r *match.Request, rank int32) *memory.Object {
	if reduced == nil {
		return nil
	}
	var offset int64
	for before := range rank {
		offset += x.Extent(r.GivesTo(before))
	}
	return &memory.Object{Cells: x.Shifted(reduced, offset, x.Extent(r.Room), 0)}
}
