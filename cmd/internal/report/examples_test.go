package report

import (
	"slices"
	"strings"
	"testing"

	"mpidl/analyze"
	"mpidl/extract"
	"mpidl/frontend"
)

// analysed runs the real analysis on an example, at the size that the manual names.
func analysed(t *testing.T, example string) *Document {
	t.Helper()
	if !strings.HasPrefix(example, "#include") {
		example = strings.Replace(exampleFrame, "    ...\n", indent(example), 1)
	}
	unit, err := frontend.Parse(tempFile(t, "example.c", example), frontend.Options{})
	if err != nil {
		t.Fatal(err)
	}
	program, err := extract.Program([]*frontend.Unit{unit}, extract.Options{AssumeLocal: []string{"solver_*"}})
	if err != nil {
		t.Fatal(err)
	}
	d := &Document{
		Analysis: analyze.Run(program, analyze.Options{Sizes: []int{3}}),
		Sources:  map[string][]byte{unit.Path: unit.Source},
	}
	d.Review(Policy{})
	return d
}

func TestExamples(t *testing.T) {
	for _, e := range explanations(t) {
		t.Run(string(e.Rule), func(t *testing.T) {
			wrong := analysed(t, e.Wrong)
			if !slices.ContainsFunc(wrong.standing(), func(f finding) bool { return f.Rule == e.Rule }) {
				t.Errorf("the wrong example does not break the rule:\n%s", render(t, Text, wrong))
			}
			if right := analysed(t, e.Right); len(right.standing()) > 0 || right.Analysis.Verdict > analyze.Guarded {
				t.Errorf("the right example is not clean:\n%s", render(t, Text, right))
			}
		})
	}
}

// The frontend's positions and our reading of the file must agree, however it was saved.
func TestSavedFilesAreQuotedAndSilenced(t *testing.T) {
	const program = "#include <mpi.h>\n" +
		"int main(int argc, char **argv) { MPI_Init(&argc, &argv);\n" +
		"/* remark */ MPI_Ssend(&argc, 1, MPI_INT, 7, 0, MPI_COMM_WORLD);\n" +
		"return MPI_Finalize(); }\n"
	for name, change := range map[string][2]string{
		"plain": {"", ""},
		"CRLF":  {"\n", "\r\n"},
		"tabs":  {" ", "\t"},
		"GBK":   {"remark", "\xb7\xa2\xcb\xcd"},
		"#line": {"<mpi.h>\n", "<mpi.h>\n#line 70 \"made.y\"\n"},
	} {
		saved := strings.ReplaceAll(program, change[0], change[1])
		if source, caret := quoted(t, analysed(t, saved)); !strings.Contains(source, "MPI_Ssend") || strings.Index(source, "MPI_Ssend") != strings.Index(caret, "^") {
			t.Errorf("%s:\n%s\n%s", name, source, caret)
		}
		if d := analysed(t, strings.Replace(saved, "/*", "/* mpidl:ignore bad-rank", 1)); len(d.standing()) > 0 {
			t.Errorf("%s:\n%s", name, render(t, Text, d))
		}
	}
}
