package lower

import (
	"modernc.org/cc/v4"

	"mpidl/extract/m0"
	"mpidl/frontend"
)

func (b *builder) declaration(d *cc.Declaration) {
	if d.Case == cc.DeclarationAuto {
		b.declarator(d.Declarator, d.Initializer)
	}
	for list := d.InitDeclaratorList; list != nil; list = list.InitDeclaratorList {
		b.noteLinkage(b.unit, list.InitDeclarator, d.DeclarationSpecifiers)
		b.declarator(list.InitDeclarator.Declarator, list.InitDeclarator.Initializer)
	}
}

// noteLinkage remembers what a declaration says of its name for the whole program:
// that a call does not return, or that the linker knows it by another name.
func (l *Linker) noteLinkage(u *frontend.Unit, init *cc.InitDeclarator, specs *cc.DeclarationSpecifiers) {
	d := init.Declarator
	if d == nil {
		return
	}
	noReturn := hasAttribute(d, "noreturn")
	for ; specs != nil; specs = specs.DeclarationSpecifiers {
		noReturn = noReturn || specs.FunctionSpecifier != nil && specs.FunctionSpecifier.Case == cc.FunctionSpecifierNoreturn
	}
	isFunction := d.Type().Kind() == cc.Function
	if noReturn && isFunction && !d.IsStatic() {
		l.noReturn[d.Name()] = true
	}
	attrs := d.Type().Attributes()
	renamed := init.Asm != nil && !d.IsRegister() || attrs != nil && attrs.Alias() != "" ||
		hasAttribute(d, "alias") || hasAttribute(d, "weakref") || hasAttribute(d, "ifunc")
	if renamed && (!isFunction || !u.InSystemHeader(d.NameTok())) { // the library picks among its versions so
		l.renamed = append(l.renamed, m0.Instr{
			Op: m0.Opaque, Pos: position(u, d.NameTok()), Reason: "the alias or asm label of " + d.Name() + " is not followed",
		})
	}
}

func (b *builder) declarator(d *cc.Declarator, init *cc.Initializer) {
	t := d.Type()
	b.at(d.NameTok())
	b.measure(t)
	switch {
	case d.IsTypename() || d.IsExtern() || t.Kind() == cc.Function:
	case d.IsStatic():
		b.definitions[symbolOf(b.unit, d)] = definition{b.unit, d, init}
	case hasAttribute(d, "cleanup"):
		b.opaque("the cleanup function of %s is not followed", d.Name())
	case variableLength(t):
		b.locals[d] = b.alloc()
	case init != nil:
		b.initialize(b.declare(d, t), t, init)
	default:
		b.declare(d, t)
	}
}

// declare returns the address of a new local.
func (b *builder) declare(d *cc.Declarator, t cc.Type) *m0.Expr {
	b.locals[d] = b.newLocal(d.Name(), t.Size())
	return b.locals[d]
}

func (b *builder) initialize(addr *m0.Expr, t cc.Type, init *cc.Initializer) {
	if init.Case == cc.InitializerInitList || t.Kind() == cc.Array {
		b.emit(m0.Instr{Op: m0.Zero, X: addr, Z: b.sizeOf(t)})
	}
	b.initializeParts(addr, init)
}

// initializeParts stores what init names into an object that is all zeros.
func (b *builder) initializeParts(addr *m0.Expr, init *cc.Initializer) {
	if b.unit.Abridged(init) {
		b.forget(addr, nil, unmodelled(m0.Other))
		return
	}
	if init.Case == cc.InitializerInitList {
		b.initializeList(addr, init.InitializerList)
		return
	}
	t := init.Type()
	part := lvalue{addr: offset(addr, init.Offset()), typ: t}
	if f := init.Field(); f != nil && f.IsBitfield() {
		part.bits = f
	}
	if t.Kind() == cc.Array {
		b.initializeText(part, init.AssignmentExpression)
		return
	}
	value := b.valueAs(init.AssignmentExpression, t)
	if init.Len() > 1 { // [first ... last] = value
		b.forget(part.addr, m0.Int(m0.I64, init.Len()*t.Size()), unmodelled(m0.Other, value))
		return
	}
	b.store(part, value)
}

func (b *builder) initializeList(addr *m0.Expr, list *cc.InitializerList) {
	for ; list != nil; list = list.InitializerList {
		if part := list.Initializer; list.Designation != nil && part.Case == cc.InitializerInitList && !part.Type().IsIncomplete() {
			b.emit(m0.Instr{Op: m0.Zero, X: offset(addr, part.Offset()), Z: b.sizeOf(part.Type())}) // it may have been set before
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
	like := unmodelled(m0.Other, load(m0.Ptr, unmodelled(m0.Ptr, addr)))
	switch {
	case part.Case == cc.InitializerInitList && designators.DesignatorList == nil:
		b.forget(offset(addr, part.Offset()), m0.Int(m0.I64, part.Len()*element.Size()), like)
	case isAggregate(element) || element.Kind() == cc.Array:
		b.forget(addr, nil, like)
	}
}

func (b *builder) initializeText(array lvalue, e cc.ExpressionNode) {
	text, ok := e.Value().(cc.StringValue)
	if !ok {
		b.forget(array.addr, b.sizeOf(array.typ), unmodelled(m0.Other))
		return
	}
	size := min(array.typ.Size(), int64(len(text)))
	b.emit(m0.Instr{Op: m0.Copy, X: array.addr, Y: b.literal(string(text)), Z: m0.Int(m0.I64, size)})
}
