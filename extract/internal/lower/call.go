package lower

import (
	"fmt"
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"mpidl/extract/internal/ctype"
	"mpidl/extract/internal/ir"
	"mpidl/extract/internal/libc"
	"mpidl/extract/link"
	"mpidl/extract/m0"
)

func (b *builder) call(x *cc.PostfixExpression) *m0.Expr {
	signature, ok := ctype.Pointee(x.PostfixExpression.Type()).(*cc.FunctionType)
	if !ok {
		b.Opaque("this kind of call is not modelled")
		return ir.Unmodelled(ctype.Scalar(x.Type()))
	}
	callee := directCallee(x.PostfixExpression)
	known, hasBody := b.bodyOf(callee)
	if hasBody { // the definition knows the parameters even if the caller does not
		signature = known.Def.Declarator.Type().(*cc.FunctionType)
	}
	c := libc.CallSite{Result: x.Type(), Args: b.arguments(x.ArgumentExpressionList, ctype.Parameters(signature), callee == nil || hasBody)}
	if tok, ok := leftmost(x); ok {
		b.at(tok)
	}
	if callee != nil && !hasBody {
		c.Callee = callee.Name()
		return b.external(callee, c)
	}

	in := m0.Instr{Op: m0.Call}
	if hasBody {
		in.X = b.linker.function(b.Symbols.Function(b.Unit, callee))
	} else {
		in.X = b.value(x.PostfixExpression)
		b.checkPointerTo(signature)
	}
	var result, dst *m0.Expr
	if ctype.IsAggregate(c.Result) {
		result = b.NewLocal("result", c.Result.Size())
		in.Args = append(in.Args, result)
	} else {
		dst = b.Temp(ctype.Scalar(signature.Result()))
		result = ir.Convert(dst, ctype.Scalar(c.Result))
	}
	for _, arg := range c.Args {
		in.Args = append(in.Args, arg.Expr)
		if arg.Declared == nil { // va_arg may hand it to anyone
			b.Store(b.Hidden("varargs"), arg.Expr)
		}
		if arg.Declared == nil && libc.MayCount(arg) { // and vprintf to a %n
			b.Store(b.Hidden("counters"), arg.Expr)
		}
	}
	b.EmitTo(dst, in)
	b.Emit(m0.Instr{Op: m0.Nop}) // room for an Exit, should the callee never return
	return result
}

func directCallee(e cc.ExpressionNode) *cc.Declarator {
	if name, ok := strip(e).(*cc.PrimaryExpression); ok {
		if d, ok := name.ResolvedTo().(*cc.Declarator); ok && !d.IsParam() && d.Type().Kind() == cc.Function {
			return d
		}
	}
	return nil
}

func (b *builder) bodyOf(d *cc.Declarator) (link.Body, bool) {
	if d == nil {
		return link.Body{}, false
	}
	found, ok := b.Symbols.Bodies[b.Symbols.Function(b.Unit, d)]
	return found, ok
}

// arguments evaluates a list. For a callee that is translated, each has the shape of
// its parameter; the model of any other makes more of a bare pointer than of a union.
func (b *builder) arguments(list *cc.ArgumentExpressionList, params []*cc.Parameter, translated bool) []libc.Argument {
	var args []libc.Argument
	for ; list != nil; list = list.ArgumentExpressionList {
		e := list.AssignmentExpression
		arg := libc.Argument{Expr: b.value(e), Written: stripCasts(e).Type(), Extent: extentOf(stripCasts(e))}
		if len(args) < len(params) {
			arg.Declared = params[len(args)].Type()
			if translated && ctype.IsAggregate(arg.Declared) != ctype.IsAggregate(e.Type()) {
				arg.Expr = b.transparent(arg.Expr, arg.Declared)
			}
			arg.Expr = cast(arg.Expr, arg.Declared)
		}
		args = append(args, arg)
	}
	return args
}

// transparent returns the transparent union t that holds the argument member.
func (b *builder) transparent(member *m0.Expr, t cc.Type) *m0.Expr {
	if member.Op == m0.Const && member.N == 0 { // which may be a null pointer
		member = ir.Zero(ctype.Integer(t.Size(), false))
	}
	if t.Kind() != cc.Union || member.Type.Size() != t.Size() {
		b.Opaque("this conversion between a union and its member is not modelled")
		return ir.Unmodelled(m0.Ptr)
	}
	union := b.NewLocal("argument", t.Size())
	b.Store(union, member)
	return union
}

// checkPointerTo gives up on a pointer to a function that may take a transparent
// union, as the other end may have a member in its place.
func (b *builder) checkPointerTo(f *cc.FunctionType) {
	isUnion := func(p *cc.Parameter) bool { return p.Type().Kind() == cc.Union }
	if b.Unit.HasTransparentUnion() && slices.ContainsFunc(ctype.Parameters(f), isUnion) {
		b.Opaque("a transparent union is not followed through a pointer to a function")
	}
}

