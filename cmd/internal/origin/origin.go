// Package origin remembers what each object file was made from, so that a link can find the
// sources of its program.
//
// A record lies in the store, under the digest of the object. The object itself carries
// nothing: it stays reproducible, tells nobody a path or a flag, and is found again in an
// archive or under another name.
package origin

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"mpidl/cmd/internal/output"
	"mpidl/cmd/internal/paths"
	"mpidl/cmd/internal/store"
)

// A Record says what went into an object or a shared library.
type Record struct {
	Path      string // absolute; where it was made
	Shared    bool
	Sources   []Source
	Libraries []string // the shared ones with a record that it is linked with, by absolute path
	Others    []string // the libraries without records that its link took, likewise
	Foreign   []string // the objects in it that have no record
}

// Save keeps the record of the file at r.Path.
func Save(r *Record) error {
	file, err := os.Open(r.Path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	dir, err := store.Dir(store.Objects)
	if err != nil {
		return err
	}
	prefix, err := prefixOf(file)
	if err != nil {
		return err
	}
	text, err := json.Marshal(r)
	if err != nil {
		return err
	}
	// Two sources can give the same object, so each place has its own record.
	path := filepath.Join(dir, strconv.FormatInt(info.Size(), 10), prefix+Digest([]byte(r.Path)))
	return output.Write([]output.File{{Path: path, Data: text, MakeDirs: true}}, nil)
}

// prefixOf returns how the names of an object's records start.
func prefixOf(object io.Reader) (string, error) {
	const format = 1 // of a Record
	hash := sha256.New()
	_, err := io.Copy(hash, object)
	return fmt.Sprintf("%.16x-%d-", hash.Sum(nil), format), err
}

// Of returns the record of the file at an absolute path, or nil.
func Of(path string) *Record {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer func() { _ = file.Close() }()
	return Find(io.NewSectionReader(file, 0, info.Size()), path)
}

// Find returns the record of an object that lies at path or in the archive there, or nil.
// Of several, it takes the one that was made nearest.
func Find(object *io.SectionReader, path string) (nearest *Record) {
	dir, err := store.Dir(store.Objects)
	if err != nil {
		return nil
	}
	// Records are sorted by size first, which spares reading the system's libraries.
	dir = filepath.Join(dir, strconv.FormatInt(object.Size(), 10))
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil
	}
	prefix, err := prefixOf(object)
	if err != nil {
		return nil
	}
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), prefix) {
			continue
		}
		r, file := new(Record), filepath.Join(dir, entry.Name())
		if text, err := os.ReadFile(file); err != nil || json.Unmarshal(text, r) != nil {
			continue
		}
		if nearest == nil || commonLength(r.Path, path) > commonLength(nearest.Path, path) {
			store.Touch(file)
			nearest = r
		}
	}
	if nearest != nil {
		nearest.follow(path)
	}
	return nearest
}

func commonLength(a, b string) (n int) {
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	return n
}

// follow takes the sources to have gone with the object, which is now at path, if they have
// left their old place or the same texts are at the new one.
func (r *Record) follow(path string) {
	for i, old := range r.Sources {
		way, err := filepath.Rel(filepath.Dir(r.Path), old.Dir)
		moved := old
		if moved.Dir = filepath.Join(filepath.Dir(path), way); err == nil && moved.Dir != old.Dir && !filepath.IsAbs(old.Path) &&
			(moved.isAllThere() || !paths.IsRegular(old.absolute(old.Path))) {
			r.Sources[i] = moved
		}
	}
}
