package lower

import (
	"strings"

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
		return model{1, func(_ *builder, c callSite) *m0.Expr { return apply(name, m0.U64, content(c.args[0].Expr)) }}
	case "strnlen":
		return model{2, (*builder).strnlen}
	case "strcmp", "strcasecmp":
		return model{2, (*builder).compare}
	case "strncmp", "strncasecmp", "memcmp":
		return model{3, (*builder).compare}
	case "atoi", "atol", "atoll", "atof":
		return model{1, (*builder).atoi}
	case "strtod", "strtof":
		return model{2, (*builder).strtol}
	case "strtol", "strtoll", "strtoimax", "strtoul", "strtoull", "strtoumax":
		return model{3, (*builder).strtol}
	case "tolower", "toupper":
		return model{1, (*builder).changeCase}
	case "strtok":
		return model{1, (*builder).strtok}
	}
	if characterClasses[name] != "" {
		return model{1, (*builder).inClass}
	}
	return model{}
}

// literalText returns the string that an argument is written as.
func (b *builder) literalText(arg argument) (string, bool) {
	if arg.Op != m0.GlobalAt {
		return "", false
	}
	text, _, ok := strings.Cut(b.prog.Globals[arg.N].Text, "\x00")
	return text, ok
}

func (b *builder) isLiteral(arg argument) bool {
	_, ok := b.literalText(arg)
	return ok
}

// inLocale returns the name under which the analysis knows a function in the "C"
// locale, or one that it does not know if the program may choose another.
func (b *builder) inLocale(name string) string {
	if b.choosesLocale() {
		return "localised " + name
	}
	return name
}

func (b *builder) choosesLocale() bool { return b.mentions("setlocale", "uselocale") }

func (b *builder) strnlen(c callSite) *m0.Expr {
	length, limit := apply("strlen", m0.U64, content(c.args[0].Expr)), b.keep(convert(c.args[1].Expr, m0.U64))
	return choice(binary(m0.Lt, length, limit), length, limit)
}

func (b *builder) compare(c callSite) *m0.Expr {
	args := []*m0.Expr{content(c.args[0].Expr), content(c.args[1].Expr)}
	if len(c.args) > 2 {
		args = append(args, convert(c.args[2].Expr, m0.U64))
	}
	if strings.Contains(c.name, "case") {
		c.name = b.inLocale(c.name)
	}
	return apply(c.name, m0.I32, args...)
}

func (b *builder) atoi(c callSite) *m0.Expr {
	text := content(c.args[0].Expr)
	switch {
	case c.name == "atoi":
		return apply("atoi", m0.I32, text)
	case c.name != "atof":
		return apply("strtol", m0.I64, text, m0.Int(m0.I32, 10))
	case scalarType(c.result).Float(): // it is not without its header
		return apply(b.inLocale("strtod"), m0.F64, text)
	}
	return nil
}

// strtol translates strtod and the others of its family too.
func (b *builder) strtol(c callSite) *m0.Expr {
	start, end := b.keep(c.args[0].Expr), c.args[1].Expr
	name, t, args := c.name, scalarType(c.result), []*m0.Expr{content(start)}
	parsed := m0.ParsedBytes
	switch {
	case t.Float() && len(c.args) == 2:
		name, parsed = b.inLocale(name), b.inLocale(parsed)
	case t == m0.I64 && len(c.args) == 3:
		name, args = "strtol", append(args, c.args[2].Expr)
	case t == m0.U64 && len(c.args) == 3:
		name, args = "strtoul", append(args, c.args[2].Expr)
	default:
		return nil
	}
	value, length := b.keep(apply(name, t, args...)), b.keep(apply(parsed, m0.I64, args...))
	const outOfRange = 34 // ERANGE
	b.changeErrno(choice(apply(m0.RangeError, m0.I32, args...), m0.Int(m0.I32, outOfRange), load(m0.I32, b.state("errno"))))
	b.storeUnlessNull(end, binary(m0.Add, start, length))
	return value
}

// inRuns tests whether a character is in one of the runs of a class.
func inRuns(char *m0.Expr, runs string) *m0.Expr {
	found := zeroOf(m0.I32)
	for ; runs != ""; runs = runs[2:] {
		first, last := m0.Int(m0.I32, int64(runs[0])), m0.Int(m0.I32, int64(runs[1]))
		found = choice(choice(binary(m0.Le, first, char), binary(m0.Le, char, last), zeroOf(m0.I32)), m0.Int(m0.I32, 1), found)
	}
	return found
}

func (b *builder) inClass(c callSite) *m0.Expr {
	char := b.keep(convert(c.args[0].Expr, m0.I32))
	open := apply(c.name, m0.I32, char)
	if b.choosesLocale() && !strings.HasSuffix(c.name, "digit") {
		return open
	}
	return choice(inRuns(char, characterClasses[c.name]), nonZero(open), zeroOf(m0.I32))
}

func (b *builder) changeCase(c callSite) *m0.Expr {
	char := b.keep(convert(c.args[0].Expr, m0.I32))
	open, runs, step := apply(c.name, m0.I32, char), "az", int64('A'-'a')
	if c.name == "tolower" {
		runs, step = "AZ", -step
	}
	if b.choosesLocale() {
		return open
	}
	return choice(inRuns(char, runs), binary(m0.Add, char, m0.Int(m0.I32, step)), char)
}

// strtok writes into, and returns a part of, any string that it has been given.
func (b *builder) strtok(c callSite) *m0.Expr {
	last := b.hidden("strtok")
	b.storeScalar(last, c.args[0].Expr)
	text := b.keep(unmodelled(m0.Ptr, last))
	b.forget(text, nil, unmodelled(m0.Other))
	return text
}
