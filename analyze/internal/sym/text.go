package sym

import (
	"math"
	"strings"

	"mpidl/extract/m0"
	"mpidl/extract/m0/scanf"
)

// A text is a term of type Other that stands for a C string.

const textPrefix = "text "

// Functions of texts that C has no name for.
const (
	whichText = "which text" // a number that no other text has
	precedes  = "precedes"   // whether one text sorts before another
	prefixOf  = "prefix"     // at most so many of its first bytes
	suffixOf  = "suffix"     // what follows so many bytes
	folded    = "folded"     // in lower case
	byteOf    = "byte of"    // the byte at an index, up to the final zero
)

// Text returns the term for a known string.
func (t *Table) Text(s string) Value { return t.Input(textPrefix+s, 0, m0.Other) }

func (t *Table) textOf(v Value) (string, bool) {
	if !t.is(v, atom) {
		return "", false
	}
	return strings.CutPrefix(t.at(v).name, textPrefix)
}

// Compare returns what strcmp and its kin give for two texts; limit is Unset for
// all of them. Equality is asked as a comparison of numbers, from which Facts see
// that no text equals two others.
func (t *Table) Compare(a, b, limit Value, foldCase bool) Value {
	fits := func(v Value) bool {
		s, known := t.textOf(v)
		return known && limit.IsInt() && uint64(len(s)) < uint64(limit.N)
	}
	if limit.Kind != Unset && !fits(a) && !fits(b) {
		a, b = t.Call(prefixOf, m0.Other, a, limit), t.Call(prefixOf, m0.Other, b, limit)
	}
	if foldCase {
		a, b = t.Call(folded, m0.Other, a), t.Call(folded, m0.Other, b)
	}
	equal := t.Binary(m0.Eq, m0.I64, t.Call(whichText, m0.I64, a), t.Call(whichText, m0.I64, b))
	return t.Choose(equal, False, t.Difference(t.Call(precedes, m0.I32, a, b), a, b))
}

// Difference returns the result of a comparison of operands that differ. C gives
// only its sign.
func (t *Table) Difference(less Value, operands ...Value) Value {
	negative := t.unfollowed("negative difference", m0.I32, Span{math.MinInt32, -1}, operands...)
	return t.Choose(less, negative, t.NonZero("positive difference", operands...))
}

func (t *Table) spanOfCall(name string, typ m0.Type, args []Value) Span {
	const longest = 1 << 47 // an address space
	switch name {
	case precedes, m0.RangeError:
		return truthSpan
	case "strlen", m0.ParsedBytes:
		return Span{0, longest}
	case "ctz", "ctzl", "clz", "clzl", "popcount", "popcountl", "ffs", "ffsl":
		return Span{0, 64}
	case "sscanf":
		if list, ok := t.format(args[1]); ok {
			return Span{-1, int64(scanf.Count(list))}
		}
	}
	return SpanOf(typ)
}

func (t *Table) format(v Value) ([]scanf.Conversion, bool) {
	format, known := t.textOf(v)
	list, ok := scanf.Parse(format)
	return list, known && ok
}

// textEvaluator is evaluatorOf for the functions whose first argument is a text.
func textEvaluator(name string, arity int) evaluator {
	var of func(t *Table, typ m0.Type, name, text string, args []Value) Value
	switch {
	case arity == 1 && (name == whichText || name == folded || name == "strlen"),
		arity == 2 && (name == precedes || name == prefixOf || name == suffixOf || name == byteOf):
		of = (*Table).ofBytes
	case arity == 1 && (name == "atoi" || name == "strtod" || name == "strtof"),
		arity == 2 && (name == "strtol" || name == "strtoul"), name == m0.ParsedBytes, name == m0.RangeError:
		of = (*Table).ofNumeral
	case arity == 2 && name == "sscanf", name == m0.Scanned:
		of = (*Table).ofScan
	default:
		return nil
	}
	return func(t *Table, typ m0.Type, args []Value) Value {
		text, known := t.textOf(args[0])
		if !known {
			return Value{}
		}
		t.Work += int64(len(text) / 8)
		return of(t, typ, name, text, args[1:])
	}
}

func (t *Table) ofBytes(_ m0.Type, name, text string, args []Value) Value {
	switch name {
	case whichText:
		return Int(t.Text(text).N)
	case "strlen":
		return Int(int64(len(text)))
	case folded:
		lower := []byte(text)
		for i, c := range lower {
			if 'A' <= c && c <= 'Z' {
				lower[i] += 'a' - 'A'
			}
		}
		return t.Text(string(lower))
	}
	other, isText := t.textOf(args[0])
	switch n := min(uint64(args[0].N), uint64(len(text))); {
	case name == precedes && isText:
		return Bool(text < other)
	case name == precedes || !args[0].IsInt():
	case name == prefixOf:
		return t.Text(text[:n])
	case int64(n) != args[0].N:
	case name == suffixOf:
		return t.Text(text[n:])
	default:
		return Int(int64((text + "\x00")[n]))
	}
	return Value{}
}

// ofNumeral evaluates strtol and its kin. args holds the base, if there is one.
func (t *Table) ofNumeral(typ m0.Type, name, text string, args []Value) Value {
	var v Value
	var length int
	var ok bool
	if name == "atoi" {
		args = []Value{Int(10)}
	}
	if len(args) == 0 {
		size := m0.F64.Size()
		if name == "strtof" {
			size = m0.F32.Size()
		}
		var f float64
		f, length, ok = scanf.Float(text, int(size))
		v, ok = Real(m0.F64, f), ok && (name == "strtod" || math.Abs(f) < math.MaxFloat32)
	} else if args[0].IsInt() {
		v.Kind = Integer
		v.N, length, ok = scanf.Integer(text, int(args[0].N), name != "strtoul")
	}
	switch {
	case !ok:
	case name == m0.ParsedBytes:
		return Int(int64(length))
	case name == m0.RangeError:
		return False
	case typ.Float() == (v.Kind == Float) && typ.Wrap(v.N) == v.N:
		return v
	}
	return Value{}
}

// ofScan evaluates sscanf. args holds the format, and which item is wanted.
func (t *Table) ofScan(typ m0.Type, name, text string, args []Value) Value {
	list, known := t.format(args[0])
	items, result, ok := scanf.Scan(text, list)
	switch {
	case !known || !ok:
		return Value{}
	case name != m0.Scanned:
		return Int(int64(result))
	}
	item := scanf.Item{Integer: -1}
	if n := args[1].N; n < int64(len(items)) {
		item = items[n]
	}
	if typ.Float() {
		return Real(typ, item.Float)
	}
	return Int(typ.Wrap(item.Integer))
}
