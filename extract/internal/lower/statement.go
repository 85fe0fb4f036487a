package lower

import (
	"modernc.org/cc/v4"

	"mpidl/extract/internal/ctype"
	"mpidl/extract/internal/ir"
	"mpidl/extract/m0"
)

func (b *builder) block(c *cc.CompoundStatement) {
	for list := c.BlockItemList; list != nil; list = list.BlockItemList {
		b.blockItem(list.BlockItem)
	}
}

func (b *builder) blockItem(item *cc.BlockItem) {
	switch item.Case {
	case cc.BlockItemDecl:
		b.declaration(item.Declaration)
	case cc.BlockItemStmt:
		b.statement(item.Statement)
	case cc.BlockItemFuncDef:
		b.at(item.Declarator.NameTok())
		b.Opaque("the nested function %s is not followed", item.Declarator.Name())
		b.nested = append(b.nested, item.Declarator.Name())
	case cc.BlockItemLabel: // __label__: the names start afresh
		for list := item.LabelDeclaration.IdentifierList; list != nil; list = list.IdentifierList {
			b.named[list.Token2.SrcStr()] = b.NewLabel()
		}
	}
}

func (b *builder) statement(s *cc.Statement) {
	if s == nil {
		return
	}
	if tok, ok := firstToken(s); ok {
		b.at(tok)
		if b.threads(s, b.Unit.Pragmas(tok)) {
			return
		}
	}
	b.plainStatement(s)
}

func (b *builder) plainStatement(s *cc.Statement) {
	switch s.Case {
	case cc.StatementLabeled:
		b.labeled(s.LabeledStatement)
	case cc.StatementCompound:
		b.block(s.CompoundStatement)
	case cc.StatementExpr:
		b.effect(s.ExpressionStatement.ExpressionList)
	case cc.StatementSelection:
		if s.SelectionStatement.Case == cc.SelectionStatementSwitch {
			b.switchStatement(s.SelectionStatement)
		} else {
			b.ifStatement(s.SelectionStatement)
		}
	case cc.StatementIteration:
		b.loop(s.IterationStatement)
	case cc.StatementJump:
		b.jumpStatement(s.JumpStatement)
	case cc.StatementAsm:
		b.asm(s.AsmStatement.Asm)
	}
}

func (b *builder) labeled(s *cc.LabeledStatement) {
	if s.Case == cc.LabeledStatementLabel {
		b.LoopHead(b.namedLabel(s.Token))
	} else if l, ok := b.cases[s]; ok {
		b.Place(l)
	}
	b.statement(s.Statement)
}

func (b *builder) namedLabel(name cc.Token) ir.Label {
	l, ok := b.named[name.SrcStr()]
	if !ok {
		l = b.NewLabel()
		b.named[name.SrcStr()] = l
	}
	return l
}

func (b *builder) ifStatement(s *cc.SelectionStatement) {
	otherwise, end := b.NewLabel(), b.NewLabel()
	b.test(condition{kind: m0.IfSite, expr: s.ExpressionList, keyword: s.Token, open: s.Token2, close: s.Token3}, otherwise)
	b.statement(s.Statement)
	if s.Statement2 != nil {
		b.Jump(end)
	}
	b.Place(otherwise)
	b.statement(s.Statement2)
	b.Place(end)
}

// test evaluates a condition and goes to otherwise when it is false.
func (b *builder) test(c condition, otherwise ir.Label) {
	if c.expr == nil {
		return
	}
	cond := b.value(c.expr)
	b.Unless(cond, otherwise, b.site(c))
}

func (b *builder) switchStatement(s *cc.SelectionStatement) {
	value := b.value(s.ExpressionList)
	t := ctype.Promotion(value.Type)
	value = b.Keep(ir.Convert(value, t))
	end := b.NewLabel()
	fallback := end
	for _, c := range s.LabeledStatements() {
		if c.Case == cc.LabeledStatementLabel {
			continue
		}
		b.cases[c] = b.NewLabel()
		if c.Case == cc.LabeledStatementDefault {
			fallback = b.cases[c]
			continue
		}
		next := b.NewLabel()
		site := b.site(condition{kind: m0.OtherSite, expr: s.ExpressionList, equals: c.ConstantExpression, keyword: s.Token})
		if low := ir.Convert(b.value(c.ConstantExpression), t); c.Case == cc.LabeledStatementRange {
			b.Unless(ir.Binary(m0.Le, low, value), next, site)
			b.Unless(ir.Binary(m0.Le, value, ir.Convert(b.value(c.ConstantExpression2), t)), next, site)
		} else {
			b.Unless(ir.Binary(m0.Eq, value, low), next, site)
		}
		b.Jump(b.cases[c])
		b.Place(next)
	}
	b.Jump(fallback)
	b.loopBody(s.Statement, end, b.onContinue)
	b.Place(end)
}

