package mpi

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var compilers = map[string][]string{
	"MPICH":    {"mpicc.mpich"},
	"Open MPI": {"mpicc.openmpi"},
	"built-in": {"gcc", "-I../../frontend/builtin/include"},
}

// A prototype has the types of a function's result and parameters. Those of a
// macro are not known.
type prototype struct {
	result string
	params []string
}

// declared returns the functions of a header, as gcc lists them.
func declared(t *testing.T, header string) map[string]*prototype {
	t.Helper()
	source, listing := filepath.Join(t.TempDir(), "a.c"), filepath.Join(t.TempDir(), "prototypes")
	if err := os.WriteFile(source, []byte("#include <mpi.h>\n"), 0o644); err != nil {
		t.Fatal(err)
	}
	compile := func(flags ...string) string {
		out, err := exec.Command(compilers[header][0], slices.Concat(compilers[header][1:], flags, []string{source})...).CombinedOutput()
		if err != nil {
			t.Fatalf("%s: %v\n%s", header, err, out)
		}
		return string(out)
	}
	functions := map[string]*prototype{}
	for _, m := range regexp.MustCompile(`#define (MPIX?_\w+)\(`).FindAllStringSubmatch(compile("-E", "-dM"), -1) {
		if m[1] != strings.ToUpper(m[1]) {
			functions[m[1]] = nil
		}
	}
	compile("-fsyntax-only", "-aux-info", listing)
	text, err := os.ReadFile(listing)
	if err != nil {
		t.Fatal(err)
	}
	for _, m := range regexp.MustCompile(`extern (\w+) (MPIX?_\w+) \((.*)\);`).FindAllStringSubmatch(string(text), -1) {
		params := strings.Split(strings.ReplaceAll(m[3], "const ", ""), ", ")
		functions[m[2]] = &prototype{m[1], slices.DeleteFunc(params, func(p string) bool { return p == "void" })}
	}
	const inMPI3 = 380 // somewhat fewer than that standard has
	if len(functions) < inMPI3 {
		t.Fatalf("%s: found only %d functions", header, len(functions))
	}
	return functions
}

// typesOf has a pattern for the C type of each role.
var typesOf = map[string]string{
	"comm": `MPI_Comm( \*)?`, "win": `MPI_Win( \*)?`, "file": `MPI_File( \*)?`, "group peers": `MPI_Group`,
	"session": `MPI_Session( \*)?`, "message": `MPI_Message \*`,
	"dest stag source rtag root target tag":     `int`,
	"scount rcount count factor":                `int|MPI_Count`,
	"scounts rcounts lengths sides":             `(int|MPI_Count) \*`,
	"offsets":                                   `(int|MPI_Count|MPI_Aint)( \*)?`,
	"sbuf rbuf inplace exposed attribute":       `void \*`,
	"stype rtype oldtype":                       `MPI_Datatype`,
	"stypes rtypes oldtypes newtype":            `MPI_Datatype \*`,
	"flag result2 in in2 out out2 out3 weights": `int (\*|\(\*\)\[3\])`,
	"op":               `MPI_Op`,
	"request requests": `MPI_Request \*`,
	"status":           `MPI_Status \*`,
	"made freed":       `MPI_\w+ \*`,
	"result":           `\w+ \*`,
	"callback":         `void \*|MPI_\w+_(function|fn)\w*( \(?\*\)?)?`,
	"handler":          `MPI_Errhandler`,
	"hints":            `MPI_Info`,
	"a b":              `int|MPI_Group|MPI_Comm`,
	"sdispls rdispls":  `(int|MPI_Aint) \*`,
}

func TestEveryFunctionOfEachHeaderHasItsRow(t *testing.T) {
	patterns := map[string]*regexp.Regexp{}
	for words, pattern := range typesOf {
		for role := range strings.FieldsSeq(words) {
			patterns[role] = regexp.MustCompile("^(" + pattern + ")$")
		}
	}
	for header := range compilers {
		for name, function := range declared(t, header) {
			call, ok := Lookup(name)
			if !ok {
				t.Errorf("%s: %s is not in the table", header, name)
			}
			if !ok || function == nil {
				continue
			}
			if function.result != "int" && call.Traits&Answers == 0 {
				t.Errorf("%s: %s returns %s, and no error code", header, name, function.result)
			}
			if n, known := call.Arity(); known && n != len(function.params) {
				t.Errorf("%s: %s has %d parameters, not %d", header, name, len(function.params), n)
				continue
			}
			for _, role := range roles {
				for _, i := range call.Params(role) {
					if !patterns[role].MatchString(function.params[i]) {
						t.Errorf("%s: %s: parameter %d is %s, so it cannot be %s", header, name, i+1, function.params[i], role)
					}
				}
			}
			for i, typ := range function.params {
				if strings.Contains(typ, "_function") && call.Model != Opaque && !slices.Contains(call.Params("callback"), i) {
					t.Errorf("%s: %s: parameter %d is a callback", header, name, i+1)
				}
			}
		}
	}
}

// The built-in header is MPI 4.0 without the tool interface. MPICH has it all.
func TestBuiltinHeaderLacksNoRow(t *testing.T) {
	builtin, mpich := declared(t, "built-in"), declared(t, "MPICH")
	since41 := strings.Fields(`MPI_Get_hw_resource_info MPI_Type_get_value_index MPI_Status_get_source MPI_Status_get_tag
		MPI_Status_get_error MPI_Status_set_source MPI_Status_set_tag MPI_Status_set_error`)
	for _, call := range All() {
		in := builtin
		if strings.HasPrefix(call.Name, "MPI_T_") || strings.HasPrefix(call.Name, "MPIX_") {
			in = mpich
		}
		if _, ok := in[call.Name]; !ok && !slices.Contains(since41, call.Name) {
			t.Errorf("%s is not declared", call.Name)
		}
	}
}

func TestRowsMakeSense(t *testing.T) {
	for _, call := range All() {
		require := func(holds bool, what string) {
			if !holds {
				t.Errorf("%s: %s", call.Name, what)
			}
		}
		for _, param := range call.params {
			for word := range strings.SplitSeq(param, "+") {
				require(word == "_" || slices.Contains(roles, word), "no role is called "+word)
			}
		}
		_, scoped := call.Scope()
		waits, starts := call.Traits&Waits != 0, call.Flags&(nonblocking|persistent) != 0
		require(scoped || !slices.Contains([]Class{Message, Probe, Collective, Access, Epoch}, call.Class), "it has no scope")
		require(starts == (call.Params("request") != nil), "its flags and its request disagree")
		require(call.Class != Local || !waits, "a local call cannot wait")
		require(call.Class != Collective || waits == (call.Flags&nonblocking == 0), "a collective may wait unless it is non-blocking")
		require(call.Model != Unfollowed || call.Class == Local || call.Class == File, "only a local call can go unfollowed")
		require(call.Model != ByRoles || call.Class == Local || call.Class == Access || call.Class == File, "roles alone do not model its class")
		require(call.Params("root") != nil || call.Flow != FromRoot && call.Flow != ToRoot, "it has no root")
		if call.Model == Operation {
			require(call.Kind.Collective() == (call.Class == Collective) && call.Kind.Local() == (call.Class == Local) &&
				call.Kind.Transfers() == (call.Class == Message), "its kind is of another class")
		}
	}
}
