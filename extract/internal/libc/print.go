package libc

import (
	"math"
	"regexp"
	"strings"

	"modernc.org/cc/v4"

	"mpidl/extract/internal/ctype"
	"mpidl/extract/internal/ir"
	"mpidl/extract/m0"
)

// formatAt has the position of the format among the arguments of printf's family.
var formatAt = map[string]int{
	"printf": 0, "warn": 0, "warnx": 0, "fprintf": 1, "dprintf": 1, "sprintf": 1, "asprintf": 1, "syslog": 1,
	"__printf_chk": 1, "snprintf": 2, "__fprintf_chk": 2, "__sprintf_chk": 3, "__snprintf_chk": 4,
	"vprintf": 0, "vwarn": 0, "vwarnx": 0, "vfprintf": 1, "vdprintf": 1, "vsprintf": 1, "vasprintf": 1, "vsyslog": 1,
	"vsnprintf": 2,
}

// printModel knows the family of printf, and the functions that print one thing.
func printModel(name string) model {
	if at, ok := formatAt[name]; ok {
		return model{at + 1, (*Caller).printf}
	}
	switch name {
	case "puts", "fputs", "putchar", "putc", "fputc":
		return model{1, (*Caller).put}
	}
	return model{}
}

var (
	printsOne    = regexp.MustCompile(`%[-+ #'I0-9.*$]*[hlLqjzZt]*[^hlLqjzZt]`)
	printsNumber = regexp.MustCompile(`^%0?1?[0-9]?[hlz]*[diuxX]$`)

	counterTypes = map[string]m0.Type{"%hhn": m0.I8, "%hn": m0.I16, "%n": m0.I32, "%ln": m0.I64, "%lln": m0.I64, "%zn": m0.I64}
)

// printedLength returns how many bytes a format prints, as far as it tells.
func printedLength(format string) *m0.Expr {
	const longestNumber = 20
	least := int64(len(printsOne.ReplaceAllString(format, "")))
	most := least
	for _, conversion := range printsOne.FindAllString(format, -1) {
		switch {
		case conversion == "%%":
			least, most = least+1, most+1
		case printsNumber.MatchString(conversion):
			least, most = least+1, most+longestNumber
		case !strings.HasSuffix(conversion, "n"):
			most = math.MaxInt32
		}
	}
	return ir.Between(ir.Unmodelled(m0.I32), least, m0.Int(m0.I32, min(most, math.MaxInt32)))
}

// MayCount reports whether an argument may be meant for a %n.
func MayCount(arg Argument) bool {
	target := ctype.Pointee(arg.Written)
	return arg.Type == m0.Ptr && !ctype.ReadOnly(arg.Written) &&
		(target == nil || target.Kind() == cc.Void || cc.IsIntegerType(target) && target.Kind() != cc.Char)
}

func (b *Caller) printf(c CallSite) *m0.Expr {
	b.keepPointers(c.Args)
	at := formatAt[c.Callee]
	format, known := b.literalText(c.Args[at])
	toString := strings.Contains(c.Callee, "sprintf") || strings.Contains(c.Callee, "snprintf")
	succeeds := ir.Data(m0.I32)
	switch {
	case !toString || strings.Contains(c.Callee, "asprintf"):
	case !known || strings.Contains(format, "%ls") || strings.Contains(format, "%lc"): // a wide character may have no encoding
		succeeds = ir.Unmodelled(m0.I32)
	default:
		succeeds = m0.Int(m0.I32, 1)
	}
	succeeds = b.Keep(succeeds)

	length, rest := ir.Between(ir.Unmodelled(m0.I32), 0, ir.LargestInt()), c.Args[at+1:]
	if known {
		length = printedLength(format)
		b.followConversions(format, rest, c.Callee[0] == 'v', succeeds)
	} else if c.Callee[0] == 'v' {
		b.Forget(ir.Unmodelled(m0.Ptr, ir.Load(m0.Ptr, b.Hidden("counters"))), nil, ir.Unmodelled(m0.Other))
	} else {
		for _, arg := range rest {
			if MayCount(arg) {
				b.overwrite(arg, ir.Unmodelled(m0.Other))
			}
		}
	}
	if strings.Contains(c.Callee, "asprintf") {
		b.overwrite(c.Args[0], ir.Unmodelled(m0.Other, b.libraryText()))
	} else if toString && !b.printsLiteral(c, at) {
		b.overwrite(c.Args[0], ir.Unmodelled(m0.Other))
	}
	b.ChangeErrno(ir.Unmodelled(m0.I32))
	return b.Keep(ir.Choice(succeeds, length, m0.Int(m0.I32, -1)))
}

// printsLiteral translates what a call stores if that is its format, or its one
// argument, as the source spells it. It reports whether it is.
func (b *Caller) printsLiteral(c CallSite, at int) bool {
	source := c.Args[at]
	text, known := b.literalText(source)
	if text == "%s" && len(c.Args) == at+2 && c.Callee[0] != 'v' {
		source = c.Args[at+1]
		text, known = b.literalText(source)
	} else {
		known = known && !strings.Contains(text, "%")
	}
	fits := c.Callee == "sprintf" || c.Callee == "snprintf" && c.Args[1].Op == m0.Const && c.Args[1].N > int64(len(text))
	return known && fits && b.strcpy(CallSite{Args: []Argument{c.Args[0], source}}) != nil
}

// followConversions translates %n, which stores the length so far, and %p, whose
// pointer can be read back. args is a va_list if inList is set.
func (b *Caller) followConversions(format string, args []Argument, inList bool, succeeds *m0.Expr) {
	next, inOrder := 0, !inList
	for _, span := range printsOne.FindAllStringIndex(format, -1) {
		conversion := format[span[0]:span[1]]
		verb := conversion[len(conversion)-1]
		if verb == '%' || verb == 'm' {
			continue
		}
		next += strings.Count(conversion, "*") + 1
		inOrder = inOrder && !strings.Contains(conversion, "$") && next <= len(args)
		meant := args
		if inOrder {
			meant = args[next-1 : next]
		}
		for _, arg := range meant {
			switch t, plain := counterTypes[conversion]; {
			case arg.Type != m0.Ptr:
			case verb == 'p':
				b.Store(b.Kept(), arg.Expr)
			case plain && inOrder:
				reached := ir.Choice(succeeds, m0.Int(m0.I32, 1), ir.Data(m0.I32)) // it may fail before or after
				b.Store(arg.Expr, ir.Choice(reached, ir.Convert(printedLength(format[:span[0]]), t), ir.Load(t, arg.Expr)))
			case verb == 'n':
				b.Forget(ir.Unmodelled(m0.Ptr, arg.Expr), nil, ir.Unmodelled(m0.Other))
			}
		}
	}
}

func (b *Caller) put(c CallSite) *m0.Expr {
	success := ir.Between(ir.Unmodelled(m0.I32), 0, ir.LargestInt())
	if !strings.HasSuffix(c.Callee, "puts") {
		success = ir.Convert(ir.Convert(c.Args[0].Expr, m0.U8), m0.I32)
	}
	b.ChangeErrno(ir.Unmodelled(m0.I32))
	return b.Keep(ir.Choice(ir.Data(m0.I32), success, m0.Int(m0.I32, -1)))
}
