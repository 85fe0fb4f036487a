package lower

import (
	"mpidl/extract/internal/ir"
	"mpidl/extract/internal/libc"
	"mpidl/extract/m0"
)

// makeType translates a call that makes a datatype, as far as the bytes in one
// item of it go. It does nothing for any other call.
func (b *builder) makeType(c mpiSite) {
	if c.with("newtype") == nil {
		return
	}
	b.describeAddresses(c)
	bytesOf := func(datatype *m0.Expr) *m0.Expr { return ir.Apply(m0.TypeSize, m0.I64, datatype) }
	count := func() *m0.Expr { return ir.Convert(c.with("count")[0].Expr, m0.I64) }
	var factors []*m0.Expr
	for _, factor := range c.with("factor") {
		factors = append(factors, ir.Convert(factor.Expr, m0.I64))
	}
	for _, lengths := range c.with("lengths") {
		factors = append(factors, b.foldItems(0, count(), func(sum, i *m0.Expr) *m0.Expr {
			length := ir.Convert(item(lengths, i), m0.I64)
			if types := c.with("oldtypes"); types != nil {
				length = ir.Binary(m0.Mul, length, bytesOf(item(types[0], i)))
			}
			return ir.Binary(m0.Add, sum, length)
		}))
	}
	for _, sides := range c.with("sides") {
		factors = append(factors, b.foldItems(1, count(), func(product, i *m0.Expr) *m0.Expr {
			return ir.Binary(m0.Mul, product, ir.Convert(item(sides, i), m0.I64))
		}))
	}
	for _, old := range c.with("oldtype") {
		factors = append(factors, bytesOf(old.Expr))
	}
	bytes := factors[0]
	for _, factor := range factors[1:] {
		bytes = ir.Binary(m0.Mul, bytes, factor)
	}
	b.giveBack(c.with("newtype")[0], b.withLayout(c, ir.Apply(m0.Derived, m0.I32, bytes)))
}

// withLayout adds to a new datatype where its data lie, if it is a struct or a resized one,
// and how far they reach, if it is a vector or a subarray.
func (b *builder) withLayout(c mpiSite, datatype *m0.Expr) *m0.Expr {
	empty, offsets := ir.Zero(m0.I64), c.with("offsets")
	switch {
	case c.with("oldtypes") != nil:
		layout := b.foldItems(0, ir.Convert(c.with("count")[0].Expr, m0.I64), func(layout, i *m0.Expr) *m0.Expr {
			return ir.Apply(m0.Extended, m0.I64, layout, item(offsets[0], i), item(c.with("lengths")[0], i), item(c.with("oldtypes")[0], i))
		})
		return ir.Apply(m0.LaidOut, m0.I32, datatype, layout, m0.Int(m0.I64, -1))
	case c.Name == "MPI_Type_create_resized":
		layout := ir.Apply(m0.Extended, m0.I64, empty, empty, m0.Int(m0.I64, 1), c.with("oldtype")[0].Expr)
		return ir.Apply(m0.LaidOut, m0.I32, datatype, layout, offsets[1].Expr)
	case c.Name == "MPI_Type_vector": // count, length of a block, stride
		count, length, stride := ir.Convert(c.Args[0].Expr, m0.I64), ir.Convert(c.Args[1].Expr, m0.I64), ir.Convert(c.Args[2].Expr, m0.I64)
		items := ir.Binary(m0.Add, ir.Binary(m0.Mul, ir.Binary(m0.Sub, count, m0.Int(m0.I64, 1)), stride), length)
		return reaching(c, datatype, ir.Choice(ir.Binary(m0.Lt, stride, empty), m0.Int(m0.I64, -1), items))
	case c.Name == "MPI_Type_create_subarray": // dimensions, sides of the whole array
		return reaching(c, datatype, b.foldItems(1, ir.Convert(c.Args[0].Expr, m0.I64), func(product, i *m0.Expr) *m0.Expr {
			return ir.Binary(m0.Mul, product, ir.Convert(item(c.Args[1], i), m0.I64))
		}))
	}
	return datatype
}

