package lower

import (
	"cmp"
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"mpidl/extract/internal/ir"
	"mpidl/extract/internal/libc"
	"mpidl/extract/internal/library"
	"mpidl/extract/link"
	"mpidl/extract/m0"
	"mpidl/frontend"
)

// Libraries is what is known of the code outside a program.
type Libraries struct {
	Described library.Table
	Linked    func(function string) *Linked // may be nil
}

// Linked is the library of a link line that defines a function, with all that it needs.
type Linked struct {
	Name    string
	Local   bool            // it is shown to make no MPI call, unless the program defines one of its Symbols
	UsesMPI bool            // it is shown to use MPI
	Symbols map[string]bool // those that it defines or needs, outside the C library
}

type libraries struct {
	Libraries
	rows     map[*cc.Declarator]*library.Row
	parallel map[*library.Library]bool
	local    map[*Linked]bool
}

func newLibraries(given Libraries) libraries {
	if given.Linked == nil {
		given.Linked = func(string) *Linked { return nil }
	}
	return libraries{given, map[*cc.Declarator]*library.Row{}, map[*library.Library]bool{}, map[*Linked]bool{}}
}

// rowOf returns the description that holds for a call, or nil.
func (b *builder) rowOf(d *cc.Declarator, c libc.CallSite) *library.Row {
	row, asked := b.libraries.rows[d]
	if !asked {
		row = b.findRow(d)
		b.libraries.rows[d] = row
	}
	if row == nil || len(c.Args) < row.Arity() {
		return nil
	}
	return row
}

func (b *builder) findRow(d *cc.Declarator) *library.Row {
	if link.InLibc(b.Unit, d) || d.IsStatic() || strings.HasPrefix(d.Name(), "MPI_") {
		return nil
	}
	files := []string{link.Position(b.Unit, d.NameTok()).File}
	for _, n := range b.Unit.AST.Scope.Nodes[d.Name()] {
		if other, ok := n.(*cc.Declarator); ok {
			files = append(files, link.Position(b.Unit, other.NameTok()).File)
		}
	}
	row := b.libraries.Described.Find(d.Name(), files)
	if row == nil || !row.BuiltIn || row.Parallel != nil {
		return row
	}
	// A parallel function may have the name of a serial one.
	if linked := b.libraries.Linked(d.Name()); linked != nil && linked.UsesMPI || b.mpiTypeIn(d.Type(), map[string]bool{}) != "" {
		return nil
	}
	return row
}

// inParallel reports whether a library may communicate in this program. If only some of
// its functions can set that up, and the program uses none, it cannot: code that is not
// given could, but to call that ends every proof.
func (b *builder) inParallel(lib *library.Library) bool {
	if lib.Parallel == nil {
		return true
	}
	used, asked := b.libraries.parallel[lib]
	if !asked {
		used = b.Symbols.Uses(lib.Parallel.MatchString)
		b.libraries.parallel[lib] = used
	}
	return used
}

// mayWait reports whether a call that is not tracked may yet involve other ranks. Without
// main, the callers may hand in parallel handles.
func (b *builder) mayWait(row *library.Row) bool {
	return row.Kind == library.Unknown && b.inParallel(row.Library) || b.Prog.Entry == m0.None && (row.Waits() || row.Kind == library.Unknown)
}

func (b *builder) restOn(name string) {
	if !slices.Contains(b.Prog.Libraries, name) {
		b.Prog.Libraries = append(b.Prog.Libraries, name)
	}
}

