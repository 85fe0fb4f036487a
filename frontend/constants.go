package frontend

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"mpidl/frontend/internal/cpp"
)

// ConstantPrefix starts the name of each enumerator that stands for one of
// MPI's constants: MPI_PROC_NULL reaches the tree as __mpidl_MPI_PROC_NULL.
const ConstantPrefix = "__mpidl_"

const (
	// renamedIntegers become enumerators that keep the header's value.
	renamedIntegers = "MPI_ANY_SOURCE MPI_ANY_TAG MPI_PROC_NULL MPI_ROOT MPI_UNDEFINED"
	// plainIntegers stay as the header has them; Unit.Constant knows their values.
	plainIntegers = `MPI_SUCCESS MPI_CART MPI_GRAPH MPI_DIST_GRAPH MPI_IDENT MPI_CONGRUENT MPI_SIMILAR
		MPI_UNEQUAL MPI_THREAD_SINGLE MPI_THREAD_FUNNELED MPI_THREAD_SERIALIZED MPI_THREAD_MULTIPLE
		MPI_COMM_TYPE_SHARED MPI_LOCK_EXCLUSIVE MPI_VERSION`
)

// handles lists, by type, the constants that become a cast of an enumerator.
// Its value is the constant's place in this table, the same under every header.
// Names joined by = are synonyms in the standard, and share a value.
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
		MPI_LONG_LONG_INT=MPI_LONG_LONG MPI_UNSIGNED_LONG_LONG MPI_FLOAT MPI_DOUBLE MPI_LONG_DOUBLE
		MPI_INT8_T MPI_INT16_T MPI_INT32_T MPI_INT64_T MPI_UINT8_T MPI_UINT16_T MPI_UINT32_T MPI_UINT64_T
		MPI_C_BOOL MPI_C_COMPLEX=MPI_C_FLOAT_COMPLEX MPI_C_DOUBLE_COMPLEX MPI_C_LONG_DOUBLE_COMPLEX
		MPI_AINT MPI_OFFSET MPI_COUNT MPI_PACKED
		MPI_FLOAT_INT MPI_DOUBLE_INT MPI_LONG_INT MPI_SHORT_INT MPI_2INT MPI_LONG_DOUBLE_INT`},
	{"MPI_File", "MPI_FILE_NULL"},
	{"MPI_Message", "MPI_MESSAGE_NULL MPI_MESSAGE_NO_PROC"},
}

// firstHandle is the value of the first handle. No MPI gives its other handles
// values near it.
const firstHandle = 1001

// isMPIHeader tells MPI's own mpi.h from a user's wrapper around it, provided that
// it is asked about inner headers first.
func isMPIHeader(h *cpp.Header) bool {
	return filepath.Base(h.Path) == "mpi.h" && (h.Defines("MPI_VERSION") || h.Defines("MPI_COMM_WORLD"))
}

// byMeaning returns the text that, read after mpi.h, makes its constants and
// functions look the same whichever MPI it belongs to.
func byMeaning(h *cpp.Header) string {
	has := func(name string) bool { return h.Defines(name) || h.Mentions(name) }
	var text, disguises strings.Builder
	fmt.Fprintf(&text, "enum %sintegers { %[1]sno_integer,\n", ConstantPrefix)
	for name := range strings.FieldsSeq(renamedIntegers + " " + plainIntegers) {
		if !has(name) {
			continue
		}
		fmt.Fprintf(&text, "%s%s = %[2]s,\n", ConstantPrefix, name)
		if slices.Contains(strings.Fields(renamedIntegers), name) {
			fmt.Fprintf(&disguises, "#disguise %s %s%[1]s\n", name, ConstantPrefix)
		}
	}
	fmt.Fprintf(&text, "};\nenum %shandles { %[1]sno_handle,\n", ConstantPrefix)
	value := firstHandle
	for _, group := range handles {
		hasType := has(strings.TrimSuffix(group.typ, " *"))
		for synonyms := range strings.FieldsSeq(group.names) {
			for name := range strings.SplitSeq(synonyms, "=") {
				if hasType && has(name) {
					fmt.Fprintf(&text, "%s%s = %d,\n", ConstantPrefix, name, value)
					fmt.Fprintf(&disguises, "#disguise %s ((%s)%s%[1]s)\n", name, group.typ, ConstantPrefix)
				}
			}
			value++
		}
	}
	return text.String() + "};\n" + disguises.String() + functionsByName(h)
}

// functionsByName undoes the macros that a header puts in the place of functions.
func functionsByName(h *cpp.Header) string {
	var text strings.Builder
	for name, takesArguments := range h.Macros {
		if !isFunctionName(name, takesArguments) {
			continue
		}
		fmt.Fprintf(&text, "#disguise %s %[1]s\n", name)
		if !h.Mentions(name) {
			fmt.Fprintf(&text, "%s %s();\n", resultType(name), name)
		}
	}
	return text.String()
}

const typeNames = "Aint Comm Count Datatype Errhandler File Fint Group Info Message Offset Op Request Session Status Win"

// isFunctionName applies the standard's naming rule: constants are in capitals.
func isFunctionName(name string, takesArguments bool) bool {
	rest, ok := strings.CutPrefix(name, "MPI_")
	if !ok || len(rest) < 2 || rest[0] < 'A' || rest[0] > 'Z' || rest[1] < 'a' {
		return false
	}
	isType := slices.Contains(strings.Fields(typeNames), rest) || strings.Contains(rest, "_function") || strings.HasSuffix(rest, "_fn")
	return takesArguments || !isType
}

func resultType(function string) string {
	switch {
	case function == "MPI_Wtime" || function == "MPI_Wtick":
		return "double"
	case strings.HasPrefix(function, "MPI_Aint_"):
		return "MPI_Aint"
	case function == "MPI_Type_f2c":
		return "MPI_Datatype"
	case strings.HasSuffix(function, "_f2c") && function != "MPI_Status_f2c":
		return strings.TrimSuffix(function, "_f2c")
	}
	return "int"
}
