package lower

import (
	"modernc.org/cc/v4"

	"mpidl/extract/m0"
)

// strip takes parentheses and wrappers without meaning off e.
func strip(e cc.ExpressionNode) cc.ExpressionNode {
	for {
		switch x := e.(type) {
		case *cc.ConstantExpression:
			e = x.ConditionalExpression
		case *cc.ExpressionList:
			if x.ExpressionList != nil {
				return e
			}
			e = x.AssignmentExpression
		case *cc.PrimaryExpression:
			switch x.Case {
			case cc.PrimaryExpressionExpr:
				e = x.ExpressionList
			case cc.PrimaryExpressionGeneric:
				e = x.GenericSelection.Associated().AssignmentExpression
			default:
				return e
			}
		default:
			return e
		}
	}
}

// stripCasts takes casts off e as well.
func stripCasts(e cc.ExpressionNode) cc.ExpressionNode {
	for {
		cast, ok := strip(e).(*cc.CastExpression)
		if !ok {
			return strip(e)
		}
		e = cast.CastExpression
	}
}

// operands takes a binary expression apart.
func operands(e cc.ExpressionNode) (left, right cc.ExpressionNode, sign cc.Token, ok bool) {
	switch x := e.(type) {
	case *cc.MultiplicativeExpression:
		return x.MultiplicativeExpression, x.CastExpression, x.Token, true
	case *cc.AdditiveExpression:
		return x.AdditiveExpression, x.MultiplicativeExpression, x.Token, true
	case *cc.ShiftExpression:
		return x.ShiftExpression, x.AdditiveExpression, x.Token, true
	case *cc.RelationalExpression:
		return x.RelationalExpression, x.ShiftExpression, x.Token, true
	case *cc.EqualityExpression:
		return x.EqualityExpression, x.RelationalExpression, x.Token, true
	case *cc.AndExpression:
		return x.AndExpression, x.EqualityExpression, x.Token, true
	case *cc.ExclusiveOrExpression:
		return x.ExclusiveOrExpression, x.AndExpression, x.Token, true
	case *cc.InclusiveOrExpression:
		return x.InclusiveOrExpression, x.ExclusiveOrExpression, x.Token, true
	case *cc.LogicalAndExpression:
		return x.LogicalAndExpression, x.InclusiveOrExpression, x.Token, true
	case *cc.LogicalOrExpression:
		return x.LogicalOrExpression, x.LogicalAndExpression, x.Token, true
	case *cc.AssignmentExpression:
		return x.UnaryExpression, x.AssignmentExpression, x.Token, true
	}
	return nil, nil, cc.Token{}, false
}

var operators = map[string]m0.ExprOp{
	"+": m0.Add, "-": m0.Sub, "*": m0.Mul, "/": m0.Div, "%": m0.Rem, "<<": m0.Shl, ">>": m0.Shr,
	"&": m0.And, "|": m0.Or, "^": m0.Xor, "==": m0.Eq, "!=": m0.Ne, "<": m0.Lt, "<=": m0.Le,
}

// firstToken returns the token that a statement starts with, unless it is empty.
func firstToken(s *cc.Statement) (cc.Token, bool) {
	switch s.Case {
	case cc.StatementLabeled:
		return s.LabeledStatement.Token, true
	case cc.StatementCompound:
		return s.CompoundStatement.Token, true
	case cc.StatementSelection:
		return s.SelectionStatement.Token, true
	case cc.StatementIteration:
		return s.IterationStatement.Token, true
	case cc.StatementJump:
		return s.JumpStatement.Token, true
	case cc.StatementAsm:
		return s.AsmStatement.Asm.Token, true
	}
	return leftmost(s.ExpressionStatement.ExpressionList)
}

func leftmost(e cc.ExpressionNode) (cc.Token, bool) {
	if left, _, _, ok := operands(e); ok {
		return leftmost(left)
	}
	switch x := e.(type) {
	case *cc.ExpressionList:
		return leftmost(x.AssignmentExpression)
	case *cc.ConditionalExpression:
		return leftmost(x.LogicalOrExpression)
	case *cc.PostfixExpression:
		if x.Case != cc.PostfixExpressionComplit {
			return leftmost(x.PostfixExpression)
		}
		return x.Token, true
	case *cc.CastExpression:
		return x.Token, true
	case *cc.UnaryExpression:
		return x.Token, true
	case *cc.PrimaryExpression:
		return x.Token, x.Case != cc.PrimaryExpressionGeneric
	}
	return cc.Token{}, false
}

// substatements returns the statements directly inside s.
func substatements(s *cc.Statement) []*cc.Statement {
	switch s.Case {
	case cc.StatementLabeled:
		return []*cc.Statement{s.LabeledStatement.Statement}
	case cc.StatementSelection:
		return []*cc.Statement{s.SelectionStatement.Statement, s.SelectionStatement.Statement2}
	case cc.StatementIteration:
		return []*cc.Statement{s.IterationStatement.Statement}
	case cc.StatementCompound:
		var all []*cc.Statement
		for list := s.CompoundStatement.BlockItemList; list != nil; list = list.BlockItemList {
			all = append(all, list.BlockItem.Statement)
		}
		return all
	}
	return nil
}
