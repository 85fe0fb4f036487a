// Package frontend parses and type-checks C as the user's MPI compiler would.
//
// A file goes through four steps. The compiler is asked for its macros and search
// path (internal/compiler), the file is preprocessed with them (internal/cpp),
// the system declarations that it cannot reach are dropped (internal/flat), and
// modernc.org/cc parses and checks the rest. The positions that cc's nodes report
// are therefore not the user's: ask the Unit.
package frontend

import (
	"bytes"
	"errors"
	"fmt"
	"sync"

	"mpidl/frontend/internal/compiler"
	"mpidl/frontend/internal/cpp"
	"mpidl/frontend/internal/flat"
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

// A Parser reads files that belong together: it probes each compiler once and
// reads each header once, so it does not see later changes to either. The zero
// value is ready for use, and is safe for concurrent use.
type Parser struct {
	// Lean makes the trees of a large program fit in memory. They then lack the
	// prototypes, types and extern variables that a header of the user's declares
	// and the file does not use, and the content of long tables; see Unit.Abridged.
	// A declaration may have only its names and types left, and a block's scope may
	// lack its variables.
	Lean bool

	compilers memo[string, *compiler.Compiler]
	headers   memo[headerKey, *cpp.File]
}

// Parse reads one C file. It is safe for concurrent use.
func Parse(path string, opts Options) (*Unit, error) { return new(Parser).Parse(path, opts) }

// Parse reads one C file.
func (p *Parser) Parse(path string, opts Options) (*Unit, error) {
	program, builtinMPI, err := chooseCompiler(opts)
	command, flagErr := compiler.ParseCommand(program, opts.Flags)
	if flagErr != nil {
		return nil, &Error{Message: flagErr.Error()}
	}
	// A fault in the file is reported first, since it is the likelier mistake.
	source, info, sourceErr := readSource(path, opts.Dir, command.Language)
	if sourceErr != nil {
		return nil, sourceErr
	}
	if err != nil {
		return nil, err
	}
	j := &job{parser: p, dir: opts.Dir, command: command, builtinMPI: builtinMPI, unit: &Unit{Path: path, Source: source}}
	if j.compiler, err = p.open(command, opts.Dir); err != nil {
		return nil, err
	}
	if err := j.run(cpp.NewFile(bytes.Clone(source), info, j.encoding())); err != nil {
		return nil, explain(j.unit, err)
	}
	return j.unit, nil
}

// A job is the parsing of one file.
type job struct {
	parser     *Parser
	dir        string
	command    *compiler.Command
	compiler   *compiler.Compiler
	builtinMPI bool // the built-in mpi.h is on the search path
	unit       *Unit
}

func (j *job) run(main *cpp.File) (err error) {
	u := j.unit
	defer func() {
		if fault := recover(); fault != nil {
			err = &Error{Position: Position{File: u.Path}, Message: fmt.Sprint("internal error while preprocessing: ", fault), Hint: parserGapHint}
		}
	}()
	if u.output, err = cpp.Run(j.preprocessor(), cpp.Source{Path: u.Path, File: main}); err != nil {
		return err
	}
	u.takeOutline(u.output.Outline)
	u.output.Outline = cpp.Outline{}
	u.output.NoteMentions(mpiTypes)
	if u.text, err = flat.New(u.output, j.layout()); err != nil {
		return err
	}
	u.Semantics = j.semantics()
	u.output.ReleaseTokens() // u.text has a copy of those that matter
	err = j.translate()
	if err == nil {
		u.text.Release()
	}
	if err == nil && j.parser.Lean {
		u.shrink()
	}
	return err
}

// chooseCompiler returns the compiler's command, and whether it needs the
// built-in mpi.h. The command is not empty even on an error.
func chooseCompiler(opts Options) (command []string, builtinMPI bool, err error) {
	if len(opts.Compiler) > 0 {
		return opts.Compiler, false, nil
	}
	for i, name := range []string{"mpicc", "cc", "gcc", "clang"} {
		if _, err := compiler.Locate(name, opts.Dir); err == nil {
			return []string{name}, i > 0, nil
		}
	}
	return []string{"cc"}, false, &Error{
		Message: "no C compiler is in PATH (tried mpicc, cc, gcc and clang), and its headers are needed",
		Hint:    "install gcc or load your MPI module, or name the compiler with --mpicc",
	}
}

func (p *Parser) open(command *compiler.Command, dir string) (*compiler.Compiler, error) {
	return p.compilers.get(fmt.Sprintf("%q %q", dir, command.Probe), func() (*compiler.Compiler, error) {
		name := command.Probe[0]
		path, err := compiler.Locate(name, dir)
		if err != nil {
			for errors.Unwrap(err) != nil {
				err = errors.Unwrap(err)
			}
			return nil, &Error{Message: fmt.Sprintf("cannot run the compiler %q: %v", name, err), Err: err,
				Hint: "correct the name (--mpicc or MPICC), or load the module that provides it"}
		}
		c, err := compiler.Open(path, command.Probe[1:], dir)
		if err != nil {
			return nil, &Error{Message: fmt.Sprintf("the compiler %q failed when asked for its macros and headers: %v", name, err),
				Hint: "check that it compiles C with these flags, or name another with --mpicc"}
		}
		return c, nil
	})
}

// A memo computes each value once, however many goroutines ask.
type memo[K comparable, V any] struct{ values sync.Map }

func (m *memo[K, V]) get(key K, compute func() (V, error)) (V, error) {
	value, _ := m.values.LoadOrStore(key, sync.OnceValues(compute))
	return value.(func() (V, error))()
}
