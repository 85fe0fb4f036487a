package tidy

import (
	"math/bits"

	"mpidl/extract/m0"
)

// shareBits gives a table that holds the common expressions of a program. One that
// forgot nothing would take more memory than it saves.
const shareBits = 12

// A table has, by hash, expressions that were met lately.
type table [1 << shareBits]*m0.Expr

// share makes expressions of f one with equal ones of the table.
func (t *table) share(f *m0.Func) {
	for pc := range f.Code {
		f.Code[pc].Operands(func(ref **m0.Expr) { t.replace(ref) })
	}
}

// replace returns the hash of an expression, which may be nil.
func (t *table) replace(ref **m0.Expr) uint64 {
	e := *ref
	if e == nil {
		return 0
	}
	for i := range e.Args {
		t.replace(&e.Args[i])
	}
	const golden = 0x9e3779b97f4a7c15 // Fibonacci hashing
	hash := uint64(e.Op)<<8 | uint64(e.Type)
	for _, part := range [...]uint64{uint64(e.N), t.replace(&e.X), t.replace(&e.Y), t.replace(&e.Z)} {
		hash = (bits.RotateLeft64(hash, 24) ^ part) * golden
	}
	// The slice tells one MPI_IN_PLACE from another by its address, and Args are not compared.
	if e.Op == m0.HandleOf || e.Op == m0.Data || e.Op == m0.Apply {
		return hash
	}
	if old := &t[hash>>(64-shareBits)]; *old != nil && same(*old, e) {
		*ref = *old
	} else {
		*old = e
	}
	return hash
}

func same(a, b *m0.Expr) bool {
	return a.Op == b.Op && a.Type == b.Type && a.N == b.N && a.X == b.X && a.Y == b.Y && a.Z == b.Z && a.Field == b.Field && a.Name == b.Name
}
