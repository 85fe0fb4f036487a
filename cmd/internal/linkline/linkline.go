// Package linkline finds out what a link takes from its libraries, and which of
// them can make no MPI call.
//
// A library can call only what it names, what it is given a pointer to, and what it loads.
// So it is local if neither it nor anything that it needs names MPI or loads code, and each
// name that they need is found. The caller sees to pointers, and to the program's own names.
package linkline

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"mpidl/cmd/internal/paths"
	"mpidl/extract"
	"mpidl/frontend/ccargs"
)

var (
	mpiSymbol = regexp.MustCompile(`(?i)^(p?mpix?|ompi)_`)

	// With these, control can go to code that no symbol names, or the arguments of main change.
	unbounded = regexp.MustCompile(`^(dlm?open|dlv?sym|_*(sig)?longjmp(_chk)?|(set|swap)context|getopt(_long(_only)?)?|(set|put|unset)env)$`)

	// The libraries of the C library and of the compilers load code, but none that uses MPI.
	runtimeFile = regexp.MustCompile(`^(lib(c|c_nonshared|m|mvec|dl|rt|util|pthread|gcc|gcc_s|gomp|atomic|quadmath|gfortran|stdc\+\+)\.(a|so[.0-9]*)|ld-linux.*)$`)

	// What a linker is told here may change which definition a name gets.
	redirects = regexp.MustCompile(`(^|,)(-[lLT@]|--?(library|wrap|defsym|script))|\.(a|o|so[.0-9]*)($|,)`)
)

type line struct {
	compiler []string
	args     ccargs.Args

	dirs   []string
	inputs []*file // in order; nil for one that cannot be read
	files  map[string]*file
	judged map[*file]*extract.Linked
}

// Of returns what extract.Options.Linked wants, or nil if args name no library. It reads
// no file until it is asked. An empty compiler stands for the system's.
func Of(compiler []string, args ccargs.Args) func(function string) *extract.Linked {
	if !HasLibraries(args) {
		return nil
	}
	if len(compiler) == 0 {
		compiler = []string{"cc"}
	}
	return (&line{compiler: compiler, args: args}).definer
}

// IsLibrary reports whether an input is named as an archive or a shared library is.
func IsLibrary(path string) bool {
	return strings.HasSuffix(path, ".a") || strings.Contains(filepath.Base(path), ".so")
}

func (l *line) definer(function string) *extract.Linked {
	if l.files == nil {
		l.readInputs()
	}
	definers, sure := l.definers(function)
	if len(definers) == 0 || !sure || definers[0].runtime {
		return nil
	}
	first := definers[0] // the program's files stand before the libraries that they use
	if l.judged[first] == nil {
		l.judged[first] = l.judge(first)
	}
	return l.judged[first]
}

// definers returns the inputs that define a symbol, and whether no other may come first.
func (l *line) definers(symbol string) (list []*file, sure bool) {
	sure = true
	for _, f := range l.inputs {
		if f == nil {
			sure = sure && list != nil
		} else if f.defines[symbol] {
			list = append(list, f)
		}
	}
	return list, sure
}

func (l *line) readInputs() {
	l.files, l.judged = map[string]*file{}, map[*file]*extract.Linked{}
	l.dirs = append(l.args.Values("-L"), l.systemDirs()...)
	sources, static := l.args.CSources(), l.args.Has("-static", "-static-pie")
	for i, a := range l.args {
		options := strings.TrimPrefix(strings.Join(a.Words, ","), "-Wl,")
		switch {
		case a.Name == "-l":
			l.inputs = append(l.inputs, l.library(a.Value, static)...)
		case a.Name == "" && !slices.Contains(sources, i):
			l.inputs = append(l.inputs, l.open(a.Value))
		case !strings.HasPrefix(a.Name, "-Wl,") && a.Name != "-Xlinker":
		case redirects.MatchString(options):
			l.inputs = slices.Insert(l.inputs, 0, nil)
		case strings.LastIndex(options, "Bstatic") != strings.LastIndex(options, "Bdynamic"):
			static = strings.LastIndex(options, "Bstatic") > strings.LastIndex(options, "Bdynamic")
		}
	}
	for _, name := range []string{"libc.so.6", "libm.so.6", "libc_nonshared.a", "libgcc.a"} {
		if f := l.search(l.dirs, name); f != nil {
			l.inputs = append(l.inputs, f)
		}
	}
}

// library returns the input for -lname, or none for a part of the runtime that is only a script.
func (l *line) library(name string, static bool) []*file {
	names := []string{"lib" + name + ".so", "lib" + name + ".a"}
	if exact, ok := strings.CutPrefix(name, ":"); ok {
		names = []string{exact}
	} else if static {
		names = names[1:]
	}
	f := l.search(l.dirs, names...)
	if f == nil && runtimeFile.MatchString(names[0]) {
		return nil
	}
	return []*file{f}
}

func (l *line) systemDirs() []string {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, l.compiler[0], slices.Concat(l.compiler[1:], []string{"-print-search-dirs"})...)
	cmd.Env = append(os.Environ(), "LC_ALL=C")
	out, _ := cmd.Output() // without an answer the C library is not found, and little is local
	_, list, _ := strings.Cut(string(out), "libraries: =")
	list, _, _ = strings.Cut(list, "\n")
	return filepath.SplitList(list)
}

func (l *line) search(dirs []string, names ...string) *file {
	for _, dir := range dirs {
		for _, name := range names {
			if path := dir + "/" + name; dir != "" && paths.IsRegular(path) {
				return l.open(path)
			}
		}
	}
	return nil
}

func (l *line) open(path string) *file {
	f, ok := l.files[path]
	if !ok {
		f = readFile(path)
		l.files[path] = f
	}
	return f
}

// judge follows all that a library needs: the libraries that it names, and each input that
// defines one of its symbols.
func (l *line) judge(library *file) *extract.Linked {
	linked := &extract.Linked{Name: filepath.Base(library.path), Local: true, Symbols: map[string]bool{}}
	reached := []*file{library}
	reach := func(f *file) {
		if f == nil {
			linked.Local = false
		} else if !slices.Contains(reached, f) {
			reached = append(reached, f)
		}
	}
	for i := 0; i < len(reached); i++ {
		f := reached[i]
		for _, name := range f.libraries {
			reach(l.search(slices.Concat(f.before, filepath.SplitList(os.Getenv("LD_LIBRARY_PATH")), f.after, l.dirs), name))
		}
		for symbol := range f.symbols {
			linked.Symbols[symbol], linked.UsesMPI = true, linked.UsesMPI || mpiSymbol.MatchString(symbol)
			definers, sure := l.definers(symbol)
			linked.Local = linked.Local && !unbounded.MatchString(symbol) && (sure || !f.needs[symbol] || !slices.ContainsFunc(definers, isOwn))
			for _, definer := range definers {
				reach(definer)
			}
		}
	}
	for _, f := range reached {
		for symbol := range f.needs {
			linked.Local = linked.Local && slices.ContainsFunc(reached, func(g *file) bool { return g.defines[symbol] })
		}
	}
	linked.Local = linked.Local && !linked.UsesMPI
	return linked
}

func isOwn(f *file) bool { return !f.runtime }
