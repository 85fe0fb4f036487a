package cpp

import (
	"bytes"
	"io/fs"
	"slices"
	"sort"
	"strings"
	"sync"
	"unsafe"
)

// A File is source text after translation phases 1 and 2: without byte-order mark,
// line splices and trigraphs. Offsets in the file as it is on disk are called raw.
// Concurrent runs may share a File.
type File struct {
	text   string
	size   int         // raw
	marked bool        // it starts with a byte-order mark
	shifts []shift     // in ascending order
	info   fs.FileInfo // nil for text that is not on disk

	once  sync.Once
	lines []int // the raw offset of each line
}

// A shift says that text[at] has the raw offset at+by, and so on up to the next.
type shift struct {
	at, by   int
	trigraph bool // text[at-1] was one; otherwise a line starts here
}

// An Encoding says how the bytes of a file stand for characters.
type Encoding struct {
	Trigraphs bool
	// Charset is the value of -finput-charset. It matters where the second byte
	// of a character can look like a backslash.
	Charset string
}

const byteOrderMark = "\xef\xbb\xbf"

// NewFile prepares raw for scanning, and takes it over: touching fresh memory costs
// more than scanning does, so the work is done in place. info, which may be nil,
// tells which file on disk this is.
func NewFile(raw []byte, info fs.FileInfo, enc Encoding) *File {
	f := &File{size: len(raw), info: info}
	endLines(raw)
	hideTrailBytes(raw, enc.Charset)
	special := `\`
	if enc.Trigraphs && bytes.Contains(raw, []byte("??")) {
		special = `\?`
	}
	text, done := raw[:0], 0 // raw[:done] has become text
	replace := func(from, to int, with string) {
		text, done = append(append(text, raw[done:from]...), with...), to
		f.shifts = append(f.shifts, shift{len(text), to - len(text), with != ""})
	}
	if f.marked = bytes.HasPrefix(raw, []byte(byteOrderMark)); f.marked {
		replace(0, len(byteOrderMark), "")
	}
	for at := done; ; {
		skip := bytes.IndexAny(raw[at:], special)
		if skip < 0 {
			break
		}
		at += skip
		char, width := trigraph(raw[at:])
		if n := spliceTail(raw[at+width:]); char == '\\' && n > 0 {
			width += n
			replace(at, at+width, "")
		} else if width > 1 {
			replace(at, at+width, string(char))
		}
		at += width
	}
	text = append(text, raw[done:]...)
	f.text = unsafe.String(unsafe.SliceData(text), len(text)) // nothing writes to it again
	return f
}

// Text returns a source that is not on disk.
func Text(path, text string) Source { return Source{path, NewFile([]byte(text), nil, Encoding{})} }

// trigraph returns the character that raw starts with, and its width.
func trigraph(raw []byte) (char rune, width int) {
	if len(raw) >= 3 && string(raw[:2]) == "??" {
		if i := strings.IndexByte(`=(/)'<!>-`, raw[2]); i >= 0 {
			return rune(`#[\]^{|}~`[i]), 3
		}
	}
	return rune(raw[0]), 1
}

// spliceTail returns the length of the line end that raw starts with, or 0.
// Like gcc, it lets blanks stand between a backslash and the end of its line.
func spliceTail(raw []byte) int {
	for i, c := range raw {
		if c == '\n' {
			return i + 1
		}
		if strings.IndexByte(" \t\r\f\v", c) < 0 {
			break
		}
	}
	return 0
}

// endLines turns each carriage return that ends a line by itself into a newline.
func endLines(raw []byte) {
	for i := bytes.IndexByte(raw, '\r'); i >= 0; i = bytes.IndexByte(raw, '\r') {
		if i+1 == len(raw) || raw[i+1] != '\n' {
			raw[i] = '\n'
		}
		raw = raw[i+1:]
	}
}

// hideTrailBytes replaces each backslash that is half of a two-byte character.
func hideTrailBytes(raw []byte, charset string) {
	charset = strings.ToUpper(charset)
	shiftJIS := strings.Contains(charset, "SJIS") || strings.HasPrefix(charset, "SHIFT") || charset == "CP932"
	chinese := strings.HasPrefix(charset, "GB") || strings.HasPrefix(charset, "BIG") || charset == "CP936" || charset == "CP950"
	for i := 0; (shiftJIS || chinese) && i+1 < len(raw); i++ {
		if katakana := shiftJIS && raw[i] >= 0xa1 && raw[i] <= 0xdf; raw[i] > 0x80 && !katakana {
			if i++; raw[i] == '\\' {
				raw[i] = '_'
			}
		}
	}
}

// shiftsUpTo returns the number of shifts at or before text[at].
func (f *File) shiftsUpTo(at int) int {
	return sort.Search(len(f.shifts), func(i int) bool { return f.shifts[i].at > at })
}

// rawOffset returns the raw offset of text[at].
func (f *File) rawOffset(at int) int {
	if n := f.shiftsUpTo(at); n > 0 {
		return at + f.shifts[n-1].by
	}
	return at
}

// rawEnd returns the raw offset just past text[at].
func (f *File) rawEnd(at int) int {
	if n := f.shiftsUpTo(at); n < len(f.shifts) && f.shifts[n].trigraph && f.shifts[n].at == at+1 {
		return f.rawOffset(at) + len("??=")
	}
	return f.rawOffset(at) + 1
}

// lineColumn returns the physical line and byte column of text[at], from 1.
func (f *File) lineColumn(at int) (line, column int) {
	f.once.Do(f.findLines)
	raw := f.rawOffset(at)
	line = sort.SearchInts(f.lines, raw+1)
	return line, raw - f.lines[line-1] + 1
}

func (f *File) findLines() {
	f.lines = []int{0}
	for i, s := range f.shifts {
		if i == 0 && f.marked {
			f.lines[0] = s.by // editors and compilers do not count the mark
		} else if !s.trigraph {
			f.lines = append(f.lines, s.at+s.by)
		}
	}
	at := 0
	for line := range strings.Lines(f.text) {
		if at += len(line); strings.HasSuffix(line, "\n") {
			f.lines = append(f.lines, f.rawEnd(at-1))
		}
	}
	slices.Sort(f.lines)
}
