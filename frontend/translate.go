package frontend

import (
	"errors"
	"runtime"
	"strconv"

	"modernc.org/cc/v4"

	"mpidl/frontend/internal/compiler"
)

// flatName is what cc calls the text that it is given.
const flatName = "<preprocessed>"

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
	if e := u.danglingPointer(); e != nil {
		return e
	}
	// One packed enumeration may have the size of another among its values.
	const mostPasses = 8
	for pass := 1; ; pass++ {
		if u.AST, err = translateGuarded(cfg, u.text.Bytes, len(u.text.Tokens)); err != nil {
			break
		}
		if pass == mostPasses {
			u.Semantics.Unfollowed, u.Semantics.UnfollowedAt = "a long chain of packed enumerations", Position{}
		}
		if pass == mostPasses || !u.text.Narrow(u.enumerators) {
			return u.checkDefinitions()
		}
	}
	e := u.parserError(err.Error())
	if e.Line == 0 && !errors.Is(err, errTimeLimit) {
		e.Position, e.Message = u.faultyDeclaration(cfg, err), "in this declaration, "+e.Message
	}
	return e
}

// checkDefinitions refuses a body after a name that is no function's, which cc accepts.
func (u *Unit) checkDefinitions() error {
	for list := u.AST.TranslationUnit; list != nil; list = list.TranslationUnit {
		if list.ExternalDeclaration == nil || list.ExternalDeclaration.FunctionDefinition == nil {
			continue
		}
		name := list.ExternalDeclaration.FunctionDefinition.Declarator
		if _, ok := name.Type().(*cc.FunctionType); !ok {
			return &Error{Position: u.PositionOf(name), Message: "syntax error: '" + name.Name() + "' has a body but is not a function"}
		}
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
