// Package testc makes M0 from short C programs, for the tests of the facts.
package testc

import (
	"os"
	"path/filepath"
	"testing"

	"mpidl/extract"
	"mpidl/extract/m0"
	"mpidl/frontend"
)

// Program translates source, which may use the macros of testdata/verdicts. The
// test must be in a package beside this one.
func Program(t testing.TB, source string) *m0.Program {
	t.Helper()
	path := filepath.Join(t.TempDir(), "main.c")
	if err := os.WriteFile(path, []byte(source), 0o600); err != nil {
		t.Fatal(err)
	}
	unit, err := frontend.Parse(path, frontend.Options{Flags: []string{"-include", "../../../testdata/verdicts/brief.h"}})
	if err != nil {
		t.Fatal(err)
	}
	p, err := extract.Program([]*frontend.Unit{unit}, extract.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// Find returns the function and the place in it of the first instruction that fits.
func Find(t testing.TB, p *m0.Program, fits func(*m0.Instr) bool) (fn, pc int) {
	t.Helper()
	for fn, f := range p.Funcs {
		for pc := range f.Code {
			if fits(&f.Code[pc]) {
				return fn, pc
			}
		}
	}
	t.Fatalf("no such instruction in\n%s", p)
	return 0, 0
}
