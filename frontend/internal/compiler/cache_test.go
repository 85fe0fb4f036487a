package compiler

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"
)

// A site is a directory with a cache and a wrapper that counts its runs.
type site struct {
	*testing.T
	dir string
}

func newSite(t *testing.T) site {
	s := site{t, t.TempDir()}
	t.Setenv("MPIDL_CACHE_DIR", s.path("cache"))
	s.install("cc -DSITE=1")
	return s
}

func (s site) path(name string) string { return filepath.Join(s.dir, name) }

func (s site) must(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s site) install(command string) {
	s.must(os.WriteFile(s.path("wrapper"), []byte("#!/bin/sh\necho >>runs\nexec "+command+" \"$@\"\n"), 0o755))
}

func (s site) open(flags ...string) *Compiler {
	s.Helper()
	c, err := Open(s.path("wrapper"), flags, s.dir)
	s.must(err)
	return c
}

// want checks the value of SITE and the number of runs so far.
func (s site) want(value string, runs int, flags ...string) {
	s.Helper()
	got := s.open(flags...).Macro("SITE")
	if log, _ := os.ReadFile(s.path("runs")); got != value || len(log) != runs {
		s.Errorf("SITE is %q after %d runs, want %q after %d", got, len(log), value, runs)
	}
}

func (s site) entries() []string {
	names, err := filepath.Glob(s.path("cache/*"))
	s.must(err)
	return names
}

func TestProbeIsKeptUntilSomethingChanges(t *testing.T) {
	s := newSite(t)
	s.want("1", 1)
	t.Setenv("MAKELEVEL", "2")
	s.want("1", 1)
	s.want("1", 2, "-O2")
	s.install("cc -DSITE=${SITE_SETTING:-22}")
	s.want("22", 3)
	t.Setenv("SITE_SETTING", "3")
	s.want("3", 4)
	s.want("3", 4)
}

func TestNewDirectoryOrCompilerIsSeen(t *testing.T) {
	s := newSite(t)
	s.install("gcc -DSITE=1 -I" + s.path("later"))
	gcc, err := Locate("gcc", "")
	s.must(err)
	t.Setenv("PATH", s.path("bin")+":"+os.Getenv("PATH"))
	s.want("1", 1)
	s.must(os.Mkdir(s.path("later"), 0o777))
	if dirs := s.open().Angled; len(dirs) != 1 || dirs[0] != s.path("later") {
		t.Errorf("the wrapper's directories are %q", dirs)
	}
	s.must(os.Mkdir(s.path("bin"), 0o777))
	s.must(os.WriteFile(s.path("bin/gcc"), []byte("#!/bin/sh\nexec "+gcc+" \"$@\" -DOTHER=1\n"), 0o755))
	if s.open().Macro("OTHER") == "" {
		t.Error("a gcc earlier in PATH is not seen")
	}
}

func TestOldEntryIsNotTrusted(t *testing.T) {
	s := newSite(t)
	c := s.open()
	c.entry.Made = time.Now().Add(-2 * maxAge)
	store(c.key, c.entry)
	s.want("1", 2)
}

func TestDamagedCacheIsAMiss(t *testing.T) {
	s := newSite(t)
	s.want("1", 1)
	name := s.entries()[0]
	good, err := os.ReadFile(name)
	s.must(err)
	for i, bad := range []string{"", string(good[:len(good)/2]), strings.Replace(string(good), "SITE 1", "SITE 9", 1)} {
		s.must(os.WriteFile(name, []byte(bad), 0o600))
		s.want("1", 2+i)
		s.want("1", 2+i)
	}
}

func TestWithoutACache(t *testing.T) {
	for _, place := range []string{"off", "wrapper/below-a-file"} {
		s := newSite(t)
		t.Chdir(s.dir)
		t.Setenv("MPIDL_CACHE_DIR", place)
		s.want("1", 1)
		s.want("1", 2)
	}
}

func TestRacingProbesLeaveOneEntry(t *testing.T) {
	s := newSite(t)
	var group sync.WaitGroup
	for range 8 {
		group.Go(func() {
			if c, err := Open(s.path("wrapper"), nil, s.dir); err != nil || c.Macro("SITE") != "1" {
				t.Errorf("a racing probe failed: %v", err)
			}
		})
	}
	group.Wait()
	if names := s.entries(); len(names) != 1 {
		t.Errorf("the cache holds %q", names)
	}
}

func TestAnswersAreKept(t *testing.T) {
	s := newSite(t)
	for range 2 {
		if answer, err := s.open().Ask("__has_builtin", "__builtin_expect", false); answer != "1" {
			t.Errorf("got %q, %v", answer, err)
		}
	}
	s.want("1", 2)
}

func TestCacheStaysSmallAndSparesOtherFiles(t *testing.T) {
	s := newSite(t)
	c := s.open()
	s.must(os.WriteFile(s.path("cache/notes.txt"), nil, 0o600))
	for i := range maxEntries + 10 {
		store(fmt.Sprint(i), c.entry)
	}
	if n := len(s.entries()); n > maxEntries {
		t.Errorf("the cache holds %d files", n)
	}
	_, err := os.Stat(s.path("cache/notes.txt"))
	s.must(err)
}

func TestOnlyFlagsThatMatterReachTheProbe(t *testing.T) {
	c, err := ParseCommand(strings.Fields("ccache gcc -Iinc --odd"),
		strings.Fields("-O2 -DX -Wall -MF -m64 -fplugin=x.so -fdump-tree-all -std c99 -march=native -o -fout a.c"))
	if got, want := strings.Join(c.Probe, " "), "ccache gcc --odd -O2 -std=c99 -march=native"; got != want || err != nil {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}
