package lower

import (
	"modernc.org/cc/v4"

	"mpidl/extract/internal/ctype"
	"mpidl/extract/internal/ir"
	"mpidl/extract/link"
	"mpidl/extract/m0"
)

func (b *builder) declaration(d *cc.Declaration) {
	if d.Case == cc.DeclarationAuto {
		b.declarator(d.Declarator, d.Initializer)
	}
	for list := d.InitDeclaratorList; list != nil; list = list.InitDeclaratorList {
		b.Symbols.NoteLinkage(b.Unit, list.InitDeclarator, d.DeclarationSpecifiers)
		b.declarator(list.InitDeclarator.Declarator, list.InitDeclarator.Initializer)
	}
}

func (b *builder) declarator(d *cc.Declarator, init *cc.Initializer) {
	t := d.Type()
	b.at(d.NameTok())
	b.measure(t)
	switch {
	case d.IsTypename() || d.IsExtern() || t.Kind() == cc.Function:
	case d.IsStatic():
		b.Symbols.Definitions[link.SymbolOf(b.Unit, d)] = link.Definition{Unit: b.Unit, Decl: d, Init: init}
	case link.HasAttribute(d, "cleanup"):
		b.Opaque("the cleanup function of %s is not followed", d.Name())
	case ctype.VariableLength(t):
		b.locals[d] = b.Alloc()
	case init != nil:
		b.initialize(b.declare(d, t), t, init)
	default:
		b.declare(d, t)
	}
}

// declare returns the address of a new local.
func (b *builder) declare(d *cc.Declarator, t cc.Type) *m0.Expr {
	b.locals[d] = b.NewLocal(d.Name(), t.Size())
	return b.locals[d]
}

func (b *builder) initialize(addr *m0.Expr, t cc.Type, init *cc.Initializer) {
	if init.Case == cc.InitializerInitList || t.Kind() == cc.Array {
		b.Emit(m0.Instr{Op: m0.Zero, X: addr, Z: b.sizeOf(t)})
	}
	b.initializeParts(addr, init)
}

// initializeParts stores what init names into an object that is all zeros.
func (b *builder) initializeParts(addr *m0.Expr, init *cc.Initializer) {
	if b.Unit.Abridged(init) {
		like := ir.Unmodelled(m0.Other)
		if ctype.MayHoldPointers(init.Type()) {
			strings := b.Hidden("abridged strings")
			b.Forget(strings, nil, like)
			like = ir.Unmodelled(m0.Other, strings)
		}
		b.Forget(addr, nil, like)
		return
	}
	if init.Case == cc.InitializerInitList {
		b.initializeList(addr, init.InitializerList)
		return
	}
	t := init.Type()
	part := lvalue{addr: ir.Offset(addr, init.Offset()), typ: t}
	if f := init.Field(); f != nil && f.IsBitfield() {
		part.bits = f
	}
	if t.Kind() == cc.Array {
		b.initializeText(part, init.AssignmentExpression)
		return
	}
	value := b.valueAs(init.AssignmentExpression, t)
	if init.Len() > 1 { // [first ... last] = value
		b.Forget(part.addr, m0.Int(m0.I64, init.Len()*t.Size()), ir.Unmodelled(m0.Other, value))
		return
	}
	b.store(part, value)
}

func (b *builder) initializeList(addr *m0.Expr, list *cc.InitializerList) {
	for ; list != nil; list = list.InitializerList {
		if part := list.Initializer; list.Designation != nil && part.Case == cc.InitializerInitList && !part.Type().IsIncomplete() {
			b.Emit(m0.Instr{Op: m0.Zero, X: ir.Offset(addr, part.Offset()), Z: b.sizeOf(part.Type())}) // it may have been set before
		}
		b.initializeParts(addr, list.Initializer)
		if list.Designation != nil && list.Initializer.Len() > 1 {
			b.forgetRange(addr, list.Designation.DesignatorList, list.Initializer)
		}
	}
}

// forgetRange follows [first ... last] = part over structures or arrays, of which
// only the first has been set.
func (b *builder) forgetRange(addr *m0.Expr, designators *cc.DesignatorList, part *cc.Initializer) {
	element := designators.Designator.Type()
	like := ir.Unmodelled(m0.Other, ir.Load(m0.Ptr, ir.Unmodelled(m0.Ptr, addr)))
	switch {
	case part.Case == cc.InitializerInitList && designators.DesignatorList == nil:
		b.Forget(ir.Offset(addr, part.Offset()), m0.Int(m0.I64, part.Len()*element.Size()), like)
	case ctype.IsAggregate(element) || element.Kind() == cc.Array:
		b.Forget(addr, nil, like)
	}
}

func (b *builder) initializeText(array lvalue, e cc.ExpressionNode) {
	text, ok := e.Value().(cc.StringValue)
	if !ok {
		b.Forget(array.addr, b.sizeOf(array.typ), ir.Unmodelled(m0.Other))
		return
	}
	size := min(array.typ.Size(), int64(len(text)))
	b.Emit(m0.Instr{Op: m0.Copy, X: array.addr, Y: b.Literal(string(text)), Z: m0.Int(m0.I64, size)})
}
