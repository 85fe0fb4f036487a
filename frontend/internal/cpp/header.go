package cpp

// A Header is a header that has just been read to its end.
type Header struct {
	Path string

	p       *preprocessor
	in      *input
	emitted []bool // by symbol
}

// Defines reports whether name is a macro that the header or its own headers defined.
func (h *Header) Defines(name string) bool { return h.owns(h.p.macros[h.p.Intern(name)]) }

func (h *Header) owns(m *macro) bool { return m != nil && m.pos >= h.in.base }

// Mentions reports whether name occurs in the program text that the header gave.
func (h *Header) Mentions(name string) bool {
	if h.emitted == nil {
		h.emitted = make([]bool, h.p.Len())
		for _, t := range h.p.Tokens[h.in.firstToken:] {
			h.emitted[t.Sym] = true
		}
	}
	sym, ok := h.p.index[name]
	return ok && int(sym) < len(h.emitted) && h.emitted[sym]
}

// Macros yields each macro that the header or its own headers defined, and
// whether it takes arguments.
func (h *Header) Macros(yield func(name string, takesArguments bool) bool) {
	for sym, m := range h.p.macros {
		if h.owns(m) && !yield(h.p.texts[sym], m.takesArguments) {
			return
		}
	}
}

// MarkSystem makes the header and its own headers system headers.
func (h *Header) MarkSystem() {
	for i := h.in.firstToken; i < len(h.p.Tokens); i++ {
		h.p.Tokens[i].Flags |= System
	}
	for _, r := range h.p.readings {
		r.system = r.system || r.base >= h.in.base
	}
}
