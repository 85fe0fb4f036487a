package frontend

import (
	"embed"
	"errors"
	"io/fs"
	"slices"
	"strconv"
	"strings"
	"syscall"

	"modernc.org/cc/v4"

	"mpidl/frontend/internal/compiler"
	"mpidl/frontend/internal/cpp"
)

//go:embed builtin
var builtin embed.FS

// builtinRoot stands for the embedded directory in paths.
const builtinRoot = "<built-in>"

// opening is the text that cc wants first. It takes the second declaration out of
// the tree again, but only if a plain one precedes it.
const opening = "typedef void *__builtin_va_list; int __predefined_declarator;"

// alwaysKept names the declarations that cc or the analysis needs even if the file
// does not.
var alwaysKept = []string{
	"__builtin_va_list", "__predefined_declarator", "__predefined_size_t", "__predefined_wchar_t",
	"__predefined_ptrdiff_t", ConstantPrefix + "integers", ConstantPrefix + "handles", "MPI_Status",
}

// c23 is the value of __STDC_VERSION__ in the final C23; compilers give drafts less.
const c23 = 202311

// preprocessor describes the job's compiler and flags to package cpp.
func (j *job) preprocessor() *cpp.Config {
	dirs, firstAngled := compiler.SearchPath(j.command, j.compiler.Facts, j.dir)
	firstSystem := slices.IndexFunc(dirs, func(d cpp.Dir) bool { return d.System })
	if firstSystem >= 0 {
		dirs = slices.Insert(dirs, firstSystem, cpp.Dir{Path: builtinRoot + "/override", System: true})
	}
	if j.builtinMPI {
		dirs = append(dirs, cpp.Dir{Path: builtinRoot + "/include", System: true})
	}
	seenMPI := false
	return &cpp.Config{
		Dialect: j.dialect(),
		Prelude: []cpp.Source{
			cpp.Text(builtinRoot, opening),
			cpp.Text(builtinRoot, j.compiler.Predefined),
			{Path: builtinRoot, File: readBuiltin("/prelude.h")},
			cpp.Text(builtinRoot, libraryBuiltins()),
		},
		CommandLine: j.command.Macros,
		MacroFiles:  j.command.MacroFiles,
		Forced:      j.command.Forced,
		Dirs:        dirs,
		FirstAngled: firstAngled,
		Read:        j.readHeader,
		Operators:   j.compiler.Operators,
		Ask:         j.compiler.Ask,
		AfterHeader: func(h *cpp.Header) string {
			if seenMPI || !isMPIHeader(h) {
				return ""
			}
			seenMPI, j.unit.BuiltinMPI = true, strings.HasPrefix(h.Path, builtinRoot)
			h.MarkSystem()
			return byMeaning(h)
		},
	}
}

func (j *job) dialect() cpp.Dialect {
	const c99, c17 = 199901, 201710
	version, _ := strconv.Atoi(strings.TrimSuffix(j.compiler.Macro("__STDC_VERSION__"), "L"))
	gnu := j.compiler.Macro("__STRICT_ANSI__") == ""
	return cpp.Dialect{
		RawStrings:      gnu && version >= c99 && j.compiler.Macro("__clang__") == "",
		DigitSeparators: version > c17,
		Elifdef:         gnu || version > c17,
		True:            version >= c23,
		UnsignedChar:    j.compiler.Macro("__CHAR_UNSIGNED__") != "",
	}
}

func (j *job) encoding() cpp.Encoding {
	return cpp.Encoding{Trigraphs: j.command.Trigraphs, Charset: j.command.Charset}
}

// libraryBuiltins returns cc's prototypes of gcc's built-in functions, without its
// macros, which prelude.h replaces.
func libraryBuiltins() string {
	var text strings.Builder
	for line := range strings.Lines(cc.Builtin) {
		if strings.HasSuffix(line, ");\n") && !strings.HasPrefix(line, "#") {
			text.WriteString(line)
		}
	}
	return text.String()
}

// readBuiltin returns an embedded file, or nil.
func readBuiltin(name string) *cpp.File {
	text, err := builtin.ReadFile("builtin" + name)
	if err != nil {
		return nil
	}
	return cpp.NewFile(text, nil, cpp.Encoding{})
}

type headerKey struct {
	path     string
	encoding cpp.Encoding
}

// readHeader returns the header at path, or nil if there is none.
func (j *job) readHeader(path string) (*cpp.File, error) {
	if name, ok := strings.CutPrefix(path, builtinRoot); ok {
		return readBuiltin(name), nil
	}
	key := headerKey{compiler.Resolve(j.dir, path), j.encoding()}
	return j.parser.headers.get(key, func() (*cpp.File, error) {
		text, info, err := readText(key.path, path, false)
		if errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR) || errors.Is(err, syscall.EISDIR) {
			return nil, nil
		}
		if err != nil {
			return nil, err
		}
		return cpp.NewFile(text, info, key.encoding), nil
	})
}
