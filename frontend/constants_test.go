package frontend_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"modernc.org/cc/v4"

	"mpidl/frontend"
)

// enumeratorsUsed returns the names of the enumerators that the user's code refers to.
func enumeratorsUsed(u *frontend.Unit) (names []string) {
	for _, e := range nodes[*cc.PrimaryExpression](u) {
		if to, ok := e.ResolvedTo().(*cc.Enumerator); ok && !u.InSystemHeader(e.Token) {
			names = append(names, strings.TrimPrefix(to.Token.SrcStr(), frontend.ConstantPrefix)+
				strings.Repeat(" (not renamed)", 1-strings.Count(to.Token.SrcStr(), frontend.ConstantPrefix)))
		}
	}
	return names
}

func TestConstantsReachTheTreeByName(t *testing.T) {
	integers := strings.Fields("MPI_ANY_SOURCE MPI_ANY_TAG MPI_PROC_NULL MPI_ROOT MPI_UNDEFINED")
	handles := strings.Fields(`MPI_COMM_WORLD MPI_COMM_SELF MPI_COMM_NULL MPI_GROUP_EMPTY MPI_GROUP_NULL MPI_REQUEST_NULL
		MPI_WIN_NULL MPI_DATATYPE_NULL MPI_INT MPI_DOUBLE MPI_2INT MPI_UINT64_T MPI_C_BOOL MPI_SUM MPI_NO_OP
		MPI_STATUS_IGNORE MPI_STATUSES_IGNORE MPI_IN_PLACE MPI_BOTTOM`)
	source := `#include "outer.h"` + "\n"
	for _, name := range append(integers, handles...) {
		source += fmt.Sprintf("#ifndef %s\n#error\n#endif\nstatic const __typeof__(%[1]s) *type_%[1]s;\n", name)
	}
	underEachMPI(t, func(t *testing.T, opts frontend.Options) {
		u := files{"a.c": source, "outer.h": "#include <mpi.h>\n#include <mpi.h>\n"}.parseWith(t, opts)
		equal(t, "enumerators", enumeratorsUsed(u), append(integers, handles...))
		equal(t, "BuiltinMPI", u.BuiltinMPI, opts.Compiler == nil)
		seen := map[int64]string{0: "zero"}
		for _, name := range handles {
			value, _ := u.Constant(name)
			if other, taken := seen[value]; taken {
				t.Errorf("%s has the value of %s", name, other)
			}
			seen[value] = name
		}
	})
}

func TestConstantsKeepTheirUses(t *testing.T) {
	underEachMPI(t, func(t *testing.T, opts frontend.Options) {
		u := files{"a.c": `#include <mpi.h>
			static MPI_Comm world = MPI_COMM_WORLD;
			static struct { MPI_Datatype type; int peer; } table[] = {{MPI_INT, MPI_PROC_NULL}};
			#if MPI_ANY_SOURCE < 0 && MPI_ANY_SOURCE != MPI_PROC_NULL
			enum { sawValues = 1 };
			#endif
			int f(int source) { switch (source) { case MPI_ANY_SOURCE: return 1; } return 0; }`}.parseWith(t, opts)
		equal(t, "#if", valueOf(u, "sawValues"), "1")
		equal(t, "synonyms", valueOf(u, "__mpidl_MPI_LONG_LONG"), valueOf(u, "__mpidl_MPI_LONG_LONG_INT"))
	})
}

func TestConstantHasTheHeadersValue(t *testing.T) {
	names := strings.Fields(`MPI_ANY_SOURCE MPI_ANY_TAG MPI_PROC_NULL MPI_ROOT MPI_UNDEFINED MPI_SUCCESS MPI_CART
		MPI_IDENT MPI_CONGRUENT MPI_SIMILAR MPI_UNEQUAL`)
	for _, compiler := range []string{"mpicc.mpich", "mpicc.openmpi"} {
		need(t, compiler)
		source := files{"a.c": "#include <mpi.h>\n"}
		u := source.parseWith(t, frontend.Options{Compiler: []string{compiler}})
		for _, name := range names {
			value, ok := u.Constant(name)
			equal(t, name+" is known", ok, true)
			source["a.c"] += fmt.Sprintf("_Static_assert(%s == %d, \"%[1]s\");\n", name, value)
		}
		output(t, source.write(t), compiler, "-fsyntax-only", "a.c")
	}
	if _, ok := (files{"a.c": "int x;"}).parse(t).Constant("MPI_ANY_TAG"); ok {
		t.Error("a file without mpi.h has MPI_ANY_TAG")
	}
}

