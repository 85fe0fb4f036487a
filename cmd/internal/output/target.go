package output

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"syscall"
)

// A target is a file and what stands at its path now.
type target struct {
	File
	real   string      // absolute, and past any symbolic link
	old    fs.FileInfo // nil if there is none
	stream bool        // cannot be replaced, only written to
}

func resolveAll(files []File, inputs []string) ([]target, error) {
	var targets []target
	for _, f := range files {
		t, err := resolve(f)
		if err != nil {
			return nil, writeError(f.Path, err)
		}
		if !t.stream && slices.ContainsFunc(targets, func(u target) bool { return u.real == t.real }) {
			return nil, fmt.Errorf("two outputs would both be written to %s", f.Path)
		}
		targets = append(targets, t)
	}
	return targets, refuseInputs(targets, inputs)
}

func resolve(f File) (t target, err error) {
	t.File = f
	if t.real, err = filepath.Abs(f.Path); err != nil {
		return t, err
	}
	t.old, err = os.Stat(f.Path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		t.real, err = followLinks(f.Path)
	case err != nil:
	case t.old.IsDir():
		err = syscall.EISDIR
	case !t.old.Mode().IsRegular() || namesDescriptor(t.real):
		t.stream = true
	default:
		t.real, err = followLinks(f.Path)
	}
	return t, err
}

// namesDescriptor reports whether path stands for a file that is already open.
func namesDescriptor(path string) bool {
	dir := filepath.Dir(path)
	return path == "/dev/stdout" || path == "/dev/stderr" || dir == "/dev/fd" || dir == "/proc/self/fd"
}

// followLinks is like filepath.EvalSymlinks, but the file need not exist. The
// caller has made sure that the links form no loop.
func followLinks(path string) (string, error) {
	dir, name := filepath.Split(path)
	if name == "" {
		return "", syscall.EISDIR
	}
	if real, err := filepath.EvalSymlinks(dir + "."); err == nil {
		dir = real
	}
	path = filepath.Join(dir, name)
	link, err := os.Readlink(path)
	switch {
	case err != nil && filepath.IsAbs(path):
		return path, nil
	case err != nil:
		// Not filepath.Abs, whose $PWD may lead through a link that ".." leaves.
		cwd, err := syscall.Getwd()
		return filepath.Join(cwd, path), err
	case filepath.IsAbs(link):
		return followLinks(link)
	}
	return followLinks(dir + "/" + link)
}

func refuseInputs(targets []target, inputs []string) error {
	existing := slices.DeleteFunc(slices.Clone(targets), func(t target) bool { return t.old == nil })
	if len(existing) == 0 {
		return nil
	}
	for _, input := range inputs {
		info, err := os.Stat(input)
		if err != nil || !info.Mode().IsRegular() {
			continue
		}
		for _, t := range existing {
			if os.SameFile(info, t.old) {
				return fmt.Errorf("will not write %s over the input %s; name another output", t.Path, input)
			}
		}
	}
	return nil
}
