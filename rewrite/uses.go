package rewrite

import (
	"slices"

	"modernc.org/cc/v4"

	"mpidl/extract/m0"
	"mpidl/frontend"
	"mpidl/runtime"
)

// A Survey is all that File needs of a program's syntax trees. It is a small part
// of them, so a caller that takes one can let them go before the analysis.
type Survey struct{ usages map[*frontend.Unit]*usage }

// NewSurvey reads the trees of a program's units.
func NewSurvey(program []*frontend.Unit) *Survey {
	s, watched := &Survey{map[*frontend.Unit]*usage{}}, runtime.Calls()
	for _, unit := range program {
		s.usages[unit] = scan(unit, watched)
	}
	return s
}

func (s *Survey) usage(unit *frontend.Unit) *usage {
	if s != nil && s.usages[unit] != nil {
		return s.usages[unit]
	}
	return scan(unit, runtime.Calls())
}

// A usage is what the user's code in one unit does with the names of watched calls.
type usage struct {
	unit         *frontend.Unit
	declarations []m0.Span // of those at file scope

	calls map[string]*callUses // by the name of a call that is watched
}

// callUses are the places where one call is named.
type callUses struct {
	runtime.Call
	direct   []cc.Token // it is called
	indirect []cc.Token // its address is taken
	claimed  bool       // the user declares or defines the name, so it cannot become a macro
}

func scan(unit *frontend.Unit, watched map[string]runtime.Call) *usage {
	u := &usage{unit: unit, calls: map[string]*callUses{}}
	for list := unit.AST.TranslationUnit; list != nil; list = list.TranslationUnit {
		if tokens := userTokens(unit, list.ExternalDeclaration); len(tokens) > 0 {
			u.addDeclaration(tokens, watched)
		}
	}
	u.markClaimed()
	return u
}

func (u *usage) addDeclaration(tokens []cc.Token, watched map[string]runtime.Call) {
	last := len(tokens) - 1
	u.declarations = append(u.declarations, m0.Span{Start: u.unit.Origin(tokens[0]), End: u.unit.Origin(tokens[last]) + 1})
	for i, tok := range tokens {
		if tok.Ch != rune(cc.IDENTIFIER) {
			continue
		}
		if call, ok := watched[tok.SrcStr()]; ok {
			u.addCall(call, tok, tokens[max(i-1, 0)].Ch, tokens[min(i+1, last)].Ch)
		}
	}
}

// userTokens returns the tokens of a declaration, unless it is a system header's.
func userTokens(unit *frontend.Unit, d *cc.ExternalDeclaration) []cc.Token {
	var last cc.Token
	switch {
	case d == nil:
		return nil
	case d.FunctionDefinition != nil:
		last = d.FunctionDefinition.CompoundStatement.Token2
	case d.Declaration != nil:
		last = d.Declaration.Token
	}
	if last.Ch == 0 || unit.InSystemHeader(last) {
		return nil
	}
	return cc.NodeTokens(d)
}

func isMemberAccess(before rune) bool { return before == '.' || before == rune(cc.ARROW) }

func (u *usage) addCall(call runtime.Call, tok cc.Token, before, after rune) {
	uses := u.calls[call.Name]
	if uses == nil {
		uses = &callUses{Call: call}
		u.calls[call.Name] = uses
	}
	switch {
	case before == rune(cc.INT) || before == rune(cc.TYPENAME) || isMemberAccess(before):
		uses.claimed = true
	case after == '(':
		uses.direct = append(uses.direct, tok)
	default:
		uses.indirect = append(uses.indirect, tok)
	}
}

func (u *usage) markClaimed() {
	for _, define := range u.unit.Defines {
		if uses := u.calls[define.Name]; uses != nil {
			uses.claimed = true
		}
	}
	for name, uses := range u.calls {
		fromMPI := false
		for _, d := range u.declarators(name) {
			if tok := d.NameTok(); u.unit.InSystemHeader(tok) {
				fromMPI = true
			} else {
				uses.claimed = true
				uses.direct = slices.DeleteFunc(uses.direct, func(use cc.Token) bool { return sameToken(use, tok) })
			}
		}
		if uses.claimed && !fromMPI { // the user's stand-in for a build without MPI
			delete(u.calls, name)
		}
	}
}

func sameToken(a, b cc.Token) bool { return a.Seq() == b.Seq() }

// declarators returns the declarations of a name at file scope.
func (u *usage) declarators(name string) (list []*cc.Declarator) {
	for _, node := range u.unit.AST.Scope.Nodes[name] {
		if d, ok := node.(*cc.Declarator); ok {
			list = append(list, d)
		}
	}
	return list
}
