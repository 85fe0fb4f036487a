//go:build tools

// Bench prints the table of docs/performance.md. Each figure is a ratio of two
// medians, taken by turns in this run. It is run from the root of the checkout.
//
//	make bench BENCHFLAGS='-project DIR -only ranks'
package main

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// A bench is one run.
type bench struct {
	work, tool string
	project    string
	mostRanks  int
}

// A failure ends the run: a figure for a command that fails would mean nothing.
type failure struct{ error }

func check(err error) {
	if err != nil {
		panic(failure{err})
	}
}

func main() {
	b := &bench{}
	only := flag.String("only", "", "the sections to run, with commas; default all")
	flag.StringVar(&b.project, "project", "", "a folder with a makefile that honours CC, to build both ways")
	flag.IntVar(&b.mostRanks, "ranks", 1_000_000, "the greatest size")
	flag.Parse()
	if err := b.run(*only); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func (b *bench) run(only string) (err error) {
	if b.work, err = os.MkdirTemp("", "mpidl-bench"); err != nil {
		return err
	}
	defer func() {
		_ = os.RemoveAll(b.work)
		switch p := recover().(type) {
		case nil:
		case failure:
			err = p.error
		default:
			panic(p)
		}
	}()
	b.tool = filepath.Join(b.work, "mpidl-instrument")
	check(os.Setenv("MPIDL_CACHE_DIR", filepath.Join(b.work, "cache")))
	output(exec.Command("go", "build", "-tags", "urfave_cli_no_docs", "-o", b.work, "./cmd/..."))

	fmt.Println("| What | Measured | Target |\n|---|---|---|")
	for _, section := range []struct {
		name string
		run  func()
	}{
		{"compiler", b.againstCompiler}, {"project", b.wholeBuild}, {"spin", b.againstSpin}, {"trips", b.trips},
		{"ranks", b.ranks}, {"source", b.source}, {"hub", b.hub}, {"runtime", b.runTime},
	} {
		if only == "" || strings.Contains(only, section.name) {
			section.run()
		}
	}
	return nil
}

func row(what, target, format string, args ...any) {
	fmt.Printf("| %s | %s | %s |\n", what, fmt.Sprintf(format, args...), target)
}
