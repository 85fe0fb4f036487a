package lower

import "mpidl/extract/m0"

// typeMaker translates a call that makes a datatype, as far as the bytes in one
// item of it go, and reports whether it did.
func (b *builder) typeMaker(name string, c callSite) bool {
	is := c.matcher(name)
	arg := func(i int) *m0.Expr { return convert(c.args[i].Expr, m0.I64) }
	times := func(x, y *m0.Expr) *m0.Expr { return binary(m0.Mul, x, y) }
	bytesOf := func(datatype *m0.Expr) *m0.Expr { return apply(m0.TypeSize, m0.I64, datatype) }
	length := func(i *m0.Expr) *m0.Expr { return convert(item(c.args[1], i), m0.I64) }
	last := len(c.args) - 1

	var bytes *m0.Expr
	switch {
	case is(2, "Type_dup"), is(4, "Type_create_resized"):
		bytes = bytesOf(c.args[0].Expr)
	case is(5, "Type_vector", "Type_hvector", "Type_create_hvector", "Type_create_indexed_block", "Type_create_hindexed_block"):
		bytes = times(times(arg(0), arg(1)), bytesOf(c.args[last-1].Expr))
	case is(5, "Type_indexed", "Type_hindexed", "Type_create_hindexed"):
		bytes = times(b.foldItems(m0.Add, 0, arg(0), length), bytesOf(c.args[last-1].Expr))
	case is(5, "Type_struct", "Type_create_struct"):
		bytes = b.foldItems(m0.Add, 0, arg(0), func(i *m0.Expr) *m0.Expr { return times(length(i), bytesOf(item(c.args[3], i))) })
	case is(7, "Type_create_subarray"):
		side := func(i *m0.Expr) *m0.Expr { return convert(item(c.args[2], i), m0.I64) }
		bytes = times(b.foldItems(m0.Mul, 1, arg(0), side), bytesOf(c.args[last-1].Expr))
	default:
		return false
	}
	b.giveBack(c.args[last], apply(m0.Derived, m0.I32, bytes))
	return true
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
