package frontend

import "strings"

// ConstantPrefix starts the name of each enumerator that stands for one of
// MPI's constants: MPI_PROC_NULL reaches the tree as __mpidl_MPI_PROC_NULL.
const ConstantPrefix = "__mpidl_"

const (
	// renamedIntegers become enumerators that keep the header's value.
	renamedIntegers = "MPI_ANY_SOURCE MPI_ANY_TAG MPI_PROC_NULL MPI_ROOT MPI_UNDEFINED"
	// plainIntegers stay as the header has them; Unit.Constant knows their values.
	plainIntegers = `MPI_SUCCESS MPI_CART MPI_GRAPH MPI_DIST_GRAPH MPI_IDENT MPI_CONGRUENT MPI_SIMILAR
		MPI_UNEQUAL MPI_THREAD_SINGLE MPI_THREAD_FUNNELED MPI_THREAD_SERIALIZED MPI_THREAD_MULTIPLE
		MPI_COMM_TYPE_SHARED MPI_VERSION`
)

// handles lists, by type, the constants that become a cast of an enumerator.
// Its value is the constant's place in this table, the same under every header.
var handles = []struct{ typ, names string }{
	{"MPI_Comm", "MPI_COMM_WORLD MPI_COMM_SELF MPI_COMM_NULL"},
	{"MPI_Group", "MPI_GROUP_EMPTY MPI_GROUP_NULL"},
	{"MPI_Request", "MPI_REQUEST_NULL"},
	{"MPI_Win", "MPI_WIN_NULL"},
	{"MPI_Status *", "MPI_STATUS_IGNORE MPI_STATUSES_IGNORE"},
	{"void *", "MPI_IN_PLACE MPI_BOTTOM"},
	{"MPI_Op", `MPI_OP_NULL MPI_MAX MPI_MIN MPI_SUM MPI_PROD MPI_LAND MPI_BAND MPI_LOR MPI_BOR
		MPI_LXOR MPI_BXOR MPI_MINLOC MPI_MAXLOC MPI_REPLACE MPI_NO_OP`},
	{"MPI_Datatype", `MPI_DATATYPE_NULL MPI_CHAR MPI_SIGNED_CHAR MPI_UNSIGNED_CHAR MPI_BYTE MPI_WCHAR
		MPI_SHORT MPI_UNSIGNED_SHORT MPI_INT MPI_UNSIGNED MPI_LONG MPI_UNSIGNED_LONG
		MPI_LONG_LONG_INT MPI_LONG_LONG MPI_UNSIGNED_LONG_LONG MPI_FLOAT MPI_DOUBLE MPI_LONG_DOUBLE
		MPI_INT8_T MPI_INT16_T MPI_INT32_T MPI_INT64_T MPI_UINT8_T MPI_UINT16_T MPI_UINT32_T MPI_UINT64_T
		MPI_C_BOOL MPI_C_COMPLEX MPI_C_FLOAT_COMPLEX MPI_C_DOUBLE_COMPLEX MPI_C_LONG_DOUBLE_COMPLEX
		MPI_AINT MPI_OFFSET MPI_COUNT MPI_PACKED
		MPI_FLOAT_INT MPI_DOUBLE_INT MPI_LONG_INT MPI_SHORT_INT MPI_2INT MPI_LONG_DOUBLE_INT`},
}

func quickTrailer() string {
	var b strings.Builder
	b.WriteString("\n#ifndef __mpidl_done\n#define __mpidl_done\nenum { __mpidl_first = 1000,\n")
	for _, h := range handles {
		for _, n := range strings.Fields(h.names) {
			b.WriteString(ConstantPrefix + n + ",\n#undef " + n + "\n#define " + n + " ((" + h.typ + ")" + ConstantPrefix + n + ")\n")
		}
	}
	for _, n := range strings.Fields(plainIntegers) {
		b.WriteString(ConstantPrefix + n + " = " + n + ",\n")
	}
	b.WriteString("};\n")
	for _, n := range strings.Fields(renamedIntegers) {
		b.WriteString("enum {" + ConstantPrefix + n + " = " + n + "};\n#undef " + n + "\n#define " + n + " " + ConstantPrefix + n + "\n")
	}
	return b.String() + "#endif\n"
}
