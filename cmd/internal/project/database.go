// Package project reads a compile_commands.json and finds the programs in it.
package project

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/kballard/go-shellquote"

	"mpidl/cmd/internal/cmdline"
	"mpidl/cmd/internal/paths"
	"mpidl/cmd/internal/pipeline"
	"mpidl/frontend/ccargs"
)

// A Database lists how each C file of a project is compiled.
type Database struct {
	Path    string
	Entries []Entry
	NotC    int // how many entries were left out for their language
}

// An Entry is one compilation. Its paths are absolute.
type Entry struct {
	pipeline.Input
	Target string // the folder of its object file, or that of its CMake target
}

type record struct {
	Directory, File, Command, Output string
	Arguments                        []string
}

// Load reads the database at path, which may also be its folder.
func Load(path string) (*Database, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, "compile_commands.json")
	}
	text, err := os.ReadFile(path)
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("cannot read %s: %w; cmake -DCMAKE_EXPORT_COMPILE_COMMANDS=ON or bear -- make writes one", path, e.Err)
	}
	var records []record
	if err := json.Unmarshal([]byte(strings.TrimPrefix(string(text), "\ufeff")), &records); err != nil {
		return nil, fmt.Errorf("%s is not a compilation database, a JSON list of commands: %w", path, err)
	}
	home, err := filepath.Abs(filepath.Dir(path))
	if err != nil {
		return nil, err
	}
	db := &Database{Path: path}
	for i, r := range records {
		if err := db.add(r, paths.From(home, r.Directory)); err != nil {
			return nil, fmt.Errorf("%s: entry %d: %w", path, i+1, err)
		}
	}
	if len(db.Entries) == 0 {
		return nil, fmt.Errorf("%s lists no C file", path)
	}
	return db, nil
}

func (db *Database) add(r record, dir string) error {
	compiler, args, err := r.command(dir)
	if err != nil {
		return err
	}
	language := args.Last("-x")
	if language != "c" && (language != "" || filepath.Ext(r.File) != ".c" || cmdline.IsCxx(compiler)) {
		db.NotC++
		return nil
	}
	entry := Entry{Input: InputIn(dir, original(dir, r.File), compiler, args)}
	if r.Output = args.Last("-o"); r.Output == "" {
		r.Output = filepath.Base(r.File)
	}
	entry.Target = targetOf(paths.From(dir, r.Output))
	if !slices.ContainsFunc(db.Entries, func(e Entry) bool { return e.Target == entry.Target && e.sameInput(entry) }) {
		db.Entries = append(db.Entries, entry)
	}
	return nil
}

func (e Entry) sameInput(other Entry) bool {
	return e.Path == other.Path && slices.Equal(e.Flags, other.Flags)
}

func (r record) command(dir string) (compiler string, args ccargs.Args, err error) {
	words := r.Arguments
	if words == nil {
		if words, err = shellquote.Split(r.Command); err != nil {
			return "", nil, err
		}
	}
	if len(words) == 0 || r.File == "" {
		return "", nil, errors.New(`it needs a "file", and a "command" or "arguments"`)
	}
	words = cmdline.WithoutLaunchers(words)
	if compiler = words[0]; strings.Contains(compiler, "/") {
		compiler = paths.From(dir, compiler)
	}
	if words, err = cmdline.Expand(words[1:], dir); err != nil {
		return "", nil, err
	}
	args, err = ccargs.Parse(words)
	return compiler, args, err
}

// anchored makes the include path absolute, so that a header has one name in
// all entries, and one that can be opened from here.
func anchored(args ccargs.Args, dir string) ccargs.Args {
	for i, a := range args {
		if slices.Contains([]string{"-I", "-iquote", "-isystem", "-idirafter"}, a.Name) {
			args[i].Words = []string{a.Name, paths.From(dir, a.Value)}
		}
	}
	return args
}

// targetOf returns the folder of an object file or, for CMake's
// CMakeFiles/app.dir/sub/x.c.o and Meson's app.p/x.c.o, that of its target.
func targetOf(object string) string {
	for dir := filepath.Dir(object); dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if ext := filepath.Ext(dir); ext == ".dir" || ext == ".p" {
			return dir
		}
	}
	return filepath.Dir(object)
}
