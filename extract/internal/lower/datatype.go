package lower

import "mpidl/extract/m0"

// makeType translates a call that makes a datatype, as far as the bytes in one
// item of it go. It does nothing for any other call.
func (b *builder) makeType(c mpiSite) {
	if c.with("newtype") == nil {
		return
	}
	b.describeAddresses(c)
	bytesOf := func(datatype *m0.Expr) *m0.Expr { return apply(m0.TypeSize, m0.I64, datatype) }
	count := func() *m0.Expr { return convert(c.with("count")[0].Expr, m0.I64) }
	var factors []*m0.Expr
	for _, factor := range c.with("factor") {
		factors = append(factors, convert(factor.Expr, m0.I64))
	}
	for _, lengths := range c.with("lengths") {
		factors = append(factors, b.foldItems(m0.Add, 0, count(), func(i *m0.Expr) *m0.Expr {
			length := convert(item(lengths, i), m0.I64)
			if types := c.with("oldtypes"); types != nil {
				return binary(m0.Mul, length, bytesOf(item(types[0], i)))
			}
			return length
		}))
	}
	for _, sides := range c.with("sides") {
		factors = append(factors, b.foldItems(m0.Mul, 1, count(), func(i *m0.Expr) *m0.Expr { return convert(item(sides, i), m0.I64) }))
	}
	for _, old := range c.with("oldtype") {
		factors = append(factors, bytesOf(old.Expr))
	}
	bytes := factors[0]
	for _, factor := range factors[1:] {
		bytes = binary(m0.Mul, bytes, factor)
	}
	b.giveBack(c.with("newtype")[0], apply(m0.Derived, m0.I32, bytes))
}

// describeAddresses lets a datatype with displacements or strides lead to whatever
// they may be made from: a pointer's bytes, or any pointer that was made a number.
func (b *builder) describeAddresses(c mpiSite) {
	described := b.hidden("described")
	for _, arg := range c.with("offsets") {
		if arg.Type == m0.Ptr {
			arg.Expr = pointersIn(arg.Expr)
		}
		// Only the search for pointers looks at the second arm.
		b.storeScalar(described, choice(m0.Int(m0.I32, 1), load(m0.Ptr, b.hidden("numbered")), arg.Expr))
	}
}

// noteDifference lets a datatype lead to both ends of a difference of pointers.
func (b *builder) noteDifference(x, y *m0.Expr) {
	if b.mentions("MPI_Type_commit", "PMPI_Type_commit") {
		b.storeScalar(b.hidden("numbered"), x)
		b.storeScalar(b.hidden("numbered"), y)
	}
}

// item returns element i of an array that is passed to MPI.
func item(array argument, i *m0.Expr) *m0.Expr {
	t := handleType(array)
	return load(t, binary(m0.Add, array.Expr, binary(m0.Mul, i, m0.Int(m0.I64, t.Size()))))
}

// foldItems emits the loop that combines first with each(i), for i below count.
func (b *builder) foldItems(op m0.ExprOp, first int64, count *m0.Expr, each func(i *m0.Expr) *m0.Expr) *m0.Expr {
	result, i := b.temp(m0.I64), b.temp(m0.I64)
	head, end := b.newLabel(), b.newLabel()
	b.assign(result, m0.Int(m0.I64, first))
	b.assign(i, zeroOf(m0.I64))
	b.loopHead(head)
	b.unless(binary(m0.Lt, i, count), end, nil)
	b.assign(result, binary(op, result, each(i)))
	b.assign(i, binary(m0.Add, i, m0.Int(m0.I64, 1)))
	b.jump(head)
	b.place(end)
	return result
}
