package frontend

import (
	"iter"

	"modernc.org/cc/v4"

	"mpidl/frontend/internal/cpp"
)

// A Mention is a name in the user's code. It keeps no tree in memory.
type Mention struct {
	Name     string
	Index    int // its place among the unit's tokens; see Unit.Index
	Position Position
	Origin   int // see Unit.Origin

	Written    bool // see Unit.Written
	Start, End int  // in Source, if it is Written

	Member bool // it follows "." or "->"
	Called bool // a "(" follows it
	Commas int  // that part the arguments of the call
}

// Mentions returns, in order, where the user's declarations have a wanted name.
func (u *Unit) Mentions(wanted func(name string) bool) (list []Mention) {
	tokens := u.text.Tokens
	for first, last := range u.usersDeclarations() {
		for i := first; i < last; i++ {
			t := tokens[i]
			if t.Kind != cpp.Name || !wanted(u.output.Text(t)) {
				continue
			}
			before := u.output.Text(tokens[max(i-1, first)])
			m := Mention{
				Name: u.output.Text(t), Index: i, Position: Position(u.output.Position(t.Pos)), Origin: u.output.Origin(t.Pos),
				Member: before == "." || before == "->", Called: tokens[i+1].Sym == '(',
			}
			m.Start, m.End, m.Written = u.output.Written(t)
			if m.Called {
				m.Commas = countCommas(tokens[i+2 : last])
			}
			list = append(list, m)
		}
	}
	return list
}

// countCommas stops at the end of the brackets in which the tokens start.
func countCommas(tokens []cpp.Token) (commas int) {
	for depth := 0; len(tokens) > 0 && depth >= 0; tokens = tokens[1:] {
		switch sym := tokens[0].Sym; {
		case sym == '(' || sym == '[' || sym == '{':
			depth++
		case sym == ')' || sym == ']' || sym == '}':
			depth--
		case sym == ',' && depth == 0:
			commas++
		}
	}
	return commas
}

// Index returns the place of tok among the unit's tokens.
func (u *Unit) Index(tok cc.Token) int { return u.text.Index(tok.Position().Offset) }

// Declarations yields, for each of the user's at file scope, the Origin of its first
// token and that of its last.
func (u *Unit) Declarations() iter.Seq2[int, int] {
	return func(yield func(first, last int) bool) {
		for first, last := range u.usersDeclarations() {
			if !yield(u.output.Origin(u.text.Tokens[first].Pos), u.output.Origin(u.text.Tokens[last].Pos)) {
				return
			}
		}
	}
}

// usersDeclarations yields the indexes of the first and the last token of each.
func (u *Unit) usersDeclarations() iter.Seq2[int, int] {
	return func(yield func(first, last int) bool) {
		isSystem := func(i int) bool { return u.text.Tokens[i].Flags&cpp.System != 0 }
		first := 0
		for list := u.AST.TranslationUnit; list != nil; list = list.TranslationUnit {
			last, ok := u.find(lastToken(list.ExternalDeclaration))
			if !ok {
				continue
			}
			for first < last && isSystem(first) { // the tree lacks some of what is built in
				first++
			}
			if !isSystem(last) && !yield(first, last) {
				return
			}
			first = last + 1
		}
	}
}

func lastToken(d *cc.ExternalDeclaration) cc.Token {
	switch {
	case d == nil:
		return cc.Token{}
	case d.FunctionDefinition != nil:
		return d.FunctionDefinition.CompoundStatement.Token2
	case d.Declaration != nil:
		return d.Declaration.Token
	case d.AsmStatement != nil:
		return d.AsmStatement.Token
	}
	return d.Token
}

// Release frees the tree and the tokens, which take a hundred times the memory of
// the text. The other fields, PositionAt and IsSpelt remain of use.
func (u *Unit) Release() { u.AST, u.text = nil, nil }
