package report

import (
	"bytes"
	"fmt"
	"strings"

	"mpidl/analyze"
)

// writeSkeletons writes the m0 format.
func writeSkeletons(out *bytes.Buffer, d *Document) {
	if len(d.Analysis.Sizes) == 0 {
		out.WriteString("no size analysed\n")
	}
	for i, size := range d.Analysis.Sizes {
		if i > 0 {
			out.WriteString("\n")
		}
		fmt.Fprintf(out, "== size %d: %s ==\n%s", size.NP, size.Verdict, skeleton(size))
		for _, f := range d.Analysis.Findings {
			if len(f.Theory) > 0 && f.NP[0] == size.NP {
				fmt.Fprintln(out, printable(fileAndLine(f.Locations[0].Pos)+": "+strings.Join(f.Theory, " ")))
			}
		}
	}
}

// skeleton returns the model of a size as printable lines.
func skeleton(size analyze.Size) string {
	if size.Model == nil || size.Model.Text == "" {
		return "no skeleton was extracted\n"
	}
	var out strings.Builder
	for line := range strings.SplitSeq(strings.TrimRight(size.Model.Text, "\n"), "\n") {
		out.WriteString(expand([]byte(line), 0) + "\n")
	}
	return out.String()
}
