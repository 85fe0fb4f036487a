package machine

import (
	"slices"

	"mpidl/analyze/internal/match"
	"mpidl/analyze/internal/memory"
	"mpidl/analyze/internal/sym"
	"mpidl/analyze/internal/topology"
	"mpidl/extract/m0"
)

// contribute fills in what a collective sends and where its result goes.
func (x *Actor) contribute(r *match.Request, comm *topology.Communicator) {
	if r.Peer == match.Bystander {
		return
	}
	call, own := r.At.Call, comm.RankOf(x.p.Rank)
	kind, isRoot, n := call.Kind, r.Peer == own, int64(comm.Remote(x.p.Rank).Size())
	from := x.Eval(call.Args[m0.SendBuf])
	r.Buffer, r.Tag = x.Eval(call.Args[m0.RecvBuf]), x.Eval(call.Args[m0.Reduction])
	r.Room, r.Elem = x.Bytes(call, m0.RecvCount, m0.RecvType)
	if t := x.Eval(call.Args[m0.RecvType]); r.Room.Kind != sym.Unset {
		_, item, _ := m0.Handle(t.N).Layout()
		if r.Padding = uint8(m0.Handle(t.N).Padding()); isPredefined(t) {
			r.Item = uint8(item)
		}
	}
	var elem m0.Type
	if r.Length, elem = x.Bytes(call, m0.SendCount, m0.SendType); elem != m0.Other {
		r.Elem = elem
	}
	if kind == m0.Bcast && r.Room.Kind == sym.Unset && r.Length.Kind == sym.Unset {
		r.Room, r.Length = x.sizeOf(r, m0.RecvCount, m0.RecvType), x.sizeOf(r, m0.SendCount, m0.SendType)
	}
	inPlace := from == sym.HandleOf(m0.AddressClass, m0.InPlace)
	gathers := kind == m0.Gather || kind == m0.Allgather
	if inPlace {
		if from, r.Length = r.Buffer, r.Room; gathers && x.Extent(r.Room) < memory.Endless {
			from = x.Plus(from, int64(own)*x.Extent(r.Room))
		}
	}
	gives := kind != m0.Scatter && kind != m0.Bcast && (!comm.Inter() || !isRoot) || isRoot && (kind == m0.Scatter || kind == m0.Bcast)
	switch unequal := call.Flags&m0.Irregular != 0 && kind != m0.Scan; {
	case call.Form == m0.Neighbourly, comm.Inter() && kind != m0.Bcast && !kind.Reduces(), r.Persistent() && unequal:
		r.Room, gives = sym.Value{}, false
	case unequal:
		x.contributeUnequally(r, own, int32(n), from, inPlace)
		gives = false
	case gathers || kind == m0.Alltoall:
		r.Room = x.times(r.Room, n)
	}
	if r.Result = from; gives {
		r.Data = x.contribution(r)
	}
	if !gives || !r.Persistent() { // one that is reads its buffer at each start
		r.Result = sym.Value{}
	}
	if kind == m0.Bcast && isRoot || (kind == m0.Gather || kind == m0.Reduce) && !isRoot {
		r.Buffer, r.Room = sym.Value{}, sym.Value{}
	}
}

// contribution reads what a collective with equal blocks sends, from the address in its Result.
func (x *Actor) contribution(r *match.Request) *memory.Object {
	if kind := r.At.Call.Kind; kind == m0.Alltoall || kind == m0.Scatter {
		return x.payload(r.Result, x.times(r.Length, int64(x.s.Participants(x.p.Rank, r).Size())))
	}
	return x.pack(r, r.Result)
}

func (x *Actor) times(size sym.Value, n int64) sym.Value {
	if size.Kind == sym.Unset || size == sym.Int(memory.Endless) {
		return size
	}
	return x.Terms.Binary(m0.Mul, m0.I64, size, sym.Int(n))
}

