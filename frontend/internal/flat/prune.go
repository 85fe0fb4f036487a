package flat

import (
	"slices"
	"strings"

	"mpidl/frontend/internal/cpp"
)

// A declaration is one external declaration: tokens[from:to].
type declaration struct {
	from, to int
	body     int // the index of a function's opening brace, or 0
	kept     bool
}

// A pruner finds the system declarations that a file needs. It compares names
// without regard to scope, so it may keep too much but never too little.
type pruner struct {
	*vocabulary
	lean         bool // see Options
	tokens       []cpp.Token
	declarations []declaration

	// The declarations that declare each name, as linked lists. Zero ends a list.
	first []int32 // by symbol
	links []link

	pending []int // kept declarations whose names are yet to be followed
}

type link struct{ declaration, next int32 }

// prune returns tokens without the system declarations that nothing refers to.
func (v *vocabulary) prune(tokens []cpp.Token, opts Options) []cpp.Token {
	roots := v.Scan(strings.Join(opts.Keep, " "), cpp.Token{})
	p := &pruner{vocabulary: v, lean: opts.Lean, tokens: tokens, first: make([]int32, v.Len()), links: make([]link, 1, len(tokens)/16+1)}
	for from := 0; from < len(tokens); {
		d := p.cut(from)
		p.declarations = append(p.declarations, d)
		p.index(len(p.declarations) - 1)
		from = d.to
	}
	p.follow(roots)
	for len(p.pending) > 0 {
		d := &p.declarations[p.pending[0]]
		p.pending = p.pending[1:]
		p.follow(p.significant(d))
	}
	return p.gather()
}

// cut finds the end of the declaration that starts at from. The definition of a
// K&R function comes out in pieces, which index keeps together.
func (p *pruner) cut(from int) declaration {
	if p.tokens[from].Kind == cpp.Pragma {
		return declaration{from: from, to: from + 1}
	}
	var before cpp.Token // the last token outside attributes
	initialised := false
	for i := from; i < len(p.tokens); i++ {
		switch t := p.tokens[i]; {
		case t.Sym == ';':
			return declaration{from: from, to: i + 1}
		case p.class(t) == annotation || t.Kind == cpp.Pragma:
			i = afterOperand(p.tokens, i)
			continue
		case t.Sym == '{' && !initialised && before.Kind != cpp.Name:
			return declaration{from: from, to: closing(p.tokens, i) + 1, body: i}
		case t.Sym == '=':
			initialised = true
		}
		i = closing(p.tokens, i)
		before = p.tokens[i]
	}
	return declaration{from: from, to: len(p.tokens)}
}

// index notes what a declaration declares, or keeps it if it is needed in any case.
func (p *pruner) index(n int) {
	d := p.declarations[n]
	tokens := p.tokens[d.from:d.to]
	if tokens[0].Sym == ';' || p.definesKeyword(tokens) { // the parser refuses both
		return
	}
	if tokens[0].Sym == '{' { // the body of a K&R function: keep whatever led up to it
		for i := n - 1; i >= 0 && p.declarations[i].body == 0; i-- {
			p.keep(i)
		}
	}
	links := len(p.links)
	if (!slices.ContainsFunc(tokens, isUsers) || p.lean && p.onlyDeclares(d)) && !p.acts(d) {
		p.declaredNames(tokens, func(name cpp.Token) {
			p.links = append(p.links, link{int32(n), p.first[name.Sym]})
			p.first[name.Sym] = int32(len(p.links) - 1)
		})
	}
	if len(p.links) == links {
		p.keep(n)
	}
}

// definesKeyword recognises "typedef float _Float32;" and its kin, which glibc has
// for compilers that lack these keywords.
func (p *pruner) definesKeyword(tokens []cpp.Token) bool {
	name := at(tokens, len(tokens)-2)
	return p.class(name) == basicType && strings.HasPrefix(p.Text(name), "_Float")
}

