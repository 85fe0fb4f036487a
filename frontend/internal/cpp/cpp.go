// Package cpp is a C preprocessor that follows gcc.
//
// The parser library has one too. This one exists because the rewriter must know
// whether a token is really written where it seems to be, because every limit
// must hold before memory is spent, and because reading headers is most of the
// work on a typical file.
//
// Built-in text may use one directive more than C has. "#disguise" is written
// like "#define" and gives a name a replacement in program text only: #if and
// #ifdef go on seeing the name as it was.
package cpp

import "sync"

// Limits on one run, each far above what programs need.
const (
	maxIncludeDepth = 200         // gcc's
	maxReadings     = 100_000     // inclusions
	maxTextRead     = 512 << 20   // bytes, over all inclusions
	maxMacroDepth   = 1000        // macro calls in the arguments of macro calls
	maxUseWork      = 4_000_000   // tokens handled for one use of a macro
	maxTotalWork    = 100_000_000 // tokens handled for all uses
	maxTokens       = 8_000_000   // in the output
	maxMadeUpBytes  = 64 << 20    // of spellings made by # and ##
	bytesPerToken   = 8           // the rate at which made-up text counts as work
	bytesPerSymbol  = 64          // what a spelling costs beyond its text
)

// A Source is a file and its name.
type Source struct {
	Path string
	*File
}

// A Dir is a directory that #include searches.
type Dir struct {
	Path   string
	System bool
	Owner  Owner
}

// Config describes a compiler and its flags.
type Config struct {
	Dialect Dialect
	// Prelude is built-in text that is read first.
	Prelude []Source
	// CommandLine is -D and -U, as directives.
	CommandLine string
	// MacroFiles and Forced are the values of -imacros and -include.
	MacroFiles, Forced []string
	// Dirs is the search path. #include <...> starts at index FirstAngled.
	Dirs        []Dir
	FirstAngled int
	// Read returns a header, or nil and no error if there is none at path.
	Read func(path string) (*File, error)
	// Operators are the compiler's feature tests, such as __has_attribute, and Ask
	// evaluates one.
	Operators []string
	Ask       func(operator, operand string, inSystemHeader bool) (string, error)
	// AfterHeader returns built-in text to be read when a header ends, or "".
	AfterHeader func(*Header) string
}

// Output is a preprocessed translation unit.
type Output struct {
	*Symbols
	Outline
	Tokens []Token

	dialect   Dialect
	readings  []*reading
	main      *reading
	readTwice map[int]bool // offsets in main; see findReadTwice
}

type preprocessor struct {
	*Output
	cfg *Config

	in      *input // the innermost open file
	nextPos Pos
	files   map[string]*File // by path; nil where there is none
	guards  map[*File]Sym    // the macro that makes a file empty
	once    []*File          // those with #pragma once
	saved   map[Sym][]*macro // by #pragma push_macro
	defined []Token          // the names of macros defined outside system headers
	origin  int              // that of the main file's present directive
	counter int              // __COUNTER__

	contexts    []context
	spare       [][]Token // buffers of finished contexts
	depth       int       // of expandAll
	inCondition bool      // expanding the expression of an #if
	work        int       // tokens that expansion has handled
	workAtUse   int       // work when the present use of a macro began
	madeUpBytes int       // held by spellings that are in no file
}

// typicalTokens has room to spare for a file with all the usual headers.
const typicalTokens = 1 << 18

// A fresh buffer for each file would be a third of all that parsing allocates.
var tokenBuffers = sync.Pool{New: func() any { return new([typicalTokens]Token) }}

// ReleaseTokens lets another run use the memory of Tokens.
func (o *Output) ReleaseTokens() {
	if cap(o.Tokens) == typicalTokens {
		tokenBuffers.Put((*[typicalTokens]Token)(o.Tokens[:typicalTokens]))
	}
	o.Tokens = nil
}

// Run preprocesses main. Its error is an *Error.
func Run(cfg *Config, main Source) (out *Output, err error) {
	p := &preprocessor{
		Output: &Output{Symbols: newSymbols(), Tokens: tokenBuffers.Get().(*[typicalTokens]Token)[:0], dialect: cfg.Dialect},
		cfg:    cfg,
		origin: beforeMain,
		files:  map[string]*File{},
		guards: map[*File]Sym{},
		saved:  map[Sym][]*macro{},
	}
	defer func() {
		switch fault := recover().(type) {
		case nil:
		case *Error:
			out, err = nil, fault
		default:
			panic(fault)
		}
	}()
	p.main = p.newReading(main, false)
	p.defineBuiltins()
	for _, source := range cfg.Prelude {
		p.enterBuiltin(source)
		p.drain()
	}
	p.enter(p.newReading(Text("<command-line>", cfg.CommandLine), false), notSearched)
	p.drain()
	for _, name := range cfg.MacroFiles {
		before := len(p.Tokens)
		p.force(name)
		p.Tokens = p.Tokens[:before]
	}
	for _, name := range cfg.Forced {
		p.force(name)
	}
	p.enter(p.main, notSearched)
	p.drain()
	p.finishOutline()
	p.findReadTwice()
	return p.Output, nil
}

// fail ends the run with an error.
func (p *preprocessor) fail(pos Pos, format string, args ...any) {
	panic(p.Errorf(pos, "", format, args...))
}

// drain preprocesses until no file is open.
func (p *preprocessor) drain() {
	for p.in != nil {
		switch t := p.next(); {
		case t.Kind == end:
			p.leave()
		case t.Sym == symPragma:
			p.pragmaOperator(t)
		default:
			p.emit(t)
		}
	}
}

func (p *preprocessor) emit(t Token) {
	if len(p.Tokens) == maxTokens {
		panic(p.Errorf(t.Pos, "split the file", "the file passes the limit of %d tokens after macro expansion", maxTokens))
	}
	p.Tokens = append(p.Tokens, t)
}
