package libc

import (
	"strings"

	"mpidl/extract/internal/ctype"
	"mpidl/extract/internal/ir"
	"mpidl/extract/m0"
)

// characterClasses has the first and last character of each run in a class.
var characterClasses = map[string]string{
	"isalnum": "09AZaz", "isalpha": "AZaz", "isblank": "\t\t  ", "iscntrl": "\x00\x1f\x7f\x7f", "isdigit": "09",
	"isgraph": "!~", "islower": "az", "isprint": " ~", "ispunct": "!/:@[`{~", "isspace": "\t\r  ", "isupper": "AZ",
	"isxdigit": "09AFaf",
}

// textModel knows the pure functions of strings and characters.
func textModel(name string) model {
	switch name {
	case "strlen":
		return model{1, func(_ *Caller, c CallSite) *m0.Expr { return ir.Apply(name, m0.U64, ir.Content(c.Args[0].Expr)) }}
	case "strnlen":
		return model{2, (*Caller).strnlen}
	case "strcmp", "strcasecmp":
		return model{2, (*Caller).compare}
	case "strncmp", "strncasecmp", "memcmp":
		return model{3, (*Caller).compare}
	case "atoi", "atol", "atoll", "atof":
		return model{1, (*Caller).atoi}
	case "strtod", "strtof":
		return model{2, (*Caller).strtol}
	case "strtol", "strtoll", "strtoimax", "strtoul", "strtoull", "strtoumax":
		return model{3, (*Caller).strtol}
	case "tolower", "toupper":
		return model{1, (*Caller).changeCase}
	case "strtok":
		return model{1, (*Caller).strtok}
	}
	if characterClasses[name] != "" {
		return model{1, (*Caller).inClass}
	}
	return model{}
}

// literalText returns the string that an argument is written as.
func (b *Caller) literalText(arg Argument) (string, bool) {
	if arg.Op != m0.GlobalAt {
		return "", false
	}
	text, _, ok := strings.Cut(b.Prog.Globals[arg.N].Text, "\x00")
	return text, ok
}

func (b *Caller) isLiteral(arg Argument) bool {
	_, ok := b.literalText(arg)
	return ok
}

// inLocale returns a result that holds in the "C" locale, unless the program may choose
// another. That can differ from rank to rank, and from call to call.
func (b *Caller) inLocale(result *m0.Expr) *m0.Expr {
	if b.Symbols.Mentions("setlocale", "uselocale") {
		return ir.Unmodelled(result.Type)
	}
	return result
}

func (b *Caller) strnlen(c CallSite) *m0.Expr {
	length, limit := ir.Apply("strlen", m0.U64, ir.Content(c.Args[0].Expr)), b.Keep(ir.Convert(c.Args[1].Expr, m0.U64))
	return ir.Choice(ir.Binary(m0.Lt, length, limit), length, limit)
}

func (b *Caller) compare(c CallSite) *m0.Expr {
	args := []*m0.Expr{ir.Content(c.Args[0].Expr), ir.Content(c.Args[1].Expr)}
	if len(c.Args) > 2 {
		args = append(args, ir.Convert(c.Args[2].Expr, m0.U64))
	}
	if strings.Contains(c.Callee, "case") {
		return b.inLocale(ir.Apply(c.Callee, m0.I32, args...))
	}
	return ir.Apply(c.Callee, m0.I32, args...)
}

func (b *Caller) atoi(c CallSite) *m0.Expr {
	text := ir.Content(c.Args[0].Expr)
	switch {
	case c.Callee == "atoi":
		return ir.Apply("atoi", m0.I32, text)
	case c.Callee != "atof":
		return ir.Apply("strtol", m0.I64, text, m0.Int(m0.I32, 10))
	case ctype.Scalar(c.Result).Float(): // it is not without its header
		return b.inLocale(ir.Apply("strtod", m0.F64, text))
	}
	return nil
}

// strtol translates strtod and the others of its family too.
func (b *Caller) strtol(c CallSite) *m0.Expr {
	start, end := b.Keep(c.Args[0].Expr), c.Args[1].Expr
	name, t, args := c.Callee, ctype.Scalar(c.Result), []*m0.Expr{ir.Content(start)}
	result := func(e *m0.Expr) *m0.Expr { return e }
	switch {
	case t.Float() && len(c.Args) == 2:
		result = b.inLocale
	case t == m0.I64 && len(c.Args) == 3:
		name, args = "strtol", append(args, c.Args[2].Expr)
	case t == m0.U64 && len(c.Args) == 3:
		name, args = "strtoul", append(args, c.Args[2].Expr)
	default:
		return nil
	}
	value, length := b.Keep(result(ir.Apply(name, t, args...))), b.Keep(result(ir.Apply(m0.ParsedBytes, m0.I64, args...)))
	const outOfRange = 34 // ERANGE
	b.ChangeErrno(ir.Choice(result(ir.Apply(m0.RangeError, m0.I32, args...)), m0.Int(m0.I32, outOfRange), ir.Load(m0.I32, b.State("errno"))))
	b.StoreUnlessNull(end, ir.Binary(m0.Add, start, length))
	return value
}

// inRuns tests whether a character is in one of the runs of a class.
func inRuns(char *m0.Expr, runs string) *m0.Expr {
	found := ir.Zero(m0.I32)
	for ; runs != ""; runs = runs[2:] {
		first, last := m0.Int(m0.I32, int64(runs[0])), m0.Int(m0.I32, int64(runs[1]))
		found = ir.Choice(ir.Choice(ir.Binary(m0.Le, first, char), ir.Binary(m0.Le, char, last), ir.Zero(m0.I32)), m0.Int(m0.I32, 1), found)
	}
	return found
}

func (b *Caller) inClass(c CallSite) *m0.Expr {
	char := b.Keep(ir.Convert(c.Args[0].Expr, m0.I32))
	result := ir.Choice(inRuns(char, characterClasses[c.Callee]), ir.NonZero(ir.Apply(c.Callee, m0.I32, char)), ir.Zero(m0.I32))
	if strings.HasSuffix(c.Callee, "digit") {
		return result
	}
	return b.inLocale(result)
}

func (b *Caller) changeCase(c CallSite) *m0.Expr {
	char := b.Keep(ir.Convert(c.Args[0].Expr, m0.I32))
	runs, step := "az", int64('A'-'a')
	if c.Callee == "tolower" {
		runs, step = "AZ", -step
	}
	return b.inLocale(ir.Choice(inRuns(char, runs), ir.Binary(m0.Add, char, m0.Int(m0.I32, step)), char))
}

// strtok writes into, and returns a part of, any string that it has been given.
func (b *Caller) strtok(c CallSite) *m0.Expr {
	last := b.Hidden("strtok")
	b.Store(last, c.Args[0].Expr)
	text := b.Keep(ir.Unmodelled(m0.Ptr, last))
	b.Forget(text, nil, ir.Unmodelled(m0.Other))
	return text
}
