// Package flat turns preprocessed tokens into the text that the parser library
// reads, and maps offsets in that text back to the tokens.
//
// On the way it drops the declarations of system headers that the user's code
// cannot reach, and respells the C that gcc takes and the library does not.
package flat

import (
	"fmt"
	"sort"
	"strings"

	"mpidl/frontend/internal/cpp"
)

// Limits on what reaches the parser, which needs far more memory a token than the
// preprocessor does.
const (
	maxTokens = 3_000_000
	maxBytes  = 128 << 20
)

// Text is a translation unit without directives, but for #pragma pack.
type Text struct {
	Bytes  []byte
	Tokens []cpp.Token // without pragmas

	// Unfollowed, if not empty, describes an attribute or pragma whose effect the
	// parser will miss.
	Unfollowed   string
	UnfollowedAt cpp.Pos

	Linkage Linkage

	vocabulary *vocabulary
	offsets    []int32
	pragmas    map[int][]string // by the index of the token that follows them
}

// Options control New.
type Options struct {
	Keep       []string // names whose system declarations stay even if nothing uses them
	ShortEnums bool     // every enumeration is packed
	Lean       bool     // unused declarations of any header go, and the content of long tables
	Pack       int      // the greatest alignment of a member, or 0
}

// New flattens unit. Its error is a *cpp.Error.
func New(unit *cpp.Output, opts Options) (*Text, error) {
	v := newVocabulary(unit)
	if err := v.checkBrackets(unit.Tokens); err != nil {
		return nil, err
	}
	tokens := v.prune(unit.Tokens, opts)
	if opts.Lean && len(tokens) > mostConstants {
		tokens = v.abridgeTables(tokens)
	}
	if len(tokens) > maxTokens {
		return nil, unit.Errorf(tokens[maxTokens].Pos, "split the file",
			"the file passes the limit of %d tokens of its own", maxTokens)
	}
	original := tokens
	tokens = v.respell(v.markPacked(tokens, opts.ShortEnums))
	if err := v.checkChains(tokens); err != nil {
		return nil, err
	}
	if err := v.checkTags(tokens); err != nil {
		return nil, err
	}
	f := &Text{vocabulary: v, pragmas: map[int][]string{}, Linkage: v.findLinkage(tokens)}
	// Respelling drops the attributes of an enumeration, and brings out those in [[ ]].
	if f.UnfollowedAt, f.Unfollowed = v.findUnfollowed(original, opts); f.Unfollowed == "" {
		f.UnfollowedAt, f.Unfollowed = v.findUnfollowed(tokens, opts)
	}
	return f, f.write(tokens, opts.Pack)
}

func (f *Text) write(tokens []cpp.Token, pack int) error {
	const typicalToken, longLine = 5, 200
	unit := f.vocabulary
	f.Bytes, f.Tokens, f.offsets = make([]byte, 0, typicalToken*len(tokens)), tokens[:0], make([]int32, 0, len(tokens))
	if pack > 0 {
		f.Bytes = fmt.Appendf(f.Bytes, "#pragma pack(%d)\n", pack)
	}
	var before cpp.Token
	lineStart := 0
	for _, t := range tokens {
		text := unit.Text(t)
		switch {
		case len(f.Bytes)+len(text) > maxBytes:
			return unit.Errorf(t.Pos, "split the file", "the file passes the limit of %d MiB after macro expansion", maxBytes>>20)
		case t.Kind == cpp.Pragma:
			f.pragma(text)
			continue
		case t.Flags&cpp.Spaced == 0 && !mayJoin(before, t):
		case len(f.Bytes)-lineStart > longLine: // the library copies a line as it grows
			f.Bytes = append(f.Bytes, '\n')
			lineStart = len(f.Bytes)
		default:
			f.Bytes = append(f.Bytes, ' ')
		}
		f.Tokens, f.offsets = append(f.Tokens, t), append(f.offsets, int32(len(f.Bytes)))
		f.Bytes, before = append(f.Bytes, text...), t
	}
	f.Bytes = append(f.Bytes, '\n')
	return nil
}

func (f *Text) pragma(text string) {
	f.pragmas[len(f.Tokens)] = append(f.pragmas[len(f.Tokens)], text)
	if isPack(text) {
		f.Bytes = append(f.Bytes, "\n#pragma "+text+"\n"...)
	}
}

// isPack reports whether a pragma changes the layout of structures.
func isPack(pragma string) bool {
	return (strings.HasPrefix(pragma, "pack(") || strings.HasPrefix(pragma, "pack (")) &&
		strings.HasSuffix(pragma, ")") && !strings.ContainsAny(pragma, `"'`)
}

// mayJoin reports whether two tokens could read as one with nothing between them.
func mayJoin(a, b cpp.Token) bool {
	aloof := func(t cpp.Token) bool { return t.Sym < 128 && strings.ContainsRune("()[]{},;", rune(t.Sym)) }
	switch {
	case aloof(a) || aloof(b):
		return false
	case a.Kind == cpp.Number || b.Kind == cpp.Number && a.Sym == '.':
		return (a.Flags|b.Flags)&cpp.Expanded != 0 || b.Kind != cpp.Punct
	}
	return (a.Kind == cpp.Punct) == (b.Kind == cpp.Punct)
}

// Index returns the index in Tokens of the token at or before an offset in Bytes.
func (f *Text) Index(offset int) int {
	return max(0, sort.Search(len(f.offsets), func(i int) bool { return int(f.offsets[i]) > offset })-1)
}

// Release frees all that only parsing needs. Tokens can still be found and spelled.
func (f *Text) Release() {
	f.vocabulary.Retain(f.Tokens)
	f.Bytes, f.vocabulary = nil, nil
}

// HasPragmas reports whether there is any pragma.
func (f *Text) HasPragmas() bool { return len(f.pragmas) > 0 }

// Pragmas returns the pragmas just before Tokens[index].
func (f *Text) Pragmas(index int) []string { return f.pragmas[index] }

// Declarations returns the index in Tokens at which each external declaration starts.
func (f *Text) Declarations() (starts []int) {
	p := pruner{vocabulary: f.vocabulary, tokens: f.Tokens}
	for from := 0; from < len(f.Tokens); from = p.cut(from).to {
		starts = append(starts, from)
	}
	return starts
}

// Before returns the text before Tokens[index].
func (f *Text) Before(index int) []byte { return f.Bytes[:f.offsets[index]] }