// extentOf returns the size of a member whose address e is. C lets a function
// that is given one element of an array move to the others.
func extentOf(e cc.ExpressionNode) int64 {
	address, ok := e.(*cc.UnaryExpression)
	taken := ok && address.Case == cc.UnaryExpressionAddrof
	if taken {
		e = strip(address.CastExpression)
	}
	member, ok := e.(*cc.PostfixExpression)
	if !ok || member.Case != cc.PostfixExpressionSelect && member.Case != cc.PostfixExpressionPSelect {
		return 0
	}
	// A last member of length 1 may be the old idiom for a flexible array.
	if array, ok := member.Field().Type().(*cc.ArrayType); ok && array.Len() > 1 || !ok && taken {
		return member.Field().Type().Size()
	}
	return 0
}

// functionAddress returns a pointer to d. A function without a body gets one
// that only calls it.
func (b *builder) functionAddress(d *cc.Declarator) *m0.Expr {
	b.checkPointerTo(d.Type().(*cc.FunctionType))
	sym := b.Symbols.Function(b.Unit, d)
	if _, ok := b.Symbols.Bodies[sym]; ok {
		return b.linker.function(sym)
	}
	pos := b.Pos
	return b.ifLinked(d, b.functionFrom(sym, b.Unit, func(stub *builder) {
		signature := d.Type().(*cc.FunctionType)
		stub.Pos = pos
		stub.declareResult(signature.Result())
		c := libc.CallSite{Callee: d.Name(), Result: signature.Result()}
		for _, p := range ctype.Parameters(signature) {
			c.Args = append(c.Args, libc.Argument{Expr: stub.parameter(p.Type()), Written: p.Type(), Declared: p.Type()})
		}
		if signature.IsVariadic() {
			c.Args = append(c.Args, libc.Argument{Expr: stub.AnyVararg(), Written: stub.Unit.AST.PVoid})
			c.Callee += "..." // no model may count on the arguments
		}
		switch value := stub.external(d, c); {
		case ctype.IsAggregate(c.Result):
			stub.store(lvalue{addr: stub.result, typ: c.Result}, value)
		case stub.result != nil:
			stub.Assign(stub.result, value)
		}
	}))
}

// external translates a call of a function that has no body here.
func (b *builder) external(d *cc.Declarator, c libc.CallSite) *m0.Expr {
	var value *m0.Expr
	c.Declared = link.Position(b.Unit, d.NameTok())
	first, given := len(b.Fn.Code), slices.Clone(c.Args) // a model may put others in their place
	row := b.rowOf(d, c)
	switch name := strings.TrimPrefix(c.Callee, "P"); {
	case slices.Contains(b.nested, c.Callee):
		value = b.opaqueCall(c, "the nested function %s is not followed", c.Callee)
	case strings.HasPrefix(name, "MPI_") || strings.HasPrefix(name, "MPIX_"):
		c.Callee = name
		value = b.NoteOrigin(first, c.Callee, given, b.mpi(c))
		b.ChangeErrno(ir.Unmodelled(m0.I32))
	case row != nil && row.Tracks() && b.inParallel(row.Library): // a wide pattern of the user's must not hide a collective
		value = b.trackedCall(row, c)
	case b.vouchedFor(d):
		b.Forget(b.AnyPublic(), nil, ir.Data(m0.Other))
		value = b.UnknownFunction(c, ir.Data)
		if b.Symbols.NoReturn[d.Name()] {
			b.Leave(d.Name())
		}
	case link.InLibc(b.Unit, d):
		if c.Callee == "atexit" && len(c.Args) == 1 && c.Args[0].Op == m0.FuncAt {
			b.register(c.Args[0].Expr)
		}
		if value = b.NoteOrigin(first, c.Callee, given, b.Library(d, c)); d.IsSynthetic() && value.Type == m0.Ptr && link.IsLibcName(c.Callee, true) {
			return value // the compiler knows the type of malloc, and the parser takes it for int
		}
	case link.HasAttribute(d, "const") || link.HasAttribute(d, "pure"):
		value = b.Foreign(d, c)
	case row != nil && b.mayWait(row):
		value = b.opaqueCall(c, "%s of %s is not modelled", d.Name(), row.Name)
	case row != nil:
		value = b.describedCall(row, c)
	case b.linkedLocal(d) != nil:
		value = b.linkedCall(d, c)
	default:
		value = b.opaqueCall(c, "%s has no body in these files, and may communicate; name its file too, or pass --assume-local %[1]s", d.Name())
		b.Fn.Code[len(b.Fn.Code)-1].Elsewhere = true
	}
	if ctype.IsAggregate(c.Result) {
		result := b.NewLocal("result", c.Result.Size())
		b.Forget(result, nil, ir.Unmodelled(m0.Other, value))
		return result
	}
	return ir.Convert(value, ctype.Scalar(c.Result))
}

// opaqueCall emits a call that has no model and yet returns, and gives its result.
func (b *builder) opaqueCall(c libc.CallSite, format string, args ...any) *m0.Expr {
	result := b.Temp(ctype.Scalar(c.Result))
	b.EmitTo(result, m0.Instr{
		Op: m0.Opaque, Args: libc.Values(c.Args), Reason: fmt.Sprintf(format, args...),
		Callee: &m0.Callee{Name: c.Callee, Declared: c.Declared},
	})
	return result
}