// loop lays every loop out as: enter; head: test; body; step; goto head.
func (b *builder) loop(s *cc.IterationStatement) {
	c := condition{kind: m0.LoopSite, keyword: s.Token, expr: s.ExpressionList}
	var step cc.ExpressionNode
	switch s.Case {
	case cc.IterationStatementWhile:
		c.open, c.close = s.Token2, s.Token3
	case cc.IterationStatementDo:
		c.keyword, c.open, c.close = s.Token2, s.Token3, s.Token4
	case cc.IterationStatementFor:
		b.effect(s.ExpressionList)
		c.expr, c.open, c.close, step = s.ExpressionList2, s.Token3, s.Token4, s.ExpressionList3
	case cc.IterationStatementForDecl:
		b.declaration(s.Declaration)
		c.open, c.close, step = s.Declaration.Token, s.Token3, s.ExpressionList2
	}
	head, next, end := b.NewLabel(), b.NewLabel(), b.NewLabel()
	b.at(s.Token)
	b.LoopHead(head)
	if s.Case != cc.IterationStatementDo {
		b.test(c, end)
	}
	b.loopBody(s.Statement, end, next)
	b.Place(next)
	b.at(c.keyword)
	b.effect(step)
	if s.Case == cc.IterationStatementDo {
		b.test(c, end)
	}
	b.Jump(head)
	b.Place(end)
}

func (b *builder) loopBody(s *cc.Statement, onBreak, onContinue ir.Label) {
	outerBreak, outerContinue := b.onBreak, b.onContinue
	b.onBreak, b.onContinue = onBreak, onContinue
	b.statement(s)
	b.onBreak, b.onContinue = outerBreak, outerContinue
}

func (b *builder) jumpStatement(s *cc.JumpStatement) {
	switch s.Case {
	case cc.JumpStatementGoto:
		b.Jump(b.namedLabel(s.Token2))
	case cc.JumpStatementGotoExpr:
		b.Opaque("the target of a computed goto is not followed")
	case cc.JumpStatementContinue:
		b.Jump(b.onContinue)
	case cc.JumpStatementBreak:
		b.Jump(b.onBreak)
	case cc.JumpStatementReturn:
		switch {
		case s.ExpressionList == nil || b.result == nil:
			b.effect(s.ExpressionList)
		case ctype.IsAggregate(b.resultType):
			b.store(lvalue{addr: b.result, typ: b.resultType}, b.value(s.ExpressionList))
		default:
			b.Assign(b.result, b.valueAs(s.ExpressionList, b.resultType))
			if ctype.TakesBytes(b.resultType) && len(b.Fn.Params) == 1 && b.Symbols.Mentions("pthread_join") { // it may be a thread's result
				b.Store(b.Kept(), b.result)
			}
		}
		b.Jump(b.onReturn)
	}
}

// asm forgets whatever the operands of inline assembly name or point to.
func (b *builder) asm(a *cc.Asm) {
	for q := a.AsmQualifierList; q != nil; q = q.AsmQualifierList {
		if q.AsmQualifier.Case == cc.AsmQualifierGoto {
			b.Opaque("the target of asm goto is not followed")
		}
	}
	outputs := true
	for args := a.AsmArgList; args != nil; args, outputs = args.AsmArgList, false {
		for list := args.AsmExpressionList; list != nil; list = list.AsmExpressionList {
			// The parser sees "=r"(x) as a call of the string.
			call, ok := strip(list.AssignmentExpression).(*cc.PostfixExpression)
			if !ok || call.ArgumentExpressionList == nil {
				continue
			}
			if operand := call.ArgumentExpressionList.AssignmentExpression; outputs {
				b.Forget(b.lvalue(operand).addr, nil, ir.Unmodelled(m0.Other))
			} else {
				b.Forget(ir.Unmodelled(m0.Ptr, b.value(operand)), nil, ir.Unmodelled(m0.Other))
			}
		}
	}
}
