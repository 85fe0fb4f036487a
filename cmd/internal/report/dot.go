package report

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strings"

	"mpidl/analyze"
)

const (
	dotCycle     = `color="red", penwidth=2`
	dotUnmatched = `color="darkorange", penwidth=2, style="rounded,dashed"`
)

// writeDOT draws the dependency graph of the first size with the worst verdict.
func writeDOT(out *bytes.Buffer, d *Document) {
	graph, title := worstGraph(d.Analysis)
	fmt.Fprintf(out, "digraph dependencies {\n\tlabel=%s;\n", dotLabel(title...))
	out.WriteString("\tlabelloc=t;\n\tnewrank=true;\n\tfontname=Helvetica;\n")
	out.WriteString("\tnode [shape=box, style=rounded, fontname=Helvetica, fontsize=11];\n")

	nodesOf := map[int][]int{}
	for i, node := range graph.Nodes {
		nodesOf[node.Rank] = append(nodesOf[node.Rank], i)
	}
	for _, rank := range slices.Sorted(maps.Keys(nodesOf)) {
		fmt.Fprintf(out, "\tsubgraph cluster_%d {\n\t\tlabel=\"rank %d\";\n\t\tcolor=gray;\n", rank, rank)
		for _, i := range nodesOf[rank] {
			fmt.Fprintf(out, "\t\tn%d [%s];\n", i, dotNode(graph.Nodes[i]))
		}
		out.WriteString("\t}\n")
	}
	for _, edge := range graph.Edges {
		fmt.Fprintf(out, "\tn%d -> n%d%s;\n", edge.From, edge.To, dotEdge(edge))
	}
	out.WriteString("}\n")
}

func worstGraph(report *analyze.Report) (graph analyze.Graph, title []string) {
	at := slices.IndexFunc(report.Sizes, func(s analyze.Size) bool { return s.Verdict == report.Verdict })
	if at < 0 {
		return graph, []string{"no size analysed"}
	}
	size := report.Sizes[at]
	title = []string{fmt.Sprintf("size %d: %s", size.NP, size.Verdict)}
	if size.Model != nil {
		graph = size.Model.Graph
	}
	switch {
	case graph.Omitted > 0:
		title = append(title, count(graph.Omitted, "message")+" left out")
	case len(graph.Nodes) == 0:
		title = append(title, "no messages to draw")
	}
	return graph, title
}

func dotNode(node analyze.GraphNode) string {
	lines := []string{node.Label, shortPos(node.Pos)}
	switch {
	case node.InCycle:
		return "label=" + dotLabel(lines...) + ", " + dotCycle
	case node.Unmatched:
		return "label=" + dotLabel(append(lines, "no match")...) + ", " + dotUnmatched
	}
	return "label=" + dotLabel(lines...)
}

func dotEdge(edge analyze.GraphEdge) string {
	var attributes []string
	if edge.Match {
		attributes = append(attributes, "dir=both, style=dashed, constraint=false")
	}
	if edge.InCycle {
		attributes = append(attributes, dotCycle)
	}
	if attributes == nil {
		return ""
	}
	return " [" + strings.Join(attributes, ", ") + "]"
}

// dotLabel quotes lines of text. In a label, Graphviz gives a meaning to
// backslashes and to HTML's entities.
func dotLabel(lines ...string) string {
	escape := strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;")
	quoted := convert(lines, func(line string) string { return escape.Replace(keepStart(printable(line), excerptWidth)) })
	return `"` + strings.Join(quoted, `\n`) + `"`
}
