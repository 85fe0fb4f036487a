package lower

import (
	"strings"

	"modernc.org/cc/v4"

	"mpidl/extract/internal/ctype"
	"mpidl/extract/internal/ir"
	"mpidl/extract/m0"
	"mpidl/frontend"
)

var predefined = predefinedHandles()

func predefinedHandles() map[string]m0.Handle {
	null := func(c m0.Class) m0.Handle { return m0.NewHandle(c, m0.None) }
	handles := map[string]m0.Handle{
		"COMM_WORLD": m0.NewHandle(m0.CommClass, m0.World), "COMM_SELF": m0.NewHandle(m0.CommClass, m0.Self),
		"COMM_NULL": null(m0.CommClass), "WIN_NULL": null(m0.CommClass), "FILE_NULL": null(m0.CommClass),
		"MESSAGE_NULL": null(m0.MessageClass), "MESSAGE_NO_PROC": m0.NewHandle(m0.MessageClass, m0.NoSender),
		"GROUP_EMPTY": m0.NewHandle(m0.GroupClass, m0.EmptyGroup), "GROUP_NULL": null(m0.GroupClass),
		"REQUEST_NULL": null(m0.RequestClass), "DATATYPE_NULL": null(m0.DatatypeClass),
		"STATUS_IGNORE":   m0.NewHandle(m0.AddressClass, m0.IgnoreStatus),
		"STATUSES_IGNORE": m0.NewHandle(m0.AddressClass, m0.IgnoreStatus),
		"IN_PLACE":        m0.NewHandle(m0.AddressClass, m0.InPlace),
		"BOTTOM":          m0.NewHandle(m0.AddressClass, m0.Bottom),
	}
	for id, name := range strings.Fields("SUM PROD MAX MIN LAND LOR BAND BOR LXOR BXOR MAXLOC MINLOC REPLACE NO_OP") {
		handles[name] = m0.NewHandle(m0.ReductionClass, int64(id))
	}
	serial := uint8(0)
	for _, row := range []struct {
		elem  m0.Type
		size  int32
		names string
	}{
		{m0.I8, 1, "CHAR SIGNED_CHAR INT8_T"},
		{m0.U8, 1, "UNSIGNED_CHAR BYTE PACKED UINT8_T C_BOOL"},
		{m0.I16, 2, "SHORT INT16_T"},
		{m0.U16, 2, "UNSIGNED_SHORT UINT16_T"},
		{m0.I32, 4, "INT INT32_T WCHAR"},
		{m0.U32, 4, "UNSIGNED UINT32_T"},
		{m0.I64, 8, "LONG LONG_LONG INT64_T AINT OFFSET COUNT"},
		{m0.U64, 8, "UNSIGNED_LONG UNSIGNED_LONG_LONG UINT64_T"},
		{m0.F32, 4, "FLOAT"},
		{m0.F64, 8, "DOUBLE"},
		{m0.Other, 8, "2INT FLOAT_INT SHORT_INT C_FLOAT_COMPLEX"},
		{m0.Other, 16, "DOUBLE_INT LONG_INT C_DOUBLE_COMPLEX"},
	} {
		for name := range strings.FieldsSeq(row.names) {
			serial++
			handles[name] = m0.Datatype(serial, row.elem, row.size)
		}
	}
	for name, padding := range map[string]int64{"SHORT_INT": 2, "DOUBLE_INT": 4, "LONG_INT": 4} {
		handles[name] = handles[name].Padded(padding)
	}
	handles["LONG_LONG_INT"], handles["C_COMPLEX"] = handles["LONG_LONG"], handles["C_FLOAT_COMPLEX"]
	return handles
}

// constantMeaning returns what an enumerator means to MPI, or nil if it is
// only a number.
func constantMeaning(e *cc.Enumerator) *m0.Expr {
	name, ours := strings.CutPrefix(e.Token.SrcStr(), frontend.ConstantPrefix)
	if !ours { // enum { NOBODY = MPI_PROC_NULL }
		if alias, ok := stripCasts(e.ConstantExpression).(*cc.PrimaryExpression); ok {
			if original, ok := alias.ResolvedTo().(*cc.Enumerator); ok && original != e {
				return constantMeaning(original)
			}
		}
		return nil
	}
	for n := range m0.NumNames {
		if name == n.String() {
			return &m0.Expr{Op: m0.Named, Type: m0.I32, N: int64(n)}
		}
	}
	if name == "MPI_ROOT" {
		return nil
	}
	if h, ok := predefined[strings.TrimPrefix(name, "MPI_")]; ok {
		return ir.Handle(h)
	}
	if strings.Contains(name, "LONG_DOUBLE") { // a datatype whose size depends on the target, but not on the rank
		return ir.Apply(name, m0.I32)
	}
	return ir.Unmodelled(m0.I32)
}

// readHeader takes what facts of mpi.h the unit has. Its tree lacks the types
// that it has no use for.
func (l *linker) readHeader(u *frontend.Unit) {
	h := &l.out.Prog.Header
	for n := range m0.NumNames {
		if value, ok := u.Constant(n.String()); ok {
			h.Values[n] = value
		}
	}
	for name, field := range map[string]*int64{"MPI_ROOT": &h.Root, "MPI_LOCK_EXCLUSIVE": &h.ExclusiveLock, "MPI_COMM_TYPE_SHARED": &h.SharedMemory} {
		if value, ok := u.Constant(name); ok {
			*field = value
		}
	}
	if request := typedef(u, "MPI_Request"); request != nil {
		h.RequestType = ctype.Scalar(request)
	}
	status, ok := typedef(u, "MPI_Status").(*cc.StructType)
	if !ok || status.IsIncomplete() {
		return
	}
	h.StatusSize = status.Size()
	for i := range status.NumFields() {
		switch f := status.FieldByIndex(i); f.Name() {
		case "MPI_SOURCE":
			h.SourceOffset = f.Offset()
		case "MPI_TAG":
			h.TagOffset = f.Offset()
		case "MPI_ERROR":
		default:
			h.LengthOffset = f.Offset()
		}
	}
}

func typedef(u *frontend.Unit, name string) cc.Type {
	for _, n := range u.AST.Scope.Nodes[name] {
		if d, ok := n.(*cc.Declarator); ok && d.IsTypename() {
			return d.Type()
		}
	}
	return nil
}
