package compiler

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// maxAge bounds the harm of a change that nothing here can see, such as to a file
// that a site's own wrapper script reads.
const maxAge = 24 * time.Hour

// volatileVariables are the starts of environment entries that change from run to
// run and mean nothing to a compiler. Any other variable may steer a wrapper.
var volatileVariables = []string{
	"_=", "PWD=", "OLDPWD=", "SHLVL=", "TMPDIR=", "TERM", "COLUMNS=", "LINES=", "NO_COLOR=", "DISPLAY=",
	"WINDOWID=", "TMUX", "STY=", "SSH_", "XDG_SESSION_", "DBUS_", "MAKEFLAGS=", "MAKELEVEL=", "MAKE_TERM",
	"MAKEOVERRIDES=", "MFLAGS=", "MPIDL", "SLURM_", "PBS_", "OMPI_MCA_",
}

// key names everything that is handed to a probe.
func (l launch) key() string {
	const format = 2 // of an entry and of the probe
	parts := slices.DeleteFunc(os.Environ(), func(v string) bool {
		return slices.ContainsFunc(volatileVariables, func(start string) bool { return strings.HasPrefix(v, start) })
	})
	slices.Sort(parts)
	for _, word := range l.words[1:] {
		switch {
		case strings.HasSuffix(word, "native"): // nodes of a cluster share a home directory
			host, _ := os.Hostname()
			parts = append(parts, host)
		case !isSelfContained(word):
			dir, _ := filepath.Abs(l.dir)
			parts = append(parts, dir)
		}
	}
	return fmt.Sprintf("%x", sha256.Sum256(fmt.Appendf(nil, "%d %q %q", format, l.words, parts)))
}

// isSelfContained reports whether a flag surely names no relative path.
func isSelfContained(word string) bool {
	return !strings.Contains(word, "/") && slices.ContainsFunc([]string{"-O", "-m", "-f", "-std=", "-pthread", "-ansi"},
		func(start string) bool { return strings.HasPrefix(word, start) })
}

// A watch is something on disk that a probe's result depends on.
type watch struct {
	Name    string
	Program bool // Name is looked up in PATH
	State   string
}

// state describes the watched thing as it is now.
func (w watch) state(dir string) string {
	path := Resolve(dir, w.Name)
	if w.Program {
		path, _ = Locate(w.Name, dir)
	}
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return "absent"
	case info.IsDir():
		return "directory"
	case !w.Program:
		return fmt.Sprint(info.Size(), info.ModTime().UnixNano())
	}
	target, _ := filepath.EvalSymlinks(path)
	return fmt.Sprint(path, target, info.Size(), info.ModTime().UnixNano())
}

// watch records what the probe of l depended on.
func (e *entry) watch(l launch, programs, files, absent []string) {
	programs = append(programs, l.words[0], "mpicc") // a site's script often calls mpicc
	for _, word := range l.words[1:] {
		if _, value, ok := strings.Cut(word, "="); ok && !isSelfContained(word) {
			files, programs = append(files, value), append(programs, value)
		} else if !strings.HasPrefix(word, "-") {
			files, programs = append(files, word), append(programs, word)
		}
	}
	if wrapper, err := filepath.EvalSymlinks(l.words[0]); err == nil { // Open MPI's reads its flags from here
		data := filepath.Join(wrapper, "..", "..", "share", "openmpi")
		files = append(files, filepath.Join(data, filepath.Base(l.words[0])+"-wrapper-data.txt"))
	}
	for _, name := range programs {
		e.Watches = append(e.Watches, watch{Name: name, Program: true})
	}
	for _, name := range slices.Concat(files, absent) {
		e.Watches = append(e.Watches, watch{Name: name})
	}
	for i := range e.Watches {
		e.Watches[i].State = e.Watches[i].state(l.dir)
	}
}

// fresh reports whether a probe in dir would give e again.
func (e *entry) fresh(dir string) bool {
	return time.Since(e.Made).Abs() < maxAge &&
		!slices.ContainsFunc(e.Watches, func(w watch) bool { return w.state(dir) != w.State })
}