func isUsers(t cpp.Token) bool { return t.Flags&cpp.System == 0 }

// onlyDeclares reports whether d is in a header, and is a plain prototype, typedef,
// tagged type or extern variable. A project's main header may have thousands, and
// each file would pay the parser for them all.
func (p *pruner) onlyDeclares(d declaration) bool {
	tokens := p.tokens[d.from:d.to]
	if d.body != 0 || slices.ContainsFunc(tokens, func(t cpp.Token) bool { return p.InMain(t.Pos) || p.class(t) == annotation }) {
		return false
	}
	for i := 0; i < len(tokens); i = closing(tokens, i) + 1 {
		if tokens[i].Sym == '=' {
			return false
		}
	}
	last := len(tokens) - 2 // before the semicolon
	switch p.Text(tokens[0]) {
	case "typedef", "extern":
		return true
	case "struct", "union", "enum":
		if at(tokens, last).Sym == '}' {
			return true
		}
	}
	// In a prototype, the first parenthesis follows a type and a name, and ends the declaration.
	isType := func(t cpp.Token) bool { return p.class(t) == basicType || p.isIdentifier(t) }
	open := slices.IndexFunc(tokens, func(t cpp.Token) bool { return bracket(t) != 0 || t.Sym == ',' })
	return open > 1 && tokens[open].Sym == '(' && closing(tokens, open) == last && at(tokens, open+1).Sym != '*' &&
		p.isIdentifier(tokens[open-1]) && slices.ContainsFunc(tokens[:open-1], isType)
}

// acts reports whether a declaration matters though nothing in the file names it:
// it defines something for other files, or runs by itself.
func (p *pruner) acts(d declaration) bool {
	defines, private := d.body != 0, false
	for _, t := range p.tokens[d.from:d.to] {
		switch {
		case t.Sym == '{':
			return defines && !private
		case t.Sym == '=':
			defines = true
		case p.class(t) == local:
			private = true
		case t.Kind == cpp.Name && (strings.Contains(p.Text(t), "structor") || p.attributeName(t) == "section"):
			return true
		}
	}
	return defines && !private
}

func (p *pruner) keep(n int) {
	if !p.declarations[n].kept {
		p.declarations[n].kept = true
		p.pending = append(p.pending, n)
	}
}

// follow keeps the declarations of every name among tokens.
func (p *pruner) follow(tokens []cpp.Token) {
	for _, t := range tokens {
		for l := p.first[t.Sym]; l != 0; l = p.links[l].next {
			p.keep(int(p.links[l].declaration))
		}
		p.first[t.Sym] = 0
	}
}

// significant returns the tokens of d, less a body that only speeds a library
// function up. Those are the C library's "extern inline" versions and the
// compiler's intrinsics, which are written in built-ins that the parser lacks.
func (p *pruner) significant(d *declaration) []cpp.Token {
	tokens := p.tokens[d.from:d.to]
	if d.body == 0 || slices.ContainsFunc(tokens, isUsers) {
		return tokens
	}
	head := p.tokens[d.from:d.body]
	shortcut := slices.ContainsFunc(head, func(t cpp.Token) bool {
		return p.Text(t) == "__gnu_inline__" || p.Text(t) == "__nodebug__"
	})
	if !shortcut || slices.ContainsFunc(tokens, func(t cpp.Token) bool { return strings.Contains(p.Text(t), "MPI_") }) {
		return tokens
	}
	return head
}

func (p *pruner) gather() []cpp.Token {
	out := p.tokens[:0] // never ahead of the tokens being read
	for i := range p.declarations {
		if d := &p.declarations[i]; d.kept {
			tokens := p.significant(d)
			if out = append(out, tokens...); len(tokens) < d.to-d.from {
				semicolon := p.tokens[d.body]
				semicolon.Sym = ';'
				out = append(out, semicolon)
			}
		}
	}
	return out
}
