package flat

import (
	"fmt"
	"slices"

	"mpidl/frontend/internal/cpp"
)

// mostConstants is how many constants of one table are kept. Each costs 2 KB on its
// way through the parser and the analysis, so this many cost 500 MB.
const mostConstants = 250_000

// An abridger knows the names that have been declared at file scope so far.
type abridger struct {
	*vocabulary
	scalars     map[cpp.Sym]bool // the typedef names of arithmetic types and pointers
	enumerators map[cpp.Sym]bool
}

// abridgeTables drops the content of each long array of constants at file scope, but
// keeps its length. The opening brace is marked as Abridged. No constant names a
// variable or a function, so only pointers to string literals are lost.
//
//	int t[] = {1, -2, ..., 9};        =>  int t[] = {[N - 1] = 0};
//	pair t[] = {{1, 2}, ..., {8, 9}};  =>  pair t[] = {[N - 1] = {0}};
func (v *vocabulary) abridgeTables(tokens []cpp.Token) []cpp.Token {
	p := pruner{vocabulary: v, tokens: tokens}
	a := abridger{v, map[cpp.Sym]bool{}, map[cpp.Sym]bool{}}
	out := tokens[:0] // never ahead of the tokens being read
	for from := 0; from < len(tokens); {
		d := tokens[from:p.cut(from).to]
		from += len(d)
		a.noteNames(d)
		open := slices.IndexFunc(d, func(t cpp.Token) bool { return t.Sym == '=' }) + 1
		length, rows := a.tableAt(d, open)
		size := slices.IndexFunc(d, func(t cpp.Token) bool { return t.Sym == '[' })
		// Without inner braces, only an array of scalars has an element for each constant.
		if length == 0 || !rows && (size < 1 || !a.isScalar(d[:size-1]) || closing(d, size) != open-2) {
			out = append(out, d...)
			continue
		}
		zero := "0"
		if rows {
			zero = "{0}"
		}
		d[open].Flags |= cpp.Abridged
		last := v.Scan(fmt.Sprintf("[%d] = %s", length-1, zero), d[open])
		rest := d[closing(d, open):]
		out = append(append(append(out, d[:open+1]...), last...), rest...)
	}
	return out
}

func (a abridger) noteNames(d []cpp.Token) {
	if n := len(d); n > 2 && a.Text(d[0]) == "typedef" && a.isScalar(d[:n-2]) && a.isIdentifier(d[n-2]) {
		a.scalars[d[n-2].Sym] = true
	}
	for i := 0; i < len(d); i = closing(d, i) + 1 {
		if !a.opensEnumeration(d, i) {
			continue
		}
		for j, end := i+1, closing(d, i); j < end; j = closing(d, j) + 1 {
			if j == i+1 || d[j-1].Sym == ',' {
				a.enumerators[d[j].Sym] = true
			}
		}
	}
}

func (a abridger) opensEnumeration(d []cpp.Token, i int) bool {
	return d[i].Sym == '{' && (a.class(at(d, i-1)) == enumeration || a.class(at(d, i-2)) == enumeration)
}

// isScalar reports whether a name that follows these tokens is a number or a pointer.
func (a abridger) isScalar(before []cpp.Token) bool {
	for _, t := range slices.Backward(before) {
		if t.Sym == '*' {
			return true
		} else if !a.isOfScalarType(t) {
			return false
		}
	}
	return true
}

func (a abridger) isOfScalarType(t cpp.Token) bool {
	return a.class(t) == modifier || a.class(t) == local || a.class(t) == basicType || a.scalars[t.Sym]
}

// isOfConstant reports whether t may stand in a list of constants without designators.
func (a abridger) isOfConstant(t cpp.Token) bool {
	switch t.Kind {
	case cpp.Number, cpp.Char, cpp.String:
		return true
	case cpp.Punct:
		return t.Sym != '[' && t.Sym != '='
	}
	return a.enumerators[t.Sym] || a.isOfScalarType(t)
}

// tableAt returns the number of items in the list that initialises an array from
// d[open], and whether they have braces. The number is 0 unless the list has too
// many constants and nothing else, and all of its items have braces or none.
func (a abridger) tableAt(d []cpp.Token, open int) (length int, rows bool) {
	if len(d) < mostConstants || at(d, open).Sym != '{' || at(d, open-2).Sym != ']' {
		return 0, false
	}
	list, constants := d[open+1:closing(d, open)], 1
	for i, t := range list {
		if !a.isOfConstant(t) {
			return 0, false
		}
		if t.Sym != '}' && at(list, i-1).Sym == ',' {
			constants++
		}
	}
	rows = at(list, 0).Sym == '{'
	for i := 0; i < len(list) && constants > mostConstants; i++ {
		if length++; rows != (list[i].Sym == '{') {
			return 0, false
		}
		for i < len(list) && list[i].Sym != ',' {
			i = closing(list, i) + 1
		}
	}
	return length, rows
}
