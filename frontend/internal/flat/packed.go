package flat

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"mpidl/frontend/internal/cpp"
)

// The parser does not pack enumerations, but it lets them name their type:
//
//	enum __attribute__((packed)) e { A };
//	=>  enum e : __mpidl_u08 { __mpidl_e7 = 0 * sizeof(enum { A }) };
//
// The inner enumeration keeps A an int. Only the parser can tell which type the
// values need. So each starts out with widest, and Narrow writes a name of the same
// length over that.
const widest = "__mpidl_s64"

// PackedTypes are the names that the text may use for the type of an enumeration.
var PackedTypes = strings.Fields(`__mpidl_s08 __mpidl_u08 __mpidl_s16 __mpidl_u16 __mpidl_s32 __mpidl_u32 __mpidl_s64 __mpidl_u64`)

// markPacked gives a type to each enumeration that is packed, or to all.
func (v *vocabulary) markPacked(tokens []cpp.Token, all bool) []cpp.Token {
	before := map[int]string{} // what to add, by index
	for i, t := range tokens {
		if v.class(t) != enumeration {
			continue
		}
		open, leads := v.skipAttributes(tokens, i+1)
		if v.isIdentifier(at(tokens, open)) {
			open++
		}
		if at(tokens, open).Sym != '{' {
			continue
		}
		end := closing(tokens, open)
		if _, trails := v.skipAttributes(tokens, end+1); all || leads || trails {
			before[open], before[end] = fmt.Sprintf(": %s { __mpidl_e%d = 0 * sizeof(enum", widest, open), "})"
		}
	}
	if len(before) == 0 {
		return tokens
	}
	var out []cpp.Token
	for i, t := range tokens {
		out = append(append(out, v.Scan(before[i], t)...), t)
	}
	return out
}

// skipAttributes returns the first index from i on that is in no attribute.
func (v *vocabulary) skipAttributes(tokens []cpp.Token, i int) (next int, packed bool) {
	for next = i; ; next++ {
		if v.class(at(tokens, next)) == annotation {
			next = afterOperand(tokens, next)
		} else if at(tokens, next).Sym == '[' && at(tokens, next+1).Sym == '[' {
			next = closing(tokens, next)
		} else {
			return next, slices.ContainsFunc(tokens[i:next], func(t cpp.Token) bool { return v.attributeName(t) == "packed" })
		}
	}
}

func (v *vocabulary) attributeName(t cpp.Token) string { return strings.Trim(v.Text(t), "_") }

// Narrow gives each packed enumeration the least type that holds its values, and
// reports whether that changed the text. enumerators returns the value of each
// enumerator by the index of its token.
func (f *Text) Narrow(enumerators func() map[int]int64) (changed bool) {
	var values map[int]int64
	marker := f.vocabulary.Intern(widest)
	for i, t := range f.Tokens {
		if t.Sym != marker || at(f.Tokens, i+1).Sym != '{' {
			continue
		}
		if values == nil {
			values = enumerators()
		}
		var least, most int64
		list := i + 2 + slices.IndexFunc(f.Tokens[i+2:], func(t cpp.Token) bool { return t.Sym == '{' })
		for j, end := list+1, closing(f.Tokens, list); j < end; j = closing(f.Tokens, j) + 1 {
			least, most = min(least, values[j]), max(most, values[j])
		}
		name, written := leastType(least, most), f.Bytes[f.offsets[i]:][:len(widest)]
		changed = changed || name != string(written)
		copy(written, name)
	}
	return changed
}

func leastType(least, most int64) string {
	sign, bits := 'u', 8
	if least < 0 {
		sign, most = 's', 2*min(max(most, ^least), math.MaxUint32)
	}
	for bits < 64 && most>>bits != 0 {
		bits *= 2
	}
	return fmt.Sprintf("__mpidl_%c%02d", sign, bits)
}
