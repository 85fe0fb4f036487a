package libc

import (
	"math"
	"slices"
	"strings"

	"mpidl/extract/internal/ctype"
	"mpidl/extract/internal/ir"
	"mpidl/extract/m0"
	"mpidl/extract/m0/scanf"
)

// scanModel knows the family of scanf.
func scanModel(name string) model {
	switch name {
	case "scanf":
		return model{1, (*Caller).scanf}
	case "fscanf", "sscanf":
		return model{2, (*Caller).scanf}
	}
	return model{}
}

// scanf makes what sscanf reads a function of the text, so that ranks which scan
// the same argument are seen to get the same. From a stream it is input.
func (b *Caller) scanf(c CallSite) *m0.Expr {
	at := 1
	if c.Callee == "scanf" {
		at = 0
	}
	format, known := b.literalText(c.Args[at])
	list, parsed := scanf.Parse(format)
	targets := c.Args[at+1:]
	stored := len(slices.DeleteFunc(slices.Clone(list), func(c scanf.Conversion) bool { return c.Skips }))
	if !known || !parsed || stored > len(targets) {
		return nil
	}
	b.keepPointers(c.Args)
	b.ChangeErrno(ir.Unmodelled(m0.I32))
	if c.Callee == "sscanf" {
		return b.scanText(c, list, targets)
	}
	result := b.Keep(ir.Between(b.fromStream(m0.I32), -1, m0.Int(m0.I32, int64(scanf.Count(list)))))
	for n, conversion := range list {
		if conversion.Skips {
			continue
		}
		target, t := targets[0], itemType(conversion, targets[0])
		switch targets = targets[1:]; {
		case t == m0.Other && conversion.Verb != 'p' && !conversion.Float():
			read := reaches(result, list[:n+1])
			if conversion.Width > 0 && conversion.Verb != 'c' {
				read = both(read, b.shorterThan(target, m0.Int(m0.I64, int64(conversion.Width+1))))
			}
			b.overwrite(target, given(b.fromStream(m0.Other), read))
		case t == m0.Other || conversion.Verb == 'n':
			b.overwrite(target, ir.Unmodelled(m0.Other, b.Kept()))
		default:
			b.Store(target.Expr, ir.Choice(reaches(result, list[:n+1]), b.numberRead(conversion, t), ir.Load(t, target.Expr)))
		}
	}
	return result
}

// numberRead is input that fits the width of its conversion.
func (b *Caller) numberRead(c scanf.Conversion, t m0.Type) *m0.Expr {
	if c.Width == 0 {
		return b.fromStream(t)
	}
	if t.Float() {
		return ir.Unmodelled(t)
	}
	base := 10.0
	if c.Verb == 'o' {
		base = 8
	}
	_, top := t.Bounds()
	most := min(top, int64(math.Pow(base, float64(min(c.Width, 15))))-1)
	v := b.Keep(b.fromStream(t))
	return given(v, both(ir.Binary(m0.Le, ir.Zero(t), v), ir.Binary(m0.Le, v, m0.Int(t, most))))
}

// reaches tests whether a result of scanf says that all of list has succeeded.
func reaches(result *m0.Expr, list []scanf.Conversion) *m0.Expr {
	return ir.Binary(m0.Le, m0.Int(m0.I32, int64(scanf.Count(list))), result)
}

func (b *Caller) scanText(c CallSite, list []scanf.Conversion, targets []Argument) *m0.Expr {
	text, format := ir.Content(c.Args[0].Expr), ir.Content(c.Args[1].Expr)
	scan := func(name string, t m0.Type, item ...*m0.Expr) *m0.Expr {
		e := ir.Apply(name, t, append([]*m0.Expr{text, format}, item...)...)
		if slices.ContainsFunc(list, scanf.Conversion.Float) {
			return b.inLocale(e)
		}
		return e
	}
	result := b.Keep(scan("sscanf", m0.I32))
	for n, conversion := range list {
		if conversion.Skips {
			continue
		}
		target, t := targets[0], itemType(conversion, targets[0])
		if targets = targets[1:]; t == m0.Other {
			b.overwrite(target, ir.Unmodelled(m0.Other, b.Kept()))
			continue
		}
		item := func(t m0.Type) *m0.Expr { return scan(m0.Scanned, t, m0.Int(m0.I32, int64(n))) }
		value, reached := item(t), reaches(result, list[:n+1])
		if conversion.Verb == 'n' && (n == 0 || !list[n-1].Counts() || strings.Trim(conversion.Before, scanf.Space) != "") {
			reached = ir.Binary(m0.Le, ir.Zero(m0.I64), item(m0.I64)) // the result does not tell
		}
		b.Store(target.Expr, ir.Choice(reached, value, ir.Load(t, target.Expr)))
	}
	return result
}

// itemType returns the type of what a conversion stores, or Other if that is no
// number. The size is the conversion's, whatever the argument points to.
func itemType(c scanf.Conversion, target Argument) m0.Type {
	switch size := int64(c.Size); {
	case c.Float() && size == m0.F32.Size():
		return m0.F32
	case c.Float() && size == m0.F64.Size():
		return m0.F64
	case ctype.Pointee(target.Written) != nil && ctype.Scalar(ctype.Pointee(target.Written)).Integer():
		return ctype.Integer(size, ctype.Scalar(ctype.Pointee(target.Written)).Signed())
	default:
		return ctype.Integer(size, true)
	}
}
