package origin

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"os"
	"slices"
	"time"

	"golang.org/x/sys/unix"

	"mpidl/cmd/internal/paths"
	"mpidl/frontend"
)

// A Source is a C file, and how it was compiled.
type Source struct {
	Dir, Path, Compiler string
	Flags               []string
	Variables           map[string]string
	Time                time.Time
	Digests             map[string]string // of the file and the headers that it may include, by the paths that the compiler knows

	CallsMPI, HasMain bool // for all that its text shows

	// What came of its analysis alone.
	Settings string   // MPIDL_FLAGS
	Whole    bool     // no other file was missed
	Told     []string // the findings that were printed
}

// Variables returns those of the environment that act as flags of the preprocessor.
func Variables() map[string]string {
	values := map[string]string{}
	for _, name := range []string{"CPATH", "C_INCLUDE_PATH", "OMPI_CPPFLAGS", "OMPI_CFLAGS"} {
		if value := os.Getenv(name); value != "" {
			values[name] = value
		}
	}
	return values
}

// Digest returns that of a text.
func Digest(text []byte) string { return fmt.Sprintf("%.16x", sha256.Sum256(text)) }

// Change says why a parse that has now read these headers need not have seen what the
// compiler saw, or returns "".
func (s *Source) Change(headers []frontend.Include) string {
	now := Variables()
	for _, name := range slices.Concat(slices.Sorted(maps.Keys(now)), slices.Sorted(maps.Keys(s.Variables))) {
		if now[name] != s.Variables[name] {
			return name + " has changed"
		}
	}
	names := map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(s.Digests)) {
		if !paths.IsRegular(s.absolute(name)) { // also one that was not read now: another may stand in for it
			return name + " is gone"
		}
		names[s.absolute(name)] = name
	}
	for _, file := range append([]frontend.Include{{Path: s.Path}}, headers...) {
		name, known := names[s.absolute(file.Path)]
		if known && !s.has(name) || !known && !file.System && s.isTouched(file.Path) {
			return file.Path + " has changed"
		}
	}
	return ""
}

// isTouched is for a header without a digest, such as one that a macro names. It goes by the
// time of the inode, since mv and cp -p keep that of the text.
func (s *Source) isTouched(path string) bool {
	var info unix.Stat_t
	return unix.Stat(s.absolute(path), &info) != nil || time.Unix(info.Ctim.Unix()).After(s.Time)
}

func (s *Source) absolute(path string) string { return paths.From(s.Dir, path) }

func (s *Source) has(name string) bool {
	text, err := os.ReadFile(s.absolute(name))
	return err == nil && Digest(text) == s.Digests[name]
}

func (s *Source) isAllThere() bool {
	for name := range s.Digests {
		if !s.has(name) {
			return false
		}
	}
	return true
}
