package lower

import (
	"fmt"
	"strings"

	"modernc.org/cc/v4"

	"mpidl/extract/m0"
)

// A callSite is a call whose arguments have been evaluated.
type callSite struct {
	name   string
	args   []argument
	result cc.Type

	declared  m0.Pos // of a function without a body
	inLibrary bool   // it is one of the C library
}

type argument struct {
	*m0.Expr
	typ      cc.Type // as written, without casts
	declared cc.Type // of the parameter; nil past the last
	extent   int64   // the bytes that it is known to point to, or 0
}

func (b *builder) call(x *cc.PostfixExpression) *m0.Expr {
	signature, ok := pointee(x.PostfixExpression.Type()).(*cc.FunctionType)
	if !ok {
		b.opaque("this kind of call is not modelled")
		return unmodelled(scalarType(x.Type()))
	}
	callee := directCallee(x.PostfixExpression)
	known, hasBody := b.bodyOf(callee)
	if hasBody { // the definition knows the parameters even if the caller does not
		signature = known.def.Declarator.Type().(*cc.FunctionType)
	}
	c := callSite{result: x.Type(), args: b.arguments(x.ArgumentExpressionList, parameters(signature))}
	if tok, ok := leftmost(x); ok {
		b.at(tok)
	}
	if callee != nil && !hasBody {
		c.name = callee.Name()
		return b.external(callee, c)
	}

	in := m0.Instr{Op: m0.Call, X: b.value(x.PostfixExpression)}
	var result, dst *m0.Expr
	if isAggregate(c.result) {
		result = b.newLocal("result", c.result.Size())
		in.Args = append(in.Args, result)
	} else {
		dst = b.temp(scalarType(signature.Result()))
		result = convert(dst, scalarType(c.result))
	}
	for _, arg := range c.args {
		in.Args = append(in.Args, arg.Expr)
		if arg.declared == nil { // va_arg may hand it to anyone
			b.storeScalar(b.hidden("varargs"), arg.Expr)
		}
		if arg.declared == nil && mayCount(arg) { // and vprintf to a %n
			b.storeScalar(b.hidden("counters"), arg.Expr)
		}
	}
	b.emitTo(dst, in)
	b.emit(m0.Instr{Op: m0.Nop}) // room for an Exit, should the callee never return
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

func (b *builder) bodyOf(d *cc.Declarator) (body, bool) {
	if d == nil {
		return body{}, false
	}
	found, ok := b.bodies[b.functionSymbol(d)]
	return found, ok
}

// functionSymbol finds a static function even through an implicit declaration.
func (b *builder) functionSymbol(d *cc.Declarator) symbol {
	own := symbol{name: d.Name(), unit: b.unit}
	if _, ok := b.bodies[own]; ok {
		return own
	}
	if d.Linkage() == cc.None && !d.IsExtern() {
		return symbolOf(b.unit, d)
	}
	return symbol{name: d.Name()}
}

func (b *builder) arguments(list *cc.ArgumentExpressionList, params []*cc.Parameter) []argument {
	var args []argument
	for ; list != nil; list = list.ArgumentExpressionList {
		e := list.AssignmentExpression
		arg := argument{Expr: b.value(e), typ: stripCasts(e).Type(), extent: extentOf(stripCasts(e))}
		if len(args) < len(params) {
			arg.declared = params[len(args)].Type()
			arg.Expr = cast(arg.Expr, arg.declared)
		}
		args = append(args, arg)
	}
	return args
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
	sym := b.functionSymbol(d)
	if _, ok := b.bodies[sym]; ok {
		return b.Linker.function(sym)
	}
	pos := b.pos
	return b.functionFrom(sym, b.unit, func(stub *builder) {
		signature := d.Type().(*cc.FunctionType)
		stub.pos = pos
		stub.declareResult(signature.Result())
		c := callSite{name: d.Name(), result: signature.Result()}
		for _, p := range parameters(signature) {
			c.args = append(c.args, argument{Expr: stub.parameter(p.Type()), typ: p.Type(), declared: p.Type()})
		}
		if signature.IsVariadic() {
			c.args = append(c.args, argument{Expr: stub.anyVararg(), typ: stub.unit.AST.PVoid})
			c.name += "..." // no model may count on the arguments
		}
		switch value := stub.external(d, c); {
		case isAggregate(c.result):
			stub.store(lvalue{addr: stub.result, typ: c.result}, value)
		case stub.result != nil:
			stub.assign(stub.result, value)
		}
	})
}

func (b *builder) anyVararg() *m0.Expr { return unmodelled(m0.Ptr, b.hidden("varargs")) }

// external translates a call of a function that has no body here.
func (b *builder) external(d *cc.Declarator, c callSite) *m0.Expr {
	var value *m0.Expr
	c.declared = position(b.unit, d.NameTok())
	switch name := strings.TrimPrefix(c.name, "P"); {
	case strings.HasPrefix(name, "MPI_") || strings.HasPrefix(name, "MPIX_"):
		c.name = name
		value = b.mpi(c)
		b.changeErrno(unmodelled(m0.I32))
	case b.vouchedFor(d):
		b.forget(b.anyPublic(), nil, data(m0.Other))
		value = b.unknownFunction(c, data)
		if b.noReturn[d.Name()] {
			b.leave(d.Name())
		}
	case b.inLibrary(d):
		c.inLibrary = true
		if value = b.library(d, c); d.IsSynthetic() && value.Type == m0.Ptr && reserved[c.name] {
			return value // the compiler knows the type of malloc, and the parser takes it for int
		}
	case hasAttribute(d, "const") || hasAttribute(d, "pure"):
		value = b.foreign(d, c)
	default:
		value = b.opaqueCall(c, "%s has no body in these files, and may communicate; name its file too, or pass --assume-local %[1]s", d.Name())
		b.fn.Code[len(b.fn.Code)-1].Elsewhere = true
	}
	if isAggregate(c.result) {
		result := b.newLocal("result", c.result.Size())
		b.forget(result, nil, unmodelled(m0.Other, value))
		return result
	}
	return convert(value, scalarType(c.result))
}

// leave ends the process after a call that does not return, unless the call may
// come out somewhere else.
func (b *builder) leave(name string) {
	if jumpsAway[name] || b.mentions("setjmp", "_setjmp", "sigsetjmp", "__sigsetjmp", "getcontext") {
		b.opaque("control is not followed through %s", name)
	} else {
		b.emit(m0.Instr{Op: m0.Exit})
	}
}

// opaqueCall emits a call that has no model and yet returns, and gives its result.
func (b *builder) opaqueCall(c callSite, format string, args ...any) *m0.Expr {
	result := b.temp(scalarType(c.result))
	b.emitTo(result, m0.Instr{
		Op: m0.Opaque, Args: values(c.args), Reason: fmt.Sprintf(format, args...),
		Callee: &m0.Callee{Name: c.name, Declared: c.declared},
	})
	return result
}