// callees returns the names of the functions that u calls.
func callees(u *frontend.Unit) (names []string) {
	for _, call := range nodes[*cc.PostfixExpression](u) {
		if call.Case == cc.PostfixExpressionCall && !u.InSystemHeader(call.Token) {
			names = append(names, cc.NodeSource(call.PostfixExpression))
		}
	}
	return names
}

func TestFunctionsKeepTheirNames(t *testing.T) {
	underEachMPI(t, func(t *testing.T, opts frontend.Options) {
		u := files{"a.c": `#include <mpi.h>
			void f(MPI_Aint a, MPI_Fint i) { MPI_Comm c = MPI_Comm_f2c(i); MPI_Aint_add(a, 1); MPI_Address(&c, &a); }`}.parseWith(t, opts)
		equal(t, "calls", callees(u), []string{"MPI_Comm_f2c", "MPI_Aint_add", "MPI_Address"})
	})
}

func TestSmallHeaderAndUsersWrapper(t *testing.T) {
	u := files{
		"a.c": `#include <mpi.h>
			#ifdef MPI_ANY_TAG
			#error an enumerator is no macro
			#endif
			void f(void) { MPI_Barrier(MPI_COMM_WORLD); MPI_Wait(MPI_ANY_TAG); helper(); }`,
		"mine/mpi.h": "#include_next <mpi.h>\n#define MPI_Wait(x) my_wait(x)\nvoid helper(void);",
		"stub/mpi.h": `typedef int MPI_Comm; enum { MPI_ANY_TAG = -7 };
			#define MPI_COMM_WORLD 0
			#define MPI_SUM 3
			#define MPI_Barrier stub_barrier
			int MPI_Barrier(MPI_Comm);`,
	}.parse(t, "-Imine", "-Istub")
	equal(t, "calls", callees(u), []string{"MPI_Barrier", "my_wait", "helper"})
	equal(t, "enumerators", enumeratorsUsed(u), []string{"MPI_COMM_WORLD", "MPI_ANY_TAG"})
	equal(t, "MPI_ANY_TAG", valueOf(u, "__mpidl_MPI_ANY_TAG"), "-7")
	equal(t, "includes", u.Includes, []frontend.Include{{Path: "mine/mpi.h"}, {Path: "stub/mpi.h", System: true}})
}

func TestForcedMPIHeader(t *testing.T) {
	underEachMPI(t, func(t *testing.T, opts frontend.Options) {
		opts.Flags = append(opts.Flags, "-include", "mpi.h")
		equal(t, "enumerators", enumeratorsUsed(files{"a.c": "int x = MPI_ROOT;"}.parseWith(t, opts)), []string{"MPI_ROOT"})
	})
}

// MPICH 4 has the whole standard, and a compiler refuses two prototypes that differ.
func TestBuiltinHeaderAgreesWithMPICH(t *testing.T) {
	need(t, "mpicc.mpich")
	dir, _ := filepath.Abs("builtin/include")
	text, err := os.ReadFile(filepath.Join(dir, "mpi.h"))
	if err != nil {
		t.Fatal(err)
	}
	_, prototypes, _ := strings.Cut(string(text), "/* Functions with a large-count form")
	prototypes, _, _ = strings.Cut(prototypes, "/* Functions that return no error code")
	prototypes = strings.Replace(prototypes, "Pready_list(int, const", "Pready_list(int,", 1) // MPICH 4.0 lacks the const
	source := "#include <mpi.h>\nvoid use(void) {\n"
	names := regexp.MustCompile(`(?:^|\n|; )int (MPI_\w+) ?\(|#define (MPI_\w+) `).FindAllStringSubmatch(output(t, dir, "cc", "-E", "-dD", "mpi.h"), -1)
	for _, name := range names {
		if name[2] != "MPI_INCLUDED" {
			source += "(void)" + name[1] + name[2] + ";\n"
		}
	}
	if len(names) < 800 {
		t.Errorf("found only %d functions and constants", len(names))
	}
	output(t, files{"a.c": source + "}\n/*" + prototypes}.write(t), "mpicc.mpich", "-fsyntax-only", "-w", "-iquote", dir, "a.c")
}
