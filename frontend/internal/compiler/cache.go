package compiler

import (
	"bytes"
	"crypto/sha256"
	"encoding/gob"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"time"
)

// An entry is the result of a probe, as it is kept on disk. The cache only saves
// time, so every fault in it counts as a miss.
type entry struct {
	Facts
	Answers map[string]string // to feature tests
	Watches []watch
	Made    time.Time
}

const (
	maxEntries  = 256
	entrySuffix = ".probe"
)

// cacheDir returns the directory of the entries, or "" for none.
func cacheDir() string {
	switch dir := os.Getenv("MPIDL_CACHE_DIR"); dir {
	case "off":
		return ""
	case "":
		if home, err := os.UserCacheDir(); err == nil {
			return filepath.Join(home, "mpidl")
		}
		return ""
	default:
		return dir
	}
}

// load returns the entry with a key, or nil.
func load(key string) *entry {
	dir := cacheDir()
	if dir == "" {
		return nil
	}
	data, err := os.ReadFile(filepath.Join(dir, key+entrySuffix))
	if err != nil || len(data) < sha256.Size {
		return nil
	}
	sum, body := [sha256.Size]byte(data), data[sha256.Size:]
	var e entry
	if sum != sha256.Sum256(body) || gob.NewDecoder(bytes.NewReader(body)).Decode(&e) != nil {
		return nil
	}
	return &e
}

// store keeps an entry. A reader sees all of it or none, since it is renamed into place.
func store(key string, e *entry) {
	dir := cacheDir()
	var body bytes.Buffer
	if dir == "" || os.MkdirAll(dir, 0o700) != nil || gob.NewEncoder(&body).Encode(e) != nil {
		return
	}
	file, err := os.CreateTemp(dir, "partial-*"+entrySuffix)
	if err != nil {
		return
	}
	sum := sha256.Sum256(body.Bytes())
	_, err = file.Write(append(sum[:], body.Bytes()...))
	if errors.Join(err, file.Close()) != nil || os.Rename(file.Name(), filepath.Join(dir, key+entrySuffix)) != nil {
		_ = os.Remove(file.Name())
	}
	trim(dir)
}

// trim removes the older half of the entries when there are too many.
func trim(dir string) {
	all, _ := os.ReadDir(dir)
	all = slices.DeleteFunc(all, func(e os.DirEntry) bool { return filepath.Ext(e.Name()) != entrySuffix })
	if len(all) <= maxEntries {
		return
	}
	var entries []os.FileInfo
	for _, e := range all {
		if info, err := e.Info(); err == nil {
			entries = append(entries, info)
		}
	}
	slices.SortFunc(entries, func(a, b os.FileInfo) int { return a.ModTime().Compare(b.ModTime()) })
	for _, info := range entries[:len(entries)/2] {
		_ = os.Remove(filepath.Join(dir, info.Name()))
	}
}
