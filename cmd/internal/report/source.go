package report

import (
	"bytes"
	"maps"
	"os"
	"regexp"
	"slices"
	"strconv"

	"mpidl/extract/m0"
)

// largestQuoted is the size in bytes of the largest file read only to be quoted.
const largestQuoted = 64 << 20

// A source is a file as it stands on disk.
type source struct {
	path     string
	text     []byte   // without a byte-order mark, and with every line ending as \n
	lines    [][]byte // of text
	sections []section
}

// A section is a run of lines that the compiler numbers consecutively: a
// whole file, or the part from one #line directive to the next.
type section struct {
	start int    // index of its first line
	file  string // the compiler's name for it
	line  int    // the compiler's number for its first line
}

// A place is a line of a source.
type place struct {
	source *source
	index  int
}

func (p place) text() []byte { return p.source.lines[p.index] }

func newSource(path string, data []byte) *source {
	text := bytes.TrimPrefix(data, []byte("\xef\xbb\xbf"))
	text = bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n"))
	text = bytes.ReplaceAll(text, []byte("\r"), []byte("\n"))
	s := &source{path: path, text: text}
	s.lines = bytes.Split(bytes.TrimSuffix(text, []byte("\n")), []byte("\n"))
	s.findSections()
	return s
}

var lineDirective = regexp.MustCompile(`^\s*#\s*(?:line\s+)?(\d+)\s*("(?:[^"\\]|\\.)*")?`)

func (s *source) findSections() {
	s.sections = []section{{0, s.path, 1}}
	for i, line := range s.lines {
		if bytes.IndexByte(line, '#') < 0 {
			continue
		}
		match := lineDirective.FindSubmatch(line)
		if match == nil {
			continue
		}
		number, err := strconv.Atoi(string(match[1]))
		if err != nil {
			continue
		}
		file, err := strconv.Unquote(string(match[2]))
		if err != nil {
			file = s.sections[len(s.sections)-1].file
		}
		s.sections = append(s.sections, section{i + 1, file, number})
	}
}

// candidates returns the lines to which the compiler may give the file and line of pos.
func (s *source) candidates(pos m0.Pos) []place {
	var found []place
	for i, sec := range s.sections {
		end := len(s.lines)
		if i+1 < len(s.sections) {
			end = s.sections[i+1].start - 1 // the directive holds no code
		}
		if offset := pos.Line - sec.line; sec.file == pos.File && offset >= 0 && offset < end-sec.start {
			found = append(found, place{s, sec.start + offset})
		}
	}
	return found
}

// pos returns the compiler's name for a column of the line.
func (p place) pos(column int) m0.Pos {
	sec := p.source.sections[0]
	for _, next := range p.source.sections[1:] {
		if next.start <= p.index {
			sec = next
		}
	}
	return m0.Pos{File: sec.file, Line: sec.line + p.index - sec.start, Column: column}
}

// A library finds the text that positions speak of.
type library struct {
	inputs []*source          // sorted by path
	byPath map[string]*source // nil for a file that cannot be read
}

func newLibrary(inputs map[string][]byte) *library {
	l := &library{byPath: map[string]*source{}}
	for _, path := range slices.Sorted(maps.Keys(inputs)) {
		l.byPath[path] = newSource(path, inputs[path])
		l.inputs = append(l.inputs, l.byPath[path])
	}
	return l
}

// find returns the line on which pos is really written. After a #line
// directive that is the line of the input, since the column belongs to it.
func (l *library) find(pos m0.Pos) (place, bool) {
	var found []place
	for _, s := range l.inputs {
		found = append(found, s.candidates(pos)...)
	}
	if len(found) == 0 {
		s := l.open(pos.File)
		if s == nil {
			return place{}, false
		}
		found = s.candidates(pos)
		if len(found) == 0 && pos.Line >= 1 && pos.Line <= len(s.lines) {
			// What looked like a directive stood in a comment or under #if 0.
			return place{s, pos.Line - 1}, true
		}
	}
	for _, p := range found {
		if len(found) == 1 || startsToken(p.text(), pos.Column-1) {
			return p, true
		}
	}
	return place{}, false
}

func startsToken(line []byte, at int) bool {
	return at >= 0 && at < len(line) && isWordByte(line[at]) && (at == 0 || !isWordByte(line[at-1]))
}

func isWordByte(b byte) bool {
	return b == '_' || '0' <= b && b <= '9' || 'a' <= b && b <= 'z' || 'A' <= b && b <= 'Z'
}

func (l *library) open(path string) *source {
	s, known := l.byPath[path]
	if known {
		return s
	}
	// A #line directive can name anything, and reading a pipe would block.
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && info.Size() <= largestQuoted {
		if data, err := os.ReadFile(path); err == nil {
			s = newSource(path, data)
		}
	}
	l.byPath[path] = s
	return s
}
