package flat

import (
	"strings"

	"mpidl/frontend/internal/cpp"
)

// A class is the part that a keyword plays, as far as this package cares.
type class uint8

const (
	ordinary    class = iota // no keyword
	modifier                 // a storage class, qualifier or function specifier
	local                    // static, typedef and inline: nothing is defined for the linker
	basicType                // int
	typeOf                   // a type with an operand in parentheses
	annotation               // no type, with an operand in parentheses
	aggregate                // struct and union
	enumeration              // enum
	assertion                // _Static_assert
	opener                   // a statement that holds another
	operator                 // sizeof
)

var keywords = map[class]string{
	modifier: `extern auto register _Thread_local __thread const __const volatile __volatile __volatile__
		restrict __restrict __restrict__ _Noreturn _Nonnull _Atomic`,
	local: "static typedef inline __inline __inline__",
	basicType: `void char short int long float double signed __signed __signed__ unsigned _Bool _Complex
		__complex __complex__ __int128 __int128_t __uint128_t __auto_type _Float16 _Float32 _Float32x _Float64
		_Float64x _Float128 _Float128x __float128 __fp16 __bf16 _Decimal32 _Decimal64 _Decimal128`,
	typeOf:      "typeof __typeof __typeof__",
	annotation:  "__attribute__ __attribute asm __asm __asm__ _Alignas __declspec",
	aggregate:   "struct union",
	enumeration: "enum",
	assertion:   "_Static_assert",
	opener:      "if for while do switch",
	operator:    "sizeof _Alignof __alignof __alignof__ __real __real__ __imag __imag__",
}

// A vocabulary is a unit with its keywords classed.
type vocabulary struct {
	*cpp.Output
	classes []class // by symbol
}

func newVocabulary(unit *cpp.Output) *vocabulary {
	v := &vocabulary{Output: unit}
	for c, words := range keywords {
		for word := range strings.FieldsSeq(words) {
			sym := unit.Intern(word)
			v.classes = append(v.classes, make([]class, unit.Len()-len(v.classes))...)
			v.classes[sym] = c
		}
	}
	return v
}

func (v *vocabulary) class(t cpp.Token) class {
	if int(t.Sym) >= len(v.classes) {
		return ordinary
	}
	return v.classes[t.Sym]
}

func (v *vocabulary) isIdentifier(t cpp.Token) bool {
	return t.Kind == cpp.Name && v.class(t) == ordinary
}

// bracket returns 1 for an opening bracket of any shape and -1 for a closing one.
func bracket(t cpp.Token) int {
	switch t.Sym {
	case '(', '[', '{':
		return 1
	case ')', ']', '}':
		return -1
	}
	return 0
}

// at returns tokens[i], or a token that is nothing if there is none.
func at(tokens []cpp.Token, i int) cpp.Token {
	if i < 0 || i >= len(tokens) {
		return cpp.Token{}
	}
	return tokens[i]
}

// closing returns the index of the bracket that closes tokens[i], or i if that
// opens nothing.
func closing(tokens []cpp.Token, i int) int {
	if bracket(at(tokens, i)) <= 0 {
		return i
	}
	depth := 0
	for ; i < len(tokens)-1; i++ {
		if depth += bracket(tokens[i]); depth == 0 {
			break
		}
	}
	return i
}

// afterOperand returns the last index of the keyword tokens[i] and its operand.
func afterOperand(tokens []cpp.Token, i int) int {
	if at(tokens, i+1).Sym != '(' {
		return i
	}
	return closing(tokens, i+1)
}
