package lower

import (
	"math"
	"regexp"
	"strings"

	"modernc.org/cc/v4"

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
		return model{at + 1, (*builder).printf}
	}
	switch name {
	case "puts", "fputs", "putchar", "putc", "fputc":
		return model{1, (*builder).put}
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
	return between(unmodelled(m0.I32), least, m0.Int(m0.I32, min(most, math.MaxInt32)))
}

// mayCount reports whether an argument may be meant for a %n.
func mayCount(arg argument) bool {
	target := pointee(arg.typ)
	return arg.Type == m0.Ptr && !readOnly(arg.typ) &&
		(target == nil || target.Kind() == cc.Void || cc.IsIntegerType(target) && target.Kind() != cc.Char)
}

func (b *builder) printf(c callSite) *m0.Expr {
	b.keepPointers(c.args)
	at := formatAt[c.name]
	format, known := b.literalText(c.args[at])
	toString := strings.Contains(c.name, "sprintf") || strings.Contains(c.name, "snprintf")
	succeeds := data(m0.I32)
	switch {
	case !toString || strings.Contains(c.name, "asprintf"):
	case !known || strings.Contains(format, "%ls") || strings.Contains(format, "%lc"): // a wide character may have no encoding
		succeeds = unmodelled(m0.I32)
	default:
		succeeds = m0.Int(m0.I32, 1)
	}
	succeeds = b.keep(succeeds)

	length, rest := between(unmodelled(m0.I32), 0, largestInt()), c.args[at+1:]
	if known {
		length = printedLength(format)
		b.followConversions(format, rest, c.name[0] == 'v', succeeds)
	} else if c.name[0] == 'v' {
		b.forget(unmodelled(m0.Ptr, load(m0.Ptr, b.hidden("counters"))), nil, unmodelled(m0.Other))
	} else {
		for _, arg := range rest {
			if mayCount(arg) {
				b.overwrite(arg, unmodelled(m0.Other))
			}
		}
	}
	if strings.Contains(c.name, "asprintf") {
		b.overwrite(c.args[0], unmodelled(m0.Other, b.libraryText()))
	} else if toString {
		b.overwrite(c.args[0], unmodelled(m0.Other))
	}
	b.changeErrno(unmodelled(m0.I32))
	return b.keep(choice(succeeds, length, m0.Int(m0.I32, -1)))
}

// followConversions translates %n, which stores the length so far, and %p, whose
// pointer can be read back. args is a va_list if inList is set.
func (b *builder) followConversions(format string, args []argument, inList bool, succeeds *m0.Expr) {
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
				b.storeScalar(b.kept(), arg.Expr)
			case plain && inOrder:
				reached := choice(succeeds, m0.Int(m0.I32, 1), data(m0.I32)) // it may fail before or after
				b.storeScalar(arg.Expr, choice(reached, convert(printedLength(format[:span[0]]), t), load(t, arg.Expr)))
			case verb == 'n':
				b.forget(unmodelled(m0.Ptr, arg.Expr), nil, unmodelled(m0.Other))
			}
		}
	}
}

func (b *builder) put(c callSite) *m0.Expr {
	success := between(unmodelled(m0.I32), 0, largestInt())
	if !strings.HasSuffix(c.name, "puts") {
		success = convert(convert(c.args[0].Expr, m0.U8), m0.I32)
	}
	b.changeErrno(unmodelled(m0.I32))
	return b.keep(choice(data(m0.I32), success, m0.Int(m0.I32, -1)))
}
