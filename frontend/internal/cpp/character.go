package cpp

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// Character returns the prefix, the value and the number of characters of a
// character constant. A single plain character is taken as unsigned.
func Character(constant string) (prefix string, value int64, count int) {
	prefix, rest, _ := strings.Cut(constant, "'")
	for rest = rest[:len(rest)-1]; rest != ""; count++ {
		var c rune
		if c, rest = NextCharacter(rest, prefix != ""); prefix != "" {
			value = int64(c)
		} else {
			value = int64(int32(value)<<8 | c&0xff)
		}
	}
	return prefix, value, count
}

// NextCharacter decodes the first character of text, which is the inside of a
// literal. Outside wide literals, each byte is a character.
func NextCharacter(text string, wide bool) (c rune, rest string) {
	if text[0] != '\\' || len(text) == 1 {
		if c, width := utf8.DecodeRuneInString(text); wide {
			return c, text[width:]
		}
		return rune(text[0]), text[1:]
	}
	const hex = "0123456789abcdefABCDEF"
	switch escape := text[1]; {
	case escape >= '0' && escape <= '7':
		return leadingNumber(text[1:], hex[:8], 8, 3)
	case escape == 'x':
		return leadingNumber(text[2:], hex, 16, len(text))
	case escape == 'u':
		return leadingNumber(text[2:], hex, 16, 4)
	case escape == 'U':
		return leadingNumber(text[2:], hex, 16, 8)
	}
	if i := strings.IndexByte("abeEfnrtv", text[1]); i >= 0 {
		return rune("\a\b\x1b\x1b\f\n\r\t\v"[i]), text[2:]
	}
	return rune(text[1]), text[2:] // an escaped quote, backslash or unknown letter
}

func leadingNumber(text, digits string, base, longest int) (rune, string) {
	n := min(longest, len(text)-len(strings.TrimLeft(text, digits)))
	c, _ := strconv.ParseUint(text[:n], base, 32) // out of range is the compiler's to report
	return rune(c), text[n:]
}
