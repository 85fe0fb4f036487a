package cpp

import (
	"path/filepath"
	"slices"
	"strings"
)

// A headerName is the operand of #include or __has_include.
type headerName struct {
	name   string
	angled bool
	pos    Pos
}

// A found header is a file and the directory that holds it.
type found struct {
	Source
	dir     int
	system  bool
	library bool
}

// include obeys #include, #include_next and #import.
func (p *preprocessor) include(word Token) {
	h := p.readHeaderName(word)
	f, ok := p.find(h, p.Text(word) == "include_next")
	if !ok {
		err := p.Errorf(h.pos, "name its directory with -I", "%s: no such file or directory", h.name)
		err.Missing = h.name
		panic(err)
	}
	p.noteDirective(word)
	p.open(f, h.pos)
	if p.Text(word) == "import" {
		p.once = append(p.once, f.File)
	}
}

// force reads a file that a flag names.
func (p *preprocessor) force(name string) {
	f, ok := p.try("", name, notSearched, false, p.main.base)
	if !ok {
		f, ok = p.search(headerName{name: name}, 0)
	}
	if !ok {
		panic(&Error{Position: Position{File: name}, Message: "no such file or directory",
			Hint: "-include or -imacros names it; correct that flag, or name its directory with -I"})
	}
	p.open(f, p.main.base)
	p.drain()
}

// open starts to read a header, unless that is known to yield nothing.
func (p *preprocessor) open(f found, pos Pos) {
	if guard, ok := p.guards[f.File]; ok && p.isDefined(guard) {
		return
	}
	if slices.ContainsFunc(p.once, func(seen *File) bool { return sameFile(seen, f.File) }) {
		return
	}
	const hint = "look for headers that include each other without an include guard"
	switch {
	case p.in != nil && p.in.depth >= maxIncludeDepth:
		panic(p.Errorf(pos, hint, "#include passes the depth limit of %d", maxIncludeDepth))
	case len(p.readings) > maxReadings:
		panic(p.Errorf(pos, hint, "#include passes the limit of %d inclusions", maxReadings))
	case int(p.nextPos)+len(f.text) > maxTextRead:
		panic(p.Errorf(pos, hint, "#include passes the limit of %d MiB of text", maxTextRead>>20))
	}
	p.enter(p.newReading(f.Source, f.system || p.in != nil && p.in.system), f.dir)
	p.in.library = f.library
}

// readHeaderName reads the rest of an #include line.
func (p *preprocessor) readHeaderName(word Token) headerName {
	in := p.in
	in.skipBlanks()
	// A header name is no string: backslashes and // mean nothing in it.
	if i := strings.IndexByte(`"<`, in.peek(0)); i >= 0 {
		rest := in.text[in.at+1:]
		if n := strings.IndexAny(rest, `">`[i:i+1]+"\n"); n >= 0 && rest[n] != '\n' {
			h := headerName{rest[:n], i == 1, in.pos()}
			in.at += n + 2
			return h
		}
	}
	return p.headerName(word, p.restOfLine(in))
}

// headerName makes a header name of tokens, expanding macros if it must.
func (p *preprocessor) headerName(at Token, tokens []Token) headerName {
	if len(tokens) > 0 && tokens[0].Kind == Name {
		tokens = p.expandAll(tokens, at)
	}
	if len(tokens) > 0 && tokens[0].Kind == String {
		return headerName{contents(p.Text(tokens[0])), false, tokens[0].Pos}
	}
	closing := slices.IndexFunc(tokens, func(t Token) bool { return t.Sym == '>' })
	if closing < 0 || tokens[0].Sym != '<' {
		p.fail(at.Pos, `%s expects "FILE" or <FILE>`, p.Text(at))
	}
	return headerName{p.spell(tokens[1:closing]), true, tokens[0].Pos}
}

// find looks for a header from the innermost file; with next, only in the
// directories after that file's own.
func (p *preprocessor) find(h headerName, next bool) (found, bool) {
	switch {
	case filepath.IsAbs(h.name):
		return p.try("", h.name, notSearched, false, h.pos)
	case next && p.in.reading != p.main:
		return p.search(h, p.in.dir+1)
	case h.angled:
		return p.search(h, p.cfg.FirstAngled)
	}
	beside, _ := filepath.Split(p.in.path)
	if f, ok := p.try(beside, h.name, notSearched, false, h.pos); ok {
		return f, true
	}
	return p.search(h, 0)
}

func (p *preprocessor) search(h headerName, from int) (found, bool) {
	for i := from; i < len(p.cfg.Dirs); i++ {
		if f, ok := p.try(p.cfg.Dirs[i].Path, h.name, i, p.cfg.Dirs[i].System, h.pos); ok {
			return f, true
		}
	}
	return found{}, false
}

// try looks for name in one directory. The path is not cleaned, since "link/.."
// is not ".".
func (p *preprocessor) try(dir, name string, index int, system bool, pos Pos) (found, bool) {
	path := name
	if dir != "" {
		path = strings.TrimSuffix(dir, "/") + "/" + name
	}
	file, known := p.files[path]
	if !known {
		var err error
		if file, err = p.cfg.Read(path); err != nil {
			fault := p.Errorf(pos, "", "cannot read %s", path)
			fault.Err = err
			panic(fault)
		}
		p.files[path] = file
	}
	return found{Source{path, file}, index, system, file != nil && p.ofLibrary(name, index)}, file != nil
}
