// Package store is what builds keep in the user's cache folder.
package store

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"mpidl/cmd/internal/output"
)

// The parts of the store that grow with each build, and so are trimmed.
const (
	Copies  = "copies"
	Objects = "objects"
)

// Dir returns the folder of a part, or with "" of the whole, which it makes if need be. The
// path has no symbolic link, since compilers resolve some.
func Dir(part string) (string, error) {
	dir := os.Getenv("MPIDL_CACHE_DIR")
	if dir == "" || dir == "off" { // which is said of the compiler's answers alone
		home, err := os.UserCacheDir()
		if err != nil {
			return "", err
		}
		dir = filepath.Join(home, "mpidl")
	}
	dir, err := filepath.Abs(filepath.Join(dir, part))
	if err == nil {
		err = os.MkdirAll(dir, 0o700)
	}
	if err != nil {
		return "", err
	}
	return filepath.EvalSymlinks(dir)
}

// Keep puts a file below dir, in a folder that is named for its text, and returns its path.
// The same text thus has the same path in every build.
func Keep(dir, name string, text []byte) (string, error) {
	folder := filepath.Join(dir, digest(text))
	path := filepath.Join(folder, name)
	if old, err := os.ReadFile(path); err == nil && bytes.Equal(old, text) {
		Touch(folder) // not the file: ccache distrusts one that is new
		return path, nil
	}
	return path, output.Write([]output.File{{Path: path, Data: text, MakeDirs: true}}, nil)
}

// KeepOwn is Keep for a text that this executable always makes alike, and so makes only once.
func KeepOwn(dir, name string, text func() string) (string, error) {
	self, _ := os.Executable() // if that fails, so does Stat
	info, err := os.Stat(self)
	if err != nil {
		return Keep(dir, name, []byte(text()))
	}
	link := filepath.Join(dir, "of-"+digest(fmt.Appendln(nil, self, info.Size(), info.ModTime().UnixNano())))
	if folder, err := os.Readlink(link); err == nil {
		path := filepath.Join(dir, folder, name)
		if old, err := os.ReadFile(path); err == nil && digest(old) == folder {
			return path, nil
		}
	}
	path, err := Keep(dir, name, []byte(text()))
	_ = os.Symlink(filepath.Base(filepath.Dir(path)), link) // without it, the text is made again
	return path, err
}

func digest(text []byte) string { return fmt.Sprintf("%.12x", sha256.Sum256(text)) }

// Touch keeps Trim away from an entry.
func Touch(path string) { _ = os.Chtimes(path, time.Time{}, time.Now()) } // the store may be read-only

const (
	day     = 24 * time.Hour
	keptFor = 30 * day
)

// Trim removes, at most once a day, what no build has used for a month.
func Trim() {
	dir, err := Dir("")
	stamp := filepath.Join(dir, "trimmed")
	if err != nil || age(stamp) < day || os.WriteFile(stamp, []byte(time.Now().String()), 0o600) != nil {
		return
	}
	hex := "[0-9a-f][0-9a-f][0-9a-f][0-9a-f][0-9a-f][0-9a-f][0-9a-f][0-9a-f]*" // the folder may hold files of the user's
	for _, pattern := range []string{Copies + "/" + hex, Objects + "/[0-9]*/" + hex} {
		entries, _ := fs.Glob(os.DirFS(dir), pattern)
		for _, entry := range entries {
			if path := filepath.Join(dir, entry); age(path) > keptFor {
				_ = os.RemoveAll(path)
				_ = os.Remove(filepath.Dir(path)) // if that leaves it empty
			}
		}
	}
}

// age is the time since a file was changed. That of a missing one is a day.
func age(path string) time.Duration {
	info, err := os.Stat(path)
	if err != nil {
		return day
	}
	return time.Since(info.ModTime())
}
