package report

import (
	"fmt"
	"slices"

	"mpidl/extract/m0"
)

const (
	contextLines = 4    // shown around a marked line
	shortestFold = 8    // fewer lines than this are not worth folding
	mostFolded   = 3000 // lines in a file whose unmarked parts are still carried
)

// A linker returns the fragment of the page that shows a position, or "".
type linker func(m0.Pos) string

// A listing is a file with its marked lines.
type listing struct {
	Path string

	id      int
	source  *source
	input   bool
	marks   map[int][]mark // by index of line
	watched map[int]bool
	spans   [][]span // nil until needed
}

// A mark is a remark under a line of a listing.
type mark struct {
	Class, Label, Link string
	Text               []span
}

// A chunk is a run of lines, either shown or folded away.
type chunk struct {
	Count  int
	Folded bool
	Lines  []listedLine // empty if they are left out of the page
}

type listedLine struct {
	ID      string // set for marked lines
	Number  int
	Class   string
	Spans   []span
	Marks   []mark
	Watched bool
}

// listings collects the files that a page refers to, in that order.
type listings struct {
	files *library
	all   []*listing
}

func (ls *listings) of(s *source) *listing {
	if at := slices.IndexFunc(ls.all, func(l *listing) bool { return l.source == s }); at >= 0 {
		return ls.all[at]
	}
	l := &listing{
		Path:    printable(s.path),
		id:      len(ls.all) + 1,
		source:  s,
		input:   slices.Contains(ls.files.inputs, s),
		marks:   map[int][]mark{},
		watched: map[int]bool{},
	}
	ls.all = append(ls.all, l)
	return l
}

// mark shows the line of pos, with any remarks, and returns a link to it.
func (ls *listings) mark(pos m0.Pos, remarks ...mark) string {
	at, ok := ls.files.find(pos)
	if !ok {
		return ""
	}
	l := ls.of(at.source)
	l.marks[at.index] = append(l.marks[at.index], remarks...)
	return "#" + l.anchor(at.index)
}

func (ls *listings) link(pos m0.Pos) string { return ls.mark(pos) }

// watch tags the line of pos as watched, and returns a link to it.
func (ls *listings) watch(pos m0.Pos) string {
	if at, ok := ls.files.find(pos); ok {
		ls.of(at.source).watched[at.index] = true
	}
	return ls.link(pos)
}

func (l *listing) anchor(index int) string { return fmt.Sprintf("file%d-line%d", l.id, index+1) }

// Marked reports whether the page refers to any line of the file.
func (l *listing) Marked() bool { return len(l.marks) > 0 }

// Chunks returns the file, folded except around its marks.
func (l *listing) Chunks() []chunk {
	near := make([]bool, len(l.source.lines))
	for index := range l.marks {
		for i := max(index-contextLines, 0); i <= min(index+contextLines, len(near)-1); i++ {
			near[i] = true
		}
	}
	carried := l.input && len(near) <= mostFolded
	var chunks []chunk
	for start, end := 0, 0; start < len(near); start = end {
		for end < len(near) && near[end] == near[start] {
			end++
		}
		c := chunk{Count: end - start, Folded: !near[start] && end-start >= shortestFold && (l.Marked() || !carried)}
		for i := start; i < end && (carried || !c.Folded); i++ {
			c.Lines = append(c.Lines, l.line(i))
		}
		chunks = append(chunks, c)
	}
	return chunks
}

func (l *listing) line(index int) listedLine {
	if l.spans == nil {
		l.spans = highlight(l.source)
	}
	line := listedLine{Number: place{l.source, index}.pos(0).Line, Spans: l.spans[index], Watched: l.watched[index]}
	if marks, ok := l.marks[index]; ok {
		line.ID, line.Marks = l.anchor(index), marks
		if len(marks) > 0 {
			line.Class = marks[0].Class
		}
	}
	return line
}