// reaching returns a new datatype whose data lie somewhere in so many items of the old one.
// It takes two to show that the old one has no gap at its end.
func reaching(c mpiSite, datatype, items *m0.Expr) *m0.Expr {
	items = ir.Choice(ir.Binary(m0.Lt, items, m0.Int(m0.I64, 2)), m0.Int(m0.I64, -1), items)
	layout := ir.Apply(m0.Extended, m0.I64, ir.Zero(m0.I64), ir.Zero(m0.I64), items, c.with("oldtype")[0].Expr)
	return ir.Apply(m0.LaidOut, m0.I32, datatype, layout, m0.Int(m0.I64, m0.Sparse))
}

// pack translates MPI_Pack or MPI_Unpack, and reports whether it could. Ranks of one
// architecture pack items as they lie in memory.
func (b *builder) pack(c mpiSite) bool {
	items, count, datatype, room, position := c.Args[0], c.Args[1], c.Args[2], c.Args[3], c.Args[5]
	if c.Name == "MPI_Unpack" {
		room, position, items, count, datatype = c.Args[0], c.Args[2], c.Args[3], c.Args[4], c.Args[5]
	}
	bytes := plainBytes(count.Expr, datatype.Expr)
	if bytes == nil {
		return false
	}
	bytes, at := b.Keep(bytes), b.Keep(ir.Convert(ir.Load(handleType(position), position.Expr), m0.I64))
	to, from := ir.Binary(m0.Add, room.Expr, at), items.Expr
	if c.Name == "MPI_Unpack" {
		to, from = from, to
	}
	b.Emit(m0.Instr{Op: m0.Copy, X: to, Y: from, Z: bytes})
	b.giveBack(position, ir.Binary(m0.Add, at, bytes))
	return true
}

// describeAddresses lets a datatype with displacements or strides lead to whatever
// they may be made from: a pointer's bytes, or any pointer that was made a number.
func (b *builder) describeAddresses(c mpiSite) {
	described := b.Hidden("described")
	for _, arg := range c.with("offsets") {
		if arg.Type == m0.Ptr {
			arg.Expr = ir.PointersIn(arg.Expr)
		}
		// Only the search for pointers looks at the second arm.
		b.Store(described, ir.Choice(m0.Int(m0.I32, 1), ir.Load(m0.Ptr, b.Hidden("numbered")), arg.Expr))
	}
}

// noteDifference lets a datatype lead to both ends of a difference of pointers.
func (b *builder) noteDifference(x, y *m0.Expr) {
	if b.Symbols.Mentions("MPI_Type_commit", "PMPI_Type_commit") {
		b.Store(b.Hidden("numbered"), x)
		b.Store(b.Hidden("numbered"), y)
	}
}

// item returns element i of an array that is passed to MPI.
func item(array libc.Argument, i *m0.Expr) *m0.Expr {
	t := handleType(array)
	return ir.Load(t, ir.Binary(m0.Add, array.Expr, ir.Binary(m0.Mul, i, m0.Int(m0.I64, t.Size()))))
}

// foldItems emits the loop that takes first through step for each i below count.
func (b *builder) foldItems(first int64, count *m0.Expr, step func(result, i *m0.Expr) *m0.Expr) *m0.Expr {
	result, i := b.Temp(m0.I64), b.Temp(m0.I64)
	head, end := b.NewLabel(), b.NewLabel()
	b.Assign(result, m0.Int(m0.I64, first))
	b.Assign(i, ir.Zero(m0.I64))
	b.LoopHead(head)
	b.Unless(ir.Binary(m0.Lt, i, count), end, nil)
	b.Assign(result, step(result, i))
	b.Assign(i, ir.Binary(m0.Add, i, m0.Int(m0.I64, 1)))
	b.Jump(head)
	b.Place(end)
	return result
}
