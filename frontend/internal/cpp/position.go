package cpp

import (
	"fmt"
	"os"
	"sort"
)

// A Pos is an offset into all the text that a run read, laid end to end. A file
// that is read twice has two ranges.
type Pos uint32

// A Position is a place as the compiler would name it, after #line.
type Position struct {
	File         string
	Line, Column int
}

// An Error is a fault in the source, or a limit that it passes.
type Error struct {
	Position
	Message string
	Hint    string
	Missing string // the header that was not found, if that is the fault
	Err     error  // from Config.Read
}

func (e *Error) Error() string {
	return fmt.Sprintf("%s:%d:%d: %s", e.File, e.Line, e.Column, e.Message)
}

// A reading is one pass over a file.
type reading struct {
	*File
	path    string
	base    Pos
	system  bool
	library bool // see Output.InLibrary
	origin  int  // see Output.Origin
	renames []rename
	mention string // see Output.NoteMentions
}

// A rename is the effect of a #line directive on the text from offset at.
type rename struct {
	at    int
	file  string
	delta int
}

func (o *Output) readingAt(pos Pos) *reading {
	i := sort.Search(len(o.readings), func(i int) bool { return o.readings[i].base > pos })
	return o.readings[i-1]
}

// Position says where pos is.
func (o *Output) Position(pos Pos) Position {
	r := o.readingAt(pos)
	at := int(pos - r.base)
	line, column := r.lineColumn(at)
	i := sort.Search(len(r.renames), func(i int) bool { return r.renames[i].at > at })
	if i == 0 {
		return Position{r.path, line, column}
	}
	return Position{r.renames[i-1].file, line + r.renames[i-1].delta, column}
}

// Errorf returns an error at pos.
func (o *Output) Errorf(pos Pos, hint, format string, args ...any) *Error {
	return &Error{Position: o.Position(pos), Message: fmt.Sprintf(format, args...), Hint: hint}
}

// InMain reports whether pos is in the main file.
func (o *Output) InMain(pos Pos) bool {
	return o.main.base <= pos && int(pos-o.main.base) <= len(o.main.text)
}

// Written returns the bytes of the main file that hold t, if an edit there would
// change t and no other token.
func (o *Output) Written(t Token) (start, end int, ok bool) {
	if t.Flags&Expanded != 0 || o.readingAt(t.Pos) != o.main {
		return 0, 0, false
	}
	at := int(t.Pos - o.main.base)
	if o.readTwice[at] {
		return 0, 0, false
	}
	l := lexer{text: o.main.text, at: at, dialect: o.dialect}
	l.scan()
	return o.main.rawOffset(at), o.main.rawEnd(l.at - 1), true
}

// findReadTwice notes the text that a main file which includes itself yields again.
func (o *Output) findReadTwice() {
	for _, r := range o.readings {
		if r == o.main || !sameFile(r.File, o.main.File) {
			continue
		}
		o.readTwice = map[int]bool{}
		for _, t := range o.Tokens {
			if r := o.readingAt(t.Pos); r != o.main && sameFile(r.File, o.main.File) {
				o.readTwice[int(t.Pos-r.base)] = true
			}
		}
		return
	}
}

func sameFile(a, b *File) bool {
	return a == b || a.info != nil && b.info != nil && os.SameFile(a.info, b.info)
}

// NoteMentions remembers for each header the first of some names that it uses,
// so that Mention can tell when Tokens is gone.
func (o *Output) NoteMentions(names []string) {
	wanted := make([]bool, o.Len())
	for _, name := range names {
		if sym, ok := o.index[name]; ok {
			wanted[sym] = true
		}
	}
	for _, t := range o.Tokens {
		if !wanted[t.Sym] {
			continue
		}
		if r := o.readingAt(t.Pos); r != o.main && r.mention == "" {
			r.mention = o.Text(t)
		}
	}
}

// Mention returns the name that is noted for the header at pos, or "".
func (o *Output) Mention(pos Pos) string { return o.readingAt(pos).mention }
