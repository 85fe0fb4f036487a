package ctype_test

import (
	"fmt"
	"runtime"
	"testing"

	"modernc.org/cc/v4"

	"mpidl/extract/internal/ctype"
	"mpidl/extract/m0"
)

// typeOfX returns the type that some declarations give to x.
func typeOfX(t *testing.T, source string) cc.Type {
	t.Helper()
	const needed = "int __predefined_declarator; typedef unsigned long size_t;\n" // by the parser
	abi, err := cc.NewABI(runtime.GOOS, runtime.GOARCH)
	if err != nil {
		t.Fatal(err)
	}
	ast, err := cc.Translate(&cc.Config{ABI: abi}, []cc.Source{{Name: "x.c", Value: needed + source}})
	if err != nil {
		t.Fatal(err)
	}
	return ast.Scope.Nodes["x"][0].(*cc.Declarator).Type()
}

func TestScalar(t *testing.T) {
	for source, want := range map[string]m0.Type{
		"unsigned short x;": m0.U16, "long long x;": m0.I64, "_Bool x;": m0.U8, "float x;": m0.F32, "long double x;": m0.Other,
		"enum { A } x;": m0.U32, "enum { A = -1 } x;": m0.I32, "int x[2];": m0.Ptr, "struct { int a; } x;": m0.Ptr,
	} {
		if got := ctype.Scalar(typeOfX(t, source)); got != want {
			t.Errorf("%s is %v, want %v", source, got, want)
		}
	}
}

func TestUsualConversions(t *testing.T) {
	for _, c := range [][3]m0.Type{
		{m0.U8, m0.U16, m0.I32}, {m0.I32, m0.U32, m0.U32}, {m0.I64, m0.U32, m0.I64}, {m0.I64, m0.U64, m0.U64},
		{m0.U64, m0.F32, m0.F32}, {m0.F32, m0.F64, m0.F64},
	} {
		if ctype.Common(c[0], c[1]) != c[2] || ctype.Common(c[1], c[0]) != c[2] {
			t.Errorf("%v and %v do not give %v", c[0], c[1], c[2])
		}
	}
}

func TestParts(t *testing.T) {
	// A walk that enters a record more than once does not get through these.
	nested := func(member string) string {
		source := "typedef struct { int a; } s0;"
		for i := range 40 {
			source += fmt.Sprintf("typedef struct { s%d %s; } s%d;", i, member, i+1)
		}
		return source + "extern s40 x;"
	}
	for source, want := range map[string]string{
		"double x[3];": "",
		"struct { int a; union { char *s; } u[2]; } x;":         "pointers",
		"extern struct unseen x;":                               "pointers",
		"struct list { struct list *next; } x;":                 "pointers",
		"struct a { struct a *up; void (**call)(void); } x;":    "pointers function",
		"struct { int __attribute__((vector_size(16))) v; } x;": " vector",
		"int __attribute__((vector_size(16))) x;":               "",
		nested("a, b"):   "",
		nested("*a, *b"): "pointers",
	} {
		x, got := typeOfX(t, source), ""
		if ctype.MayHoldPointers(x) {
			got += "pointers"
		}
		if ctype.LeadsToFunction(x) {
			got += " function"
		}
		if ctype.HoldsVector(x) {
			got += " vector"
		}
		if got != want {
			t.Errorf("%.70s has %q, want %q", source, got, want)
		}
	}
}
