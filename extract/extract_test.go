package extract_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"mpidl/extract"
	"mpidl/extract/m0"
	"mpidl/frontend"
)

// What the programs mean is tested through their verdicts, in package analyze.

func link(t *testing.T, sources ...string) (*m0.Program, error) {
	t.Helper()
	var units []*frontend.Unit
	for i, source := range sources {
		path := filepath.Join(t.TempDir(), fmt.Sprintf("f%d.c", i))
		if err := os.WriteFile(path, []byte(source), 0o644); err != nil {
			t.Fatal(err)
		}
		unit, err := frontend.Parse(path, frontend.Options{Flags: []string{"-include", "../testdata/verdicts/brief.h"}})
		if err != nil {
			t.Fatal(err)
		}
		units = append(units, unit)
	}
	return extract.Program(units, extract.Options{})
}

func program(t *testing.T, source string) *m0.Program {
	t.Helper()
	p, err := link(t, source)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestComputationIsKept(t *testing.T) {
	p := program(t, "BEGIN double a = sin(argc); END")
	if !p.Unsliced || !strings.Contains(p.String(), "a = sin(") {
		t.Errorf("got\n%s", p)
	}
}

func TestTwoProgramsAreRefused(t *testing.T) {
	if _, err := link(t, "BEGIN END", "BEGIN END"); err == nil || !strings.Contains(err.Error(), "main is already defined") {
		t.Errorf("got %v", err)
	}
}
