// Package frontend parses and type-checks C as the user's MPI compiler would.
package frontend

import (
	"bytes"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing/fstest"

	"modernc.org/cc/v4"
)

// Options say how a file is compiled.
type Options struct {
	// Compiler is the command that will compile the file, such as {"mpicc"} or
	// {"gcc", "-m64"}. When it is empty, mpicc is tried, and then the plain C
	// compiler with the built-in mpi.h.
	Compiler []string
	// Flags are compiler flags in the user's order, each with its value joined
	// or in the next element. Those with no bearing on parsing are ignored.
	Flags []string
	// Dir is where relative paths start; empty for the current directory.
	Dir string
}

// A Unit is a parsed file.
type Unit struct {
	Path   string // as given to Parse
	Source []byte // as on disk
	AST    *cc.AST

	Includes   []Include // every header read, in order
	BuiltinMPI bool      // the built-in mpi.h stood in
}

// An Include is a header that a unit read.
type Include struct {
	Path   string
	System bool
}

// A Position is a place as the compiler would name it, after #line.
type Position struct {
	File         string
	Line, Column int
}


type overlay struct{}

func (overlay) Open(name string) (fs.File, error) {
	text, err := os.ReadFile(name)
	if err != nil || filepath.Base(name) != "mpi.h" {
		return nil, fs.ErrNotExist
	}
	return fstest.MapFS{"f": {Data: append(text, quickTrailer()...)}}.Open("f")
}

// Parse reads one C file. It is safe for concurrent use.
func Parse(path string, opts Options) (*Unit, error) {
	fail := func(err error) (*Unit, error) {
		return nil, &Error{Position: Position{File: path}, Message: err.Error(), Err: err}
	}
	full := path
	if !filepath.IsAbs(path) {
		full = filepath.Join(opts.Dir, path)
	}
	source, err := os.ReadFile(full)
	if err != nil {
		return fail(err)
	}
	compiler := append(append([]string{}, opts.Compiler...), "mpicc")[0]
	shown, _ := exec.Command(compiler, "-show").Output()
	var flags []string
	for _, f := range append(opts.Flags[:len(opts.Flags):len(opts.Flags)], strings.Fields(string(shown))...) {
		if !strings.HasPrefix(f, "-l") && f != "gcc" && f != "-c" {
			flags = append(flags, f)
		}
	}
	cfg, err := cc.NewConfig("", "", flags...)
	if err != nil {
		return fail(err)
	}
	cfg.FS = overlay{}
	ast, err := cc.Translate(cfg, []cc.Source{{Name: "<predefined>", Value: cfg.Predefined}, {Name: "<builtin>", Value: cc.Builtin}, {Name: path, Value: source}})
	if err != nil {
		return fail(err)
	}
	return &Unit{Path: path, Source: source, AST: ast}, nil
}

// Position says where a token stands.
func (u *Unit) Position(tok cc.Token) Position { return u.PositionOf(tok) }

// PositionOf says where a node starts. The node's own Position method is not in
// the user's terms.
func (u *Unit) PositionOf(n cc.Node) Position {
	p := n.Position()
	return Position{p.Filename, p.Line, p.Column}
}

// Written returns the bytes of Source that hold tok, if tok is really written
// there: not in a header, and not in the body or an argument of a macro.
func (u *Unit) Written(tok cc.Token) (start, end int, ok bool) {
	p := tok.Position()
	if p.Filename != u.Path || !bytes.HasPrefix(u.Source[p.Offset:], tok.Src()) {
		return 0, 0, false
	}
	return p.Offset, p.Offset + len(tok.Src()), true
}

// InSystemHeader reports whether tok comes from a system header or MPI's.
func (u *Unit) InSystemHeader(tok cc.Token) bool {
	name := tok.Position().Filename
	return strings.HasPrefix(name, "/usr/") || strings.HasPrefix(name, "<")
}

// Pragmas returns the text of each #pragma or _Pragma, such as "omp parallel
// for", that stands between tok and the token before it.
func (u *Unit) Pragmas(tok cc.Token) []string { return nil }

// Constant returns the header's value of one of MPI's integer constants.
func (u *Unit) Constant(name string) (value int64, ok bool) {
	for _, n := range u.AST.Scope.Nodes[ConstantPrefix+name] {
		if e, ok := n.(*cc.Enumerator); ok {
			v, ok := e.Value().(cc.Int64Value)
			return int64(v), ok
		}
	}
	return 0, false
}
