// Package paths answers small questions about files.
package paths

import (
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
