package lower

import (
	"cmp"

	"modernc.org/cc/v4"

	"mpidl/extract/internal/ctype"
	"mpidl/extract/internal/ir"
	"mpidl/extract/internal/libc"
	"mpidl/extract/link"
	"mpidl/extract/m0"
	"mpidl/frontend"
)

// A builder holds the function that is being translated.
type builder struct {
	libc.Caller
	*linker

	locals     map[*cc.Declarator]*m0.Expr // addresses
	lengths    map[cc.ExpressionNode]*m0.Expr
	named      map[string]ir.Label
	cases      map[*cc.LabeledStatement]ir.Label
	onBreak    ir.Label
	onContinue ir.Label
	onReturn   ir.Label

	resultType cc.Type
	result     *m0.Expr // a slot: the value, or where an aggregate goes

	team   team
	nested []string // the functions that are defined inside this one
}

func (l *linker) newBuilder(u *frontend.Unit, f *ir.Func) *builder {
	b := &builder{
		Caller: libc.Caller{Func: f, Unit: u, Symbols: l.symbols}, linker: l,
		locals:  map[*cc.Declarator]*m0.Expr{},
		lengths: map[cc.ExpressionNode]*m0.Expr{},
		named:   map[string]ir.Label{},
		cases:   map[*cc.LabeledStatement]ir.Label{},
	}
	b.onReturn = b.NewLabel()
	b.onBreak, b.onContinue = b.onReturn, b.onReturn
	return b
}

func (b *builder) function(def *cc.FunctionDefinition) {
	b.at(def.Declarator.NameTok())
	b.Fn.Pos, b.Fn.Exported = b.Pos, def.Declarator.Linkage() == cc.External
	if how := b.Unit.Semantics; how.Unfollowed != "" {
		b.Opaque("%s changes sizes, names or arithmetic in a way that is not modelled", how.Unfollowed)
		in := &b.Fn.Code[len(b.Fn.Code)-1]
		in.Pos = cmp.Or(m0.Pos(how.UnfollowedAt), in.Pos)
	}
	b.checkContest(link.SymbolOf(b.Unit, def.Declarator))
	signature := def.Declarator.Type().(*cc.FunctionType)
	b.declareResult(signature.Result())
	for _, p := range ctype.Parameters(signature) {
		arg := b.parameter(p.Type())
		if p.Declarator != nil {
			b.measure(p.Type())
			t := p.Declarator.Type().Decay()
			b.store(lvalue{addr: b.declare(p.Declarator, t), typ: t}, ir.Convert(arg, ctype.Scalar(t)))
		}
	}
	b.body(def.CompoundStatement)
}

// The budget of a function leaves room for the longest model of the C library at each
// call, and none for work that grows with the square of the text.
const (
	leastSteps    = 1_000_000
	stepsPerToken = 400
)

func (b *builder) body(c *cc.CompoundStatement) {
	b.at(c.Token)
	tokens := c.Token2.Seq() - c.Token.Seq()
	if !b.Bounded(leastSteps+stepsPerToken*tokens, func() { b.block(c) }) {
		b.Pos = b.Fn.Pos
		b.Opaque("translating %s takes more steps than allowed", b.Fn.Name)
	}
}

func (b *builder) declareResult(t cc.Type) {
	b.resultType = t
	if ctype.IsAggregate(t) {
		b.result = b.parameter(t)
	} else if t.Kind() != cc.Void {
		b.result = b.Temp(ctype.Scalar(t))
	}
}

func (b *builder) parameter(t cc.Type) *m0.Expr {
	slot := b.Temp(ctype.Scalar(t))
	b.Fn.Params = append(b.Fn.Params, int(slot.N))
	return slot
}

func (b *builder) finish() {
	b.Place(b.onReturn)
	if b.result != nil && ctype.IsAggregate(b.resultType) {
		b.Finish(nil)
	} else {
		b.Finish(b.result)
	}
	b.finished.Add(b.Fn)
}

func (b *builder) at(tok cc.Token) { b.Pos = link.Position(b.Unit, tok) }
