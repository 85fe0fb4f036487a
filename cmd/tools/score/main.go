//go:build tools

// Score runs mpidl-instrument over a folder of codes of the MPI Bugs Initiative,
// each at its own size, and prints the verdicts by label.
//
//	go run -tags tools ./cmd/tools/score [-v] TOOL FOLDER
package main

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"text/tabwriter"
)

var (
	runLine   = regexp.MustCompile(`\$ mpirun -np (\d+).*\n\s*\| (?:ERROR: )?(\w+)`)
	deadlocks = []string{"CallMatching", "IHCallMatching", "TagMatching", "CommunicatorMatching", "RootMatching", "BufferingHazard"}
	verdicts  = []string{"deadlock", "possible", "unknown", "guarded", "free"}
)

func main() {
	verbose := flag.Bool("v", false, "name each miss, each alarm and each race")
	flag.Parse()
	if flag.NArg() != 2 {
		fmt.Fprintln(os.Stderr, "usage: score [-v] TOOL FOLDER")
		os.Exit(2)
	}
	if err := score(flag.Arg(0), flag.Arg(1), *verbose); err != nil {
		fmt.Fprintln(os.Stderr, "score:", err)
		os.Exit(1)
	}
}

func score(tool, folder string, verbose bool) error {
	files, err := filepath.Glob(filepath.Join(folder, "*.c"))
	if err != nil || len(files) == 0 {
		return errors.Join(err, fmt.Errorf("%s holds no C files", folder))
	}
	table := map[string]map[string]int{}
	for _, file := range files {
		label, np, err := labelOf(file)
		if err != nil {
			return err
		}
		if label != "OK" && label != "MessageRace" && !slices.Contains(deadlocks, label) {
			continue
		}
		verdict, err := verdictOf(tool, file, np)
		if err != nil {
			return err
		}
		if table[label] == nil {
			table[label] = map[string]int{}
		}
		table[label][verdict]++
		if alarm := verdict == "deadlock" || verdict == "possible"; verbose && alarm != slices.Contains(deadlocks, label) {
			fmt.Printf("%s: labelled %s, found %s\n", filepath.Base(file), label, verdict)
		}
	}
	return printTable(table)
}

// labelOf returns the first fault that a code's header expects of any run, or OK.
func labelOf(file string) (label, np string, err error) {
	text, err := os.ReadFile(file)
	for _, run := range runLine.FindAllStringSubmatch(string(text), -1) {
		if label == "" || label == "OK" {
			np, label = run[1], run[2]
		}
	}
	return label, np, err
}

func verdictOf(tool, file, np string) (string, error) {
	out, failure := exec.Command(tool, "--check", "--format", "json", "--np", np, file).Output()
	var report struct{ Verdict string }
	if err := json.Unmarshal(out, &report); err != nil { // a deadlock also gives an exit status
		return "", fmt.Errorf("%s: %w", file, errors.Join(failure, err))
	}
	return report.Verdict, nil
}

func printTable(table map[string]map[string]int) error {
	var text strings.Builder
	text.WriteString("label\tcodes\t" + strings.Join(verdicts, "\t") + "\n")
	for _, label := range slices.Sorted(maps.Keys(table)) {
		total, cells := 0, ""
		for _, verdict := range verdicts {
			total += table[label][verdict]
			cells += fmt.Sprint("\t", table[label][verdict])
		}
		fmt.Fprintf(&text, "%s\t%d%s\n", label, total, cells)
	}
	w := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	_, err := w.Write([]byte(text.String()))
	return errors.Join(err, w.Flush())
}
