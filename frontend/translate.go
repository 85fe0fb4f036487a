package frontend

import (
	"bytes"
	"fmt"
	"regexp"
	"runtime"
	"strconv"
	"strings"

	"modernc.org/cc/v4"

	"mpidl/frontend/internal/compiler"
	"mpidl/frontend/internal/cpp"
)

// flatName is what cc calls the text that it is given.
const flatName = "<preprocessed>"

const parserGapHint = "if the compiler accepts this file, the construct is one that cannot be analysed yet; compile the file as it is"

// translate parses and checks the unit's flat text.
func (j *job) translate() error {
	abi, err := targetABI(j.compiler.Facts)
	if err != nil {
		return &Error{Message: "the compiler's target is not supported: " + err.Error()}
	}
	// UnsignedEnums stays off: it would make the enumerators unsigned too, which in C are int.
	cfg := &cc.Config{
		ABI:                        abi,
		Predefined:                 "#define __STDC_VERSION__ " + j.finalVersion(),
		ABILayout:                  true,
		IgnoreNegativeShiftAmounts: true,
	}
	// With built-ins on, a call of an undeclared printf would name __builtin_printf.
	if err := cfg.ApplyOptions(append([]string{"-fno-builtin"}, j.command.Dialect...)...); err != nil {
		return &Error{Message: err.Error()}
	}
	u := j.unit
	if u.AST, err = translateGuarded(cfg, u.text.Bytes, len(u.text.Tokens)); err != nil {
		return u.parserError(err.Error())
	}
	return nil
}

// finalVersion keeps cc from taking bool and its kin for keywords in drafts of C23,
// where gcc does not.
func (j *job) finalVersion() string {
	if j.dialect().True {
		return strconv.Itoa(c23)
	}
	return "0"
}

// targetABI returns the sizes of types on the machine that the compiler builds for.
func targetABI(facts *compiler.Facts) (*cc.ABI, error) {
	system, arch := runtime.GOOS, runtime.GOARCH
	for _, known := range []struct{ macro, arch string }{
		{"__x86_64__", "amd64"}, {"__i386__", "386"}, {"__aarch64__", "arm64"}, {"__arm__", "arm"},
		{"__powerpc64__", "ppc64le"}, {"__riscv", "riscv64"}, {"__s390x__", "s390x"},
	} {
		if facts.Macro(known.macro) != "" {
			arch = known.arch
			break
		}
	}
	if facts.Macro("__linux__") != "" {
		system = "linux"
	}
	abi, err := cc.NewABI(system, arch)
	if err != nil {
		return nil, err
	}
	abi.SignedChar = facts.Macro("__CHAR_UNSIGNED__") == ""
	for kind, size := range map[cc.Kind]int{
		cc.Float16: 2, cc.Float32: 4, cc.Float32x: 8, cc.Float64: 8, cc.Float64x: 16, cc.Float128: 16,
		cc.Decimal32: 4, cc.Decimal64: 8, cc.Decimal128: 16, cc.Int128: 16, cc.UInt128: 16,
	} {
		if _, ok := abi.Types[kind]; !ok {
			abi.Types[kind] = cc.AbiType{Size: int64(size), Align: size, FieldAlign: size}
		}
	}
	return abi, nil
}

// parserError restates the first of cc's messages that has a place.
func (u *Unit) parserError(messages string) *Error {
	place := regexp.MustCompile(regexp.QuoteMeta(flatName) + `:(\d+):(\d+):?`)
	messages = regexp.MustCompile(`(?m) \(\w+\.go:.*\)$`).ReplaceAllString(messages, "") // where in cc it arose
	for line := range strings.Lines(messages) {
		at := place.FindStringSubmatchIndex(line)
		if at == nil {
			continue
		}
		index := u.indexOf(line[at[0]:at[1]])
		message := place.ReplaceAllStringFunc(strings.TrimSpace(line[at[1]:]), func(other string) string {
			return u.placeOf(u.indexOf(other)).String()
		})
		return u.reword(index, message)
	}
	first, _, _ := strings.Cut(messages, "\n")
	return &Error{Position: Position{File: u.Path}, Message: "the C parser failed: " + first, Hint: parserGapHint}
}

// indexOf returns the index of the token at a place that cc printed.
func (u *Unit) indexOf(place string) int {
	fields := strings.Split(place, ":")
	line, _ := strconv.Atoi(fields[1])
	offset, _ := strconv.Atoi(fields[2])
	for text := range bytes.Lines(u.text.Bytes) {
		if line--; line <= 0 {
			break
		}
		offset += len(text)
	}
	return u.text.Index(offset - 1)
}

func (u *Unit) placeOf(index int) Position {
	return Position(u.output.Position(u.text.Tokens[index].Pos))
}

// reword puts one of cc's messages about a token into a C programmer's words.
func (u *Unit) reword(index int, message string) *Error {
	const flagsHint = "if a header or a macro should provide it, pass the -I and -D flags that the file is compiled with"
	tokens := u.text.Tokens
	spelling := func(i int) string { return fmt.Sprintf("'%.40s'", u.output.Text(tokens[i])) }
	e := &Error{Position: u.placeOf(index), Message: message, Hint: parserGapHint}
	if name, ok := strings.CutPrefix(message, "undefined: "); ok {
		e.Message, e.Hint = "'"+name+"' is undeclared", flagsHint
	}
	if !strings.HasPrefix(message, "unexpected ") {
		return e
	}
	e.Message, e.Hint = "syntax error before "+spelling(index), ""
	if strings.HasPrefix(message, "unexpected EOF") || strings.HasPrefix(message, "unexpected <EOF>") {
		e.Message = "syntax error: the file ends in the middle of a declaration"
	} else if _, expected, ok := strings.Cut(message, ", expected "); ok {
		e.Message = "syntax error: expected " + expected + " before " + spelling(index)
	}
	if index == 0 {
		return e
	}
	before, previous := tokens[index-1], u.placeOf(index-1)
	switch sameLine := previous.File == e.File && previous.Line == e.Line; {
	case sameLine && strings.HasPrefix(message, "unexpected identifier") && u.startsDeclaration(index-1):
		e.Position, e.Message, e.Hint = previous, "syntax error: unknown type name "+spelling(index-1), flagsHint
	case !sameLine && strings.HasSuffix(message, "';'") && before.Flags&cpp.System == 0:
		if e.Position = previous; before.Flags&cpp.Expanded == 0 { // as gcc does, point at where it is missing
			e.Column += len(u.output.Text(before))
		}
	}
	return e
}

// startsDeclaration reports whether a token is a name in the place of a type.
func (u *Unit) startsDeclaration(index int) bool {
	tokens := u.text.Tokens
	if index == 0 || tokens[index].Kind != cpp.Name {
		return false
	}
	switch u.output.Text(tokens[index-1]) {
	case ";", "{", "}", "(", ",", "static", "extern", "const":
		return true
	}
	return false
}
