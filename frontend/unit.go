package frontend

import (
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"mpidl/frontend/internal/cpp"
	"mpidl/frontend/internal/flat"
)

// A Unit is a parsed file. Its methods are safe for concurrent use.
type Unit struct {
	Path   string // as given to Parse
	Source []byte // as on disk
	// AST holds the user's declarations, and those of the system headers that
	// they refer to.
	AST *cc.AST

	Includes   []Include   // every header read, in order
	Directives []Directive // the file's own #include and #endif lines that took effect, in order
	Defines    []Define    // every macro defined outside system headers, in order
	BuiltinMPI bool        // the built-in mpi.h stood in
	Semantics  Semantics

	output *cpp.Output
	text   *flat.Text
	spelt  map[string]bool
}

// A Position is a place as the compiler would name it, after #line.
type Position struct {
	File         string
	Line, Column int // from 1; the column counts bytes, after any byte-order mark
}

// Position says where a token stands. That of a token from the body of a macro is
// where the macro is used; one from an argument keeps its own.
func (u *Unit) Position(tok cc.Token) Position { return positionOf(u, tok) }

// PositionOf says where a node starts.
func (u *Unit) PositionOf(n cc.Node) Position { return positionOf(u, n) }

func positionOf[N cc.Node](u *Unit, n N) Position {
	t, ok := firstToken(u, n)
	if !ok {
		return Position{}
	}
	return Position(u.output.Position(t.Pos))
}

// PositionAt says where an offset in Source is.
func (u *Unit) PositionAt(offset int) Position { return Position(u.output.PositionAt(offset)) }

// firstToken is generic since a token in an interface would be put on the heap.
func firstToken[N cc.Node](u *Unit, n N) (cpp.Token, bool) {
	place := n.Position()
	if !place.IsValid() {
		return cpp.Token{}, false
	}
	return u.text.Tokens[u.text.Index(place.Offset)], true
}

// find returns the index in u.text of tok. It fails for a token that cc made up,
// which has the place of a neighbour.
func (u *Unit) find(tok cc.Token) (index int, ok bool) {
	place := tok.Position()
	if !place.IsValid() || len(tok.Src()) == 0 {
		return 0, false
	}
	index = u.text.Index(place.Offset)
	return index, u.output.Text(u.text.Tokens[index])[0] == tok.Src()[0]
}

// Written returns the bytes of Source that hold tok, if tok is really written
// there: not in a header, and not in the body or an argument of a macro.
func (u *Unit) Written(tok cc.Token) (start, end int, ok bool) {
	index, ok := u.find(tok)
	if !ok || u.output.Text(u.text.Tokens[index]) != string(tok.Src()) {
		return 0, 0, false
	}
	return u.output.Written(u.text.Tokens[index])
}

// InSystemHeader reports whether tok comes from a system header or MPI's.
func (u *Unit) InSystemHeader(tok cc.Token) bool {
	t, _ := firstToken(u, tok)
	return t.Flags&cpp.System != 0
}

// InLibraryHeader reports whether tok comes from a header of the C library or the
// compiler, rather than from one that is installed among them.
func (u *Unit) InLibraryHeader(tok cc.Token) bool {
	t, ok := firstToken(u, tok)
	return ok && u.output.InLibrary(t.Pos)
}

// Abridged reports whether a lean Parser has dropped the content of init, which
// then gives an array its length and says nothing of its values. They were all
// numbers, enumerators or string literals.
func (u *Unit) Abridged(init *cc.Initializer) bool {
	if init.Case != cc.InitializerInitList {
		return false
	}
	t, _ := firstToken(u, init.Token)
	return t.Flags&cpp.Abridged != 0
}

// Pragmas returns the text of each #pragma or _Pragma, such as "omp parallel
// for", that stands between tok and the token before it.
func (u *Unit) Pragmas(tok cc.Token) []string {
	if !u.text.HasPragmas() {
		return nil
	}
	index, ok := u.find(tok)
	if !ok {
		return nil
	}
	return u.text.Pragmas(index)
}

// Constant returns the header's value of one of MPI's integer constants. For a
// handle, such as MPI_COMM_WORLD, it returns the value of its enumerator.
func (u *Unit) Constant(name string) (value int64, ok bool) {
	for _, n := range u.AST.Scope.Nodes[ConstantPrefix+name] {
		if e, ok := n.(*cc.Enumerator); ok {
			return valueOf(e)
		}
	}
	return 0, false
}

var mpiTypes = strings.Fields(`MPI_Comm MPI_Group MPI_Request MPI_Status MPI_Datatype MPI_Op MPI_Win MPI_File MPI_Info
	MPI_Message MPI_Session MPI_Errhandler MPI_Fint MPI_Aint MPI_Offset MPI_Count`)

// IsMPIType reports whether name is that of one of MPI's types.
func IsMPIType(name string) bool { return slices.Contains(mpiTypes, name) }

// MPITypeBeside returns the first of MPI's types that is used in the header which
// holds tok. It returns "" if there is none, or tok is not in a header.
func (u *Unit) MPITypeBeside(tok cc.Token) string {
	t, ok := firstToken(u, tok)
	if !ok {
		return ""
	}
	return u.output.Mention(t.Pos)
}
