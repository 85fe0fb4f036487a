package lower

import (
	"strings"

	"mpidl/extract/m0"
)

// getopt makes its results a function of the arguments and the calls so far.
func (b *builder) getopt(c callSite) *m0.Expr {
	b.keepPointers(c.args)
	argv, line := c.args[1].Expr, input("argv", m0.Ptr)
	progress, index := b.state("getopt"), b.optionVariable("optind")
	known := []*m0.Expr{line, load(m0.I64, progress), load(m0.I32, index), c.args[0].Expr, argv}
	options, literal := b.literalText(c.args[2])
	if literal {
		c.name += " " + options
	} else {
		known = append(known, content(c.args[2].Expr))
	}
	if len(c.args) == 5 { // the table of long options is not followed, and may point to flags
		c.name += " at " + b.pos.String()
		b.forget(unmodelled(m0.Ptr, pointersIn(c.args[3].Expr)), nil, unmodelled(m0.Other))
	}
	step := b.keep(apply(c.name, m0.I64, known...))
	b.storeScalar(progress, step)
	next := between(apply("optind", m0.I32, line, step), 1, largestInt())
	b.storeScalar(index, given(next, binary(m0.Le, next, c.args[0].Expr)))
	if len(c.args) == 5 {
		b.storeUnlessNull(c.args[4].Expr, apply("longindex", m0.I32, step))
	}
	b.storeScalar(argv, apply(m0.Permuted, m0.Ptr, argv, line, step)) // as glibc's does
	option, end := apply("option", m0.I32, line, step), m0.Int(m0.I32, -1)
	text := apply("optarg", m0.Ptr, argv, line, step)
	textFits := truth(text)
	if literal && len(c.args) < 5 && !strings.ContainsFunc(options, func(r rune) bool { return r == '-' || r > '~' }) {
		var runs, withText []byte
		for i, letter := range []byte(options + "?") {
			if letter != ':' && i+1 < len(options) && options[i+1] == ':' {
				withText = append(withText, letter, letter)
			}
			if letter != ':' || options[0] == ':' {
				runs = append(runs, letter, letter)
			}
		}
		textFits = binary(m0.Eq, textFits, inRuns(option, string(withText)))
		option = choice(inRuns(option, string(runs)), option, end)
	}
	b.storeScalar(b.optionVariable("optarg"), given(text, textFits))
	return b.keep(choice(binary(m0.Lt, m0.Int(m0.I32, 1), c.args[0].Expr), option, end))
}

// optionVariable returns the address of optind or optarg.
func (l *Linker) optionVariable(name string) *m0.Expr {
	addr, isNew := l.variable(symbol{name: name}, m0.Variable{Name: name, Size: m0.Ptr.Size()})
	if isNew {
		l.export(addr)
	}
	if isNew && name == "optind" {
		l.pending = append(l.pending, func() { l.start.storeScalar(addr, m0.Int(m0.I32, 1)) })
	}
	return addr
}
