package libc

import (
	"strings"

	"mpidl/extract/internal/ir"
	"mpidl/extract/link"
	"mpidl/extract/m0"
)

// getopt makes its results a function of the arguments and the calls so far.
func (b *Caller) getopt(c CallSite) *m0.Expr {
	b.keepPointers(c.Args)
	argv, line := c.Args[1].Expr, ir.Input("argv", m0.Ptr)
	progress, index := b.State("getopt"), b.OptionVariable("optind")
	known := []*m0.Expr{line, ir.Load(m0.I64, progress), ir.Load(m0.I32, index), c.Args[0].Expr, argv}
	options, literal := b.literalText(c.Args[2])
	if literal {
		c.Callee += " " + options
	} else {
		known = append(known, ir.Content(c.Args[2].Expr))
	}
	if len(c.Args) == 5 { // the table of long options is not followed, and may point to flags
		c.Callee += " at " + b.Pos.String()
		b.Forget(ir.Unmodelled(m0.Ptr, ir.PointersIn(c.Args[3].Expr)), nil, ir.Unmodelled(m0.Other))
	}
	step := b.Keep(ir.Apply(c.Callee, m0.I64, known...))
	b.Store(progress, step)
	next := ir.Between(ir.Apply("optind", m0.I32, line, step), 1, ir.LargestInt())
	b.Store(index, given(next, ir.Binary(m0.Le, next, c.Args[0].Expr)))
	if len(c.Args) == 5 {
		b.StoreUnlessNull(c.Args[4].Expr, ir.Apply("longindex", m0.I32, step))
	}
	b.Store(argv, ir.Apply(m0.Permuted, m0.Ptr, argv, line, step)) // as glibc's does
	option, end := ir.Apply("option", m0.I32, line, step), m0.Int(m0.I32, -1)
	// It leads into one of the strings; only the search for pointers looks at the second arm.
	text := ir.Apply("optarg", m0.Ptr, ir.Choice(m0.Int(m0.I32, 1), argv, ir.PointersIn(argv)), line, step)
	textFits := ir.Truth(text)
	if literal && len(c.Args) < 5 && !strings.ContainsFunc(options, func(r rune) bool { return r == '-' || r > '~' }) {
		var runs, withText []byte
		for i, letter := range []byte(options + "?") {
			if letter != ':' && i+1 < len(options) && options[i+1] == ':' {
				withText = append(withText, letter, letter)
			}
			if letter != ':' || options[0] == ':' {
				runs = append(runs, letter, letter)
			}
		}
		textFits = ir.Binary(m0.Eq, textFits, inRuns(option, string(withText)))
		option = ir.Choice(inRuns(option, string(runs)), option, end)
	}
	b.Store(b.OptionVariable("optarg"), given(text, textFits))
	return b.Keep(ir.Choice(ir.Binary(m0.Lt, m0.Int(m0.I32, 1), c.Args[0].Expr), option, end))
}

// OptionVariable returns the address of optind or optarg.
func (b *Caller) OptionVariable(name string) *m0.Expr {
	addr, isNew := b.Variable(link.Symbol{Name: name}, m0.Variable{Name: name, Size: m0.Ptr.Size()})
	if isNew {
		b.Export(addr)
	}
	if isNew && name == "optind" {
		b.Later(func() { b.Start.Store(addr, m0.Int(m0.I32, 1)) })
	}
	return addr
}
