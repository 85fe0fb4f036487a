package flat

import (
	"fmt"
	"slices"

	"mpidl/frontend/internal/cpp"
)

// mostNumbers is how many numbers of one table are kept. Each costs 2 KB on its
// way through the parser and the analysis, so this many cost 500 MB.
const mostNumbers = 250_000

// abridgeTables drops the content of each long array of plain numbers at file
// scope, but keeps its length. The opening brace is marked as Abridged.
//
//	int t[] = {1, -2, ..., 9};        =>  int t[] = {[N - 1] = 0};
//	pair t[] = {{1, 2}, ..., {8, 9}};  =>  pair t[] = {[N - 1] = {0}};
func (v *vocabulary) abridgeTables(tokens []cpp.Token) []cpp.Token {
	p := pruner{vocabulary: v, tokens: tokens}
	scalars := map[cpp.Sym]bool{} // the typedef names of arithmetic types
	isScalar := func(specifiers []cpp.Token) bool {
		return !slices.ContainsFunc(specifiers, func(t cpp.Token) bool {
			return v.class(t) != modifier && v.class(t) != local && v.class(t) != basicType && !scalars[t.Sym]
		})
	}
	out := tokens[:0] // never ahead of the tokens being read
	for from := 0; from < len(tokens); {
		d := tokens[from:p.cut(from).to]
		from += len(d)
		if n := len(d); n > 2 && v.Text(d[0]) == "typedef" && isScalar(d[:n-2]) && v.isIdentifier(d[n-2]) {
			scalars[d[n-2].Sym] = true
		}
		open := slices.IndexFunc(d, func(t cpp.Token) bool { return t.Sym == '=' }) + 1
		length, rows := tableAt(d, open)
		size := slices.IndexFunc(d, func(t cpp.Token) bool { return t.Sym == '[' })
		// Without inner braces, only an array of scalars has an element for each number.
		if length == 0 || !rows && (size < 1 || !isScalar(d[:size-1]) || closing(d, size) != open-2) {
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

// tableAt returns the number of items in the list that initialises an array from
// d[open], and whether they have braces. The number is 0 unless the list has too
// many numbers and nothing else, and all of its items have braces or none.
func tableAt(d []cpp.Token, open int) (length int, rows bool) {
	if len(d) < mostNumbers || at(d, open).Sym != '{' || at(d, open-2).Sym != ']' {
		return 0, false
	}
	list, numbers := d[open+1:closing(d, open)], 0
	for _, t := range list {
		if t.Kind == cpp.Number {
			numbers++
		} else if t.Sym != ',' && t.Sym != '-' && t.Sym != '+' && t.Sym != '{' && t.Sym != '}' {
			return 0, false
		}
	}
	rows = at(list, 0).Sym == '{'
	for i := 0; i < len(list) && numbers > mostNumbers; i++ {
		if length++; rows != (list[i].Sym == '{') {
			return 0, false
		}
		for i < len(list) && list[i].Sym != ',' {
			i = closing(list, i) + 1
		}
	}
	return length, rows
}
