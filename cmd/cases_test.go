package cmd_test

import (
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// TestCases runs the rows of testdata/cases/cases.tsv under both MPIs. A row is
// files, check, size, expectation and arguments:
//
//	static  the verdict is one of those expected, and a deadlock names each line
//	        that says /* cited */
//	run     instrumented, the program gives the "same" output as before, or a
//	        "report" that names each such line
func TestCases(t *testing.T) {
	table, err := os.Open("../testdata/cases/cases.tsv")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = table.Close() }()
	reader := csv.NewReader(table)
	reader.Comma = '\t'
	rows, err := reader.ReadAll()
	if err != nil || len(rows) < 2 {
		t.Fatalf("no rows: %v", err)
	}

	scripts := map[string]*caseScript{}
	for _, row := range rows[1:] {
		if scripts[row[0]] == nil {
			scripts[row[0]] = newCaseScript(t, strings.Fields(row[0]))
		}
		if row[1] == "static" {
			scripts[row[0]].static(row[2], row[3])
		} else {
			scripts[row[0]].run(row[2], row[3], strings.TrimSuffix(row[4], "-"))
		}
	}
	var files []string
	folder := t.TempDir()
	for _, s := range scripts {
		files = append(files, filepath.Join(folder, s.name+".txtar"))
		if err := os.WriteFile(files[len(files)-1], []byte(s.text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	for _, mpi := range []string{"mpich", "openmpi"} {
		t.Run(mpi, func(t *testing.T) { runScripts(t, mpi, files) })
	}
}

// A caseScript is the rows of one program, as a script.
type caseScript struct {
	name, text       string
	sources, outputs string
	folder           string
	cited            []int
	built            bool
}

func newCaseScript(t *testing.T, files []string) *caseScript {
	s := &caseScript{name: strings.TrimSuffix(filepath.Base(files[0]), ".c"), folder: "$REPO/testdata/cases/" + filepath.Dir(files[0])}
	for _, file := range files {
		s.sources += " $REPO/testdata/cases/" + file
		s.outputs += " " + strings.TrimSuffix(filepath.Base(file), ".c") + ".inst.c"
	}
	source, err := os.ReadFile("../testdata/cases/" + files[0])
	if err != nil {
		t.Fatal(err)
	}
	for i, line := range strings.Split(string(source), "\n") {
		if strings.Contains(line, "/* cited */") {
			s.cited = append(s.cited, i+1)
		}
	}
	return s
}

func (s *caseScript) add(format string, args ...any) { s.text += fmt.Sprintf(format+"\n", args...) }

func (s *caseScript) static(np, verdicts string) {
	status := 0
	if verdicts == "deadlock" {
		status = 1
	}
	s.add("status %d mpidl-instrument --check --format json --np %s%s", status, np, s.sources)
	s.add(`stdout '^  "verdict": "(%s)"'`, verdicts)
	if verdicts == "deadlock" || verdicts == "possible" {
		s.namesCitedLines()
	}
}

func (s *caseScript) run(np, expected, args string) {
	if !s.built {
		s.built = true
		s.add("status 0 mpidl-instrument --out-dir .%s", s.sources)
		s.add("exec mpicc -O1 -I %s -o plain%s -lm", s.folder, s.sources)
		s.add("exec mpicc -O1 -I %s -o checked%s -lm", s.folder, s.outputs)
	}
	if expected == "same" {
		s.add("mpirun %s ./plain %s\ncp stdout expected", np, args)
		s.add("mpirun %s ./checked %s\ncmp stdout expected\n! stderr mpidl", np, args)
		return
	}
	s.add("! mpirun %s ./checked %s\nstderr 'mpidl: .*deadlock'", np, args)
	s.namesCitedLines()
}

func (s *caseScript) namesCitedLines() {
	for _, line := range s.cited {
		s.add("stderr '%s:%d:'", regexp.QuoteMeta(s.name+".c"), line)
	}
}
