package output

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// A transaction holds files that are written but not yet in place.
type transaction struct {
	staged []stagedFile
	dirs   []string // made for them, outermost first
}

type stagedFile struct {
	target
	temp   string
	backup string // a second link to the older file, while the move is under way
}

func tempBeside(path string) string {
	return filepath.Join(filepath.Dir(path), ".mpidl-"+rand.Text()[:12]+".tmp")
}

func (t *transaction) stage(target target) error {
	if target.stream {
		return nil
	}
	if target.MakeDirs {
		if err := t.makeDirs(filepath.Dir(target.real)); err != nil {
			return err
		}
	}
	temp := tempBeside(target.real)
	f, err := os.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	t.staged = append(t.staged, stagedFile{target: target, temp: temp})
	if target.old != nil {
		_ = f.Chmod(target.old.Mode().Perm()) // some file systems have no modes
	}
	return writeAndClose(f, target.Data)
}

func (t *transaction) makeDirs(dir string) error {
	if _, err := os.Stat(dir); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err := t.makeDirs(filepath.Dir(dir)); err != nil {
		return err
	}
	err := os.Mkdir(dir, 0o777)
	if err == nil {
		t.dirs = append(t.dirs, dir)
	} else if errors.Is(err, fs.ErrExist) { // another job of make -j was first
		return nil
	}
	return err
}

func (t *transaction) commit() error {
	for i := range t.staged {
		f := &t.staged[i]
		if last := i == len(t.staged)-1; f.old != nil && !last {
			if backup := tempBeside(f.real); os.Link(f.real, backup) == nil {
				f.backup = backup
			}
		}
		if err := os.Rename(f.temp, f.real); err != nil {
			rollBack(t.staged[:i])
			return writeError(f.Path, err)
		}
	}
	t.dirs = nil
	return nil
}

// rollBack undoes moves as far as it can. On a file system without hard links
// there is no backup, and the new file stays, whole.
func rollBack(moved []stagedFile) {
	for _, f := range moved {
		if f.backup != "" {
			_ = os.Rename(f.backup, f.real)
		} else if f.old == nil {
			_ = os.Remove(f.real)
		}
	}
}

// cleanUp removes what is left over; most of it is already gone.
func (t *transaction) cleanUp() {
	for _, f := range t.staged {
		_ = os.Remove(f.temp)
		if f.backup != "" {
			_ = os.Remove(f.backup)
		}
	}
	for _, dir := range slices.Backward(t.dirs) {
		_ = os.Remove(dir)
	}
}