// distribute gives each part of a collective its result in place of its contribution.
func (x *Actor) distribute(parts []*match.Request, comm *topology.Communicator) {
	call := parts[0].At.Call
	results := make([]*memory.Object, len(parts))
	var shared, reduced *memory.Object
	var sharer *match.Request // the first that has got shared
	for i, r := range parts {
		if r.Buffer.Kind == sym.Unset || r.Room.Kind == sym.Unset || x.Exhausted() {
			continue
		}
		rank := int32(i)
		switch {
		case comm.Inter() && call.Kind.Reduces():
			if first := int(comm.Sides[0].Size()); sharer == nil || i >= first && slices.Contains(parts[:first], sharer) {
				senders := parts[:first]
				if i < first {
					senders = parts[first:]
				}
				shared, sharer = x.sameForAll(x.reduce(senders, r), r), r
			}
			results[i] = shared
		case call.Form == m0.Scattered:
			if reduced == nil {
				reduced = x.reduceAll(parts)
			}
			results[i] = x.shareOf(reduced, r, rank)
		case call.Kind == m0.Scatter:
			results[i] = x.block(parts[r.Peer], rank)
		case call.Kind == m0.Scan:
			results[i] = x.scan(parts, rank)
		case call.Kind == m0.Alltoall:
			results[i] = x.concatenate(r, parts, func(from *match.Request) *memory.Object { return x.block(from, rank) })
		default:
			if sharer == nil {
				shared, sharer = x.sharedResult(r, parts), r
			}
			results[i] = shared
		}
	}
	for i, r := range parts {
		r.Data = results[i]
	}
}

// scan returns what a rank gets of the parts up to its own.
func (x *Actor) scan(parts []*match.Request, rank int32) *memory.Object {
	if parts[rank].At.Call.Form == m0.Exclusive {
		return x.reduce(parts[:rank], parts[rank])
	}
	return x.reduce(parts[:rank+1], parts[rank])
}

// sharedResult returns what all receivers of a collective get.
func (x *Actor) sharedResult(r *match.Request, parts []*match.Request) *memory.Object {
	switch r.At.Call.Kind {
	case m0.Bcast:
		return x.sameForAll(parts[r.Peer].Data, r)
	case m0.Gather, m0.Allgather:
		return x.sameForAll(x.concatenate(r, parts, func(from *match.Request) *memory.Object { return from.Data }), r)
	}
	return x.sameForAll(x.reduce(parts, r), r)
}

// sameForAll names the bytes of a result that are not known, so that all who get it agree.
func (x *Actor) sameForAll(result *memory.Object, r *match.Request) *memory.Object {
	if size := x.Extent(r.Room); size < memory.Endless {
		return &memory.Object{Cells: x.Shifted(result, 0, size, 0)}
	}
	return nil
}

// block returns the part of a contribution that is meant for one rank.
func (x *Actor) block(from *match.Request, rank int32) *memory.Object {
	if from.Data == nil {
		return nil
	}
	size := x.Extent(from.Length)
	return &memory.Object{Cells: x.Shifted(from.Data, int64(rank)*size, size, 0)}
}

func (x *Actor) concatenate(into *match.Request, parts []*match.Request, piece func(*match.Request) *memory.Object) *memory.Object {
	if x.Extent(into.Room) == memory.Endless {
		return nil
	}
	x.Steps += int64(len(parts))
	result := &memory.Object{Blurred: true}
	if into.At.Call.Flags&m0.Irregular != 0 {
		var at int64
		for i, from := range parts {
			if size := x.Extent(into.TakesFrom(int32(i))); size > 0 {
				result.Cells, at = append(result.Cells, x.Shifted(piece(from), 0, size, at)...), at+size
			}
		}
		return result
	}
	size := x.Extent(into.Room) / int64(len(parts))
	for i, from := range parts {
		result.Cells = append(result.Cells, x.Shifted(piece(from), 0, size, int64(i)*size)...)
	}
	return result
}
