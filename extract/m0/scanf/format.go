// Package scanf reads numbers from text as the C library does in the "C" locale.
// Where libraries differ, or C leaves the result open, it gives no answer.
package scanf

import (
	"regexp"
	"strconv"
	"strings"
)

// A Conversion is one % of a format, with the text that precedes it. The text at
// the end of a format is one without a Verb.
type Conversion struct {
	Before string
	Verb   byte
	Skips  bool   // it takes no argument
	Width  int    // or 0
	Size   int    // the bytes of a number or character that it stores
	Set    string // of %[, without the brackets
}

var conversion = regexp.MustCompile(`^%(\*?)([0-9]{0,6})(hh|ll|[hlLqjzt]?)([diouxXaAeEfFgGcspn%]|\[\^?(?s:.)[^]]*\])`)

// Parse takes a format apart. It fails for extensions, such as %ms and %1$d.
func Parse(format string) (list []Conversion, ok bool) {
	for format != "" {
		start := strings.IndexByte(format, '%')
		if start < 0 {
			return append(list, Conversion{Before: format, Skips: true}), true
		}
		parts := conversion.FindStringSubmatch(format[start:])
		if parts == nil {
			return nil, false
		}
		length, verb := parts[3], parts[4]
		c := Conversion{Before: format[:start], Verb: verb[0], Skips: parts[1] != "" || verb == "%"}
		c.Width, _ = strconv.Atoi(parts[2]) // none is 0
		switch {
		case c.Integer() || c.Verb == 'n':
			c.Size = map[string]int{"hh": 1, "h": 2, "": 4}[length]
			if c.Size == 0 {
				c.Size = 8
			}
		case c.Float():
			c.Size = map[string]int{"": 4, "l": 8}[length]
		case length != "":
			return nil, false
		case c.Verb == 'c' && c.Width <= 1:
			c.Size = 1
		case c.Verb == '[':
			c.Set = verb[1 : len(verb)-1]
		}
		list, format = append(list, c), format[start+len(parts[0]):]
	}
	return list, true
}

// Integer reports whether c reads an integer.
func (c Conversion) Integer() bool { return strings.IndexByte("diouxX", c.Verb) >= 0 }

// Float reports whether c reads a floating-point number.
func (c Conversion) Float() bool { return strings.IndexByte("aAeEfFgG", c.Verb) >= 0 }

// Counts reports whether c adds to the result of scanf when it succeeds.
func (c Conversion) Counts() bool { return !c.Skips && c.Verb != 'n' }

// Count returns the result of a scanf in which all of list succeeds.
func Count(list []Conversion) (n int) {
	for _, c := range list {
		if c.Counts() {
			n++
		}
	}
	return n
}