// describedCall translates a call as if it were local, and returns its result.
func (b *builder) describedCall(row *library.Row, c libc.CallSite) *m0.Expr {
	b.restOn(row.Name)
	for _, name := range row.Calls {
		if sym := (link.Symbol{Name: name}); b.Symbols.Bodies[sym].Def != nil {
			b.Emit(m0.Instr{Op: m0.Escape, X: b.linker.function(sym), Args: libc.Values(c.Args), Reason: c.Callee, Unchecked: true})
		}
	}
	c.Args = slices.Clone(c.Args)
	for i, arg := range c.Args {
		if frontend.IsMPIType(typeName(arg.Declared)) && arg.Declared.Kind() == cc.Ptr { // it leads to nothing of the program's
			c.Args[i].Expr = ir.Zero(m0.I32)
		}
	}
	return b.Described(row, c)
}

func typeName(t cc.Type) string {
	if t == nil || t.Typedef() == nil {
		return ""
	}
	return t.Typedef().Name()
}

// trackedCall translates a call of a parallel library that waits, or has to do with its handles.
func (b *builder) trackedCall(row *library.Row, c libc.CallSite) *m0.Expr {
	values := libc.Values(c.Args)
	for i, value := range values {
		values[i] = b.Keep(value) // the call may write where it was read from
	}
	argument := func(n int) *m0.Expr {
		if n <= 0 {
			return nil
		}
		return values[n-1]
	}
	comm := slices.IndexFunc(c.Args, func(arg libc.Argument) bool { return typeName(arg.Declared) == "MPI_Comm" }) + 1
	scope := argument(cmp.Or(row.On, row.From, comm))
	switch {
	case row.On == library.World:
		scope = ir.Handle(m0.NewHandle(m0.CommClass, m0.World))
	case scope == nil && row.Waits():
		return b.opaqueCall(c, "%s of %s is collective, but takes no MPI_Comm, and its description has no on=", c.Callee, row.Name)
	case scope == nil:
		scope = ir.Handle(m0.NewHandle(m0.CommClass, m0.Self))
	}
	b.Prog.CallsMPI = b.Prog.CallsMPI || b.Prog.Entry != m0.None
	other := b.describedCall(row, c)
	c.Args = nil
	result := b.opaqueCall(c, "the search does not follow %s of %s", c.Callee, row.Name)
	in := &b.Fn.Code[len(b.Fn.Code)-1]
	in.X, in.Y, in.Z = scope, argument(cmp.Or(row.If, row.Sets, row.Switches, row.Closes)), argument(row.To)
	in.Callee.Library = &m0.LibraryCall{
		Waits: row.Waits(), Optional: row.Kind == library.Optional, FromList: row.From > 0, IfSwitched: row.If > 0,
		MakesHandle: row.Returns == "handle", MakesList: row.Returns == "list", SetsComm: row.Sets > 0, ClosesList: row.Closes > 0,
	}
	if row.Returns == "" && result.Type == m0.Ptr {
		return other // it may lead into the arguments
	}
	return result
}

// linkedLocal returns the library of the link line that defines d, if that makes no MPI
// call. It could by way of a function of the program that it knows by name.
func (b *builder) linkedLocal(d *cc.Declarator) *Linked {
	linked := b.libraries.Linked(d.Name())
	if linked == nil || !linked.Local {
		return nil
	}
	local, asked := b.libraries.local[linked]
	if !asked {
		local = true
		for name := range linked.Symbols {
			sym := link.Symbol{Name: name}
			local = local && b.Symbols.Bodies[sym].Def == nil && b.Symbols.Definitions[sym].Decl == nil
		}
		b.libraries.local[linked] = local
	}
	if !local {
		return nil
	}
	return linked
}

// linkedCall translates a call of which nothing is known but that it is local.
func (b *builder) linkedCall(d *cc.Declarator, c libc.CallSite) *m0.Expr {
	linked := b.linkedLocal(d)
	b.restOn(linked.Name)
	b.Disturb(func(function string) bool { return linked.Symbols[function] })
	b.ChangeErrno(ir.Unmodelled(m0.I32))
	value := b.UnknownFunction(c, ir.Unmodelled)
	b.Retain(c)
	if b.Symbols.NoReturn[d.Name()] {
		b.Leave(d.Name())
	}
	return value
}
