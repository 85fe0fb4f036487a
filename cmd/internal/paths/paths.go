// Package paths answers small questions about files.
package paths

import (
	"cmp"
	"os"
	"path/filepath"
	"strings"
)

// Same reports whether two paths lead to one existing file.
func Same(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// IsRegular reports whether path leads to a regular file.
func IsRegular(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// Stem returns path without its suffix.
func Stem(path string) string { return strings.TrimSuffix(path, filepath.Ext(path)) }

// Root returns the folder from which code scanning knows a source, whose path is absolute:
// the Git checkout that we work in if that holds the source, else the source's own checkout,
// else the working directory.
func Root(source string) string {
	here, _ := os.Getwd()
	if ours := checkoutOf(here); ours != "" && strings.HasPrefix(source, ours+"/") {
		return ours
	}
	return cmp.Or(checkoutOf(filepath.Dir(source)), here)
}

func checkoutOf(dir string) string {
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Lstat(filepath.Join(dir, ".git")); err == nil {
			return dir
		}
	}
	return ""
}

// From returns where a path leads from a folder, whose own path is absolute.
func From(dir, path string) string {
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(dir, path)
}
