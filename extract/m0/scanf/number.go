package scanf

import (
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Space is the white space of C.
const Space = " \t\n\v\f\r"

// Integer reads a number as strtol does, or as strtoul. length is the bytes that
// it takes, and 0 if there is no number. It fails if the number is out of range.
func Integer(text string, base int, signed bool) (n int64, length int, ok bool) {
	rest := strings.TrimLeft(text, Space)
	negative := strings.HasPrefix(rest, "-")
	if negative || strings.HasPrefix(rest, "+") {
		rest = rest[1:]
	}
	switch prefix := strings.ToLower(rest[:min(len(rest), 2)]); {
	case base < 0 || base == 1 || base > 36, prefix == "0b" && (base == 0 || base == 2): // which is new in C23
		return 0, 0, false
	case prefix == "0x" && (base == 0 || base == 16):
		if base, rest = 16, rest[2:]; countDigits(rest, base) == 0 {
			return 0, 0, false
		}
	case base == 0 && strings.HasPrefix(rest, "0"):
		base = 8
	case base == 0:
		base = 10
	}
	digits := countDigits(rest, base)
	if digits == 0 {
		return 0, 0, true
	}
	magnitude, err := strconv.ParseUint(rest[:digits], base, 64)
	if n = int64(magnitude); negative {
		n = -n
	}
	return n, len(text) - len(rest) + digits, err == nil && (!signed || magnitude <= math.MaxInt64)
}

func countDigits(text string, base int) (n int) {
	for ; n < len(text); n++ {
		if _, err := strconv.ParseUint(text[n:n+1], base, 8); err != nil {
			break
		}
	}
	return n
}

var (
	decimal = regexp.MustCompile(`^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?`)
	exotic  = regexp.MustCompile(`^[+-]?(?i:0x|inf|nan)`)
)

// Float is like Integer, for strtod and strtof. It reads only decimal numbers.
func Float(text string, bytes int) (f float64, length int, ok bool) {
	rest := strings.TrimLeft(text, Space)
	number := decimal.FindString(rest)
	if number == "" || exotic.MatchString(rest) {
		return 0, 0, !exotic.MatchString(rest)
	}
	f, err := strconv.ParseFloat(number, 8*bytes)
	const tiny = 1e-37 // a smaller one may underflow
	return f, len(text) - len(rest) + len(number), err == nil && (math.Abs(f) > tiny || strings.Trim(number, "+-0.") == "")
}
