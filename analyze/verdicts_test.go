package analyze_test

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"

	"mpidl/analyze"
	"mpidl/extract"
	"mpidl/extract/m0"
	"mpidl/frontend"
)

// TestVerdicts runs the programs in testdata/verdicts under all three headers.
//
// Each is compiled after brief.h. Its first line lists what is expected, as in
// "// 2 free; 3 deadlock cycle": a size, the verdicts allowed, and further words.
// "zero" and "infinite" set the buffering; "nocheck" forbids a check ahead of a block; any
// other word is a rule that must be found or a kind of check that must be made.
// A line that says /* stops */ must be named by each verdict worse than guarded.
func TestVerdicts(t *testing.T) {
	for _, file := range programsIn(t, "verdicts") {
		t.Run(file.Name, func(t *testing.T) {
			t.Parallel()
			expected, _, _ := strings.Cut(strings.TrimPrefix(string(file.Data), "//"), "\n")
			for header, program := range extractEverywhere(t, file) {
				for clause := range strings.SplitSeq(expected, ";") {
					checkClause(t, header, program, strings.Fields(clause), string(file.Data))
				}
			}
		})
	}
}

// programsIn returns the files of the archives in a folder of testdata, named as ARCHIVE/FILE.
func programsIn(t *testing.T, folder string) (files []txtar.File) {
	archives, err := filepath.Glob("../testdata/" + folder + "/*.txtar")
	if err != nil || len(archives) == 0 {
		t.Fatalf("no archives: %v", err)
	}
	for _, path := range archives {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, file := range archive.Files {
			file.Name = strings.TrimSuffix(filepath.Base(path), ".txtar") + "/" + file.Name
			files = append(files, file)
		}
	}
	return files
}

func extractEverywhere(t *testing.T, file txtar.File) map[string]*m0.Program {
	path := filepath.Join(t.TempDir(), filepath.Base(file.Name))
	if err := os.WriteFile(path, file.Data, 0o644); err != nil {
		t.Fatal(err)
	}
	programs := map[string]*m0.Program{}
	for header, options := range map[string]frontend.Options{
		"MPICH":    {Compiler: []string{"mpicc.mpich"}},
		"Open MPI": {Compiler: []string{"mpicc.openmpi"}},
		"built-in": {Compiler: []string{"gcc"}, Flags: []string{"-I", "../frontend/builtin/include"}},
	} {
		if header == "Open MPI" && strings.HasPrefix(file.Name, "mpi4/") {
			continue
		}
		options.Flags = append(options.Flags, "-include", "../testdata/verdicts/brief.h")
		unit, err := frontend.Parse(path, options)
		if err != nil {
			t.Fatalf("%s: %v", header, err)
		}
		if programs[header], err = extract.Program([]*frontend.Unit{unit}, extract.Options{}); err != nil {
			t.Fatalf("%s: %v", header, err)
		}
	}
	return programs
}

func checkClause(t *testing.T, header string, program *m0.Program, words []string, source string) {
	np, err := strconv.Atoi(words[0])
	if err != nil {
		t.Fatal(err)
	}
	report := analyze.Run(program, analyze.Options{
		Sizes: []int{np}, ZeroBuffering: slices.Contains(words, "zero"), InfiniteBuffering: slices.Contains(words, "infinite"),
	})
	seen, ahead := []string{"zero", "infinite"}, false
	var named []int
	var messages []string
	for _, f := range report.Findings {
		seen, messages = append(seen, string(f.Rule)), append(messages, f.Locations[0].Pos.String()+": "+f.Message)
		for _, at := range f.Locations {
			named = append(named, at.Pos.Line)
		}
	}
	for _, c := range report.Checks {
		seen, ahead = append(seen, c.Kind.String()), ahead || c.Kind != analyze.Record
	}
	if !ahead {
		seen = append(seen, "nocheck")
	}
	fail := func(what string, args ...any) {
		t.Fatalf("%s, size %d: "+what+"\n%s", slices.Concat([]any{header, np}, args, []any{strings.Join(messages, "\n")})...)
	}
	if !slices.Contains(strings.Split(words[1], "|"), report.Verdict.String()) {
		fail("got %v, want %s", report.Verdict, words[1])
	}
	for _, word := range words[2:] {
		if !slices.Contains(seen, word) {
			fail("no %s among %v", word, seen[2:])
		}
	}
	for i, line := range strings.Split(source, "\n") {
		if strings.Contains(line, "/* stops */") && report.Verdict > analyze.Guarded && !slices.Contains(named, i+1) {
			fail("line %d is not named", i+1)
		}
	}
}
