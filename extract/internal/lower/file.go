package lower

import (
	"mpidl/extract/internal/ir"
	"mpidl/extract/m0"
	"mpidl/extract/mpi"
)

// onFile reports whether a call goes by the error handler of files, which returns.
func (c mpiSite) onFile() bool {
	return c.Class == mpi.File || c.with("file") != nil || c.Name == "MPI_File_open"
}

// fileCall forgets what a call on a file writes, and returns its result.
func (b *builder) fileCall(c mpiSite) *m0.Expr {
	for _, buffer := range c.with("rbuf") {
		b.forgetItems(c, buffer.Expr)
	}
	for _, status := range c.with("status") {
		b.Forget(status.Expr, m0.Int(m0.I64, b.Prog.Header.StatusSize), ir.Unmodelled(m0.Other))
	}
	if c.Model == mpi.ByRoles {
		for _, out := range c.with("result") {
			b.giveBack(out, ir.Unmodelled(handleType(out)))
		}
	}
	outcome := b.Keep(ir.Apply(m0.FileOutcome, m0.I32))
	for _, out := range c.with("made") {
		b.giveBack(out, ir.Apply(m0.Opened, handleType(out), ir.Load(handleType(out), out.Expr), outcome))
	}
	return outcome
}

// forgetItems forgets the data that a call reads into a buffer.
func (b *builder) forgetItems(c mpiSite, buffer *m0.Expr) {
	var size *m0.Expr
	if types := c.with("rtype"); types != nil {
		size = plainBytes(c.with("rcount")[0].Expr, types[0].Expr)
	}
	if b.Forget(buffer, size, ir.Unmodelled(m0.Other)); size == nil {
		b.Forget(ir.Within(ir.Load(m0.Ptr, b.Hidden("described"))), nil, ir.Unmodelled(m0.Other))
	}
}

// plainBytes returns the bytes in so many items of a predefined datatype without
// gaps, or nil for any other.
func plainBytes(count, datatype *m0.Expr) *m0.Expr {
	h := m0.Handle(datatype.N)
	if _, each, ok := h.Layout(); ok && datatype.Op == m0.HandleOf && h.Padding() == 0 {
		return ir.Binary(m0.Mul, ir.Convert(count, m0.I64), m0.Int(m0.I64, each))
	}
	return nil
}
