package cpp

import (
	"io/fs"
	"sort"
	"strings"
	"sync"
)

// A File is source text after translation phases 1 and 2. Concurrent runs may
// share one.
type File struct {
	raw    string      // as on disk
	text   string      // without byte-order mark, splices and trigraphs
	shifts []shift     // where raw is ahead of text, in ascending order
	info   fs.FileInfo // nil for text that is not on disk

	once  sync.Once
	lines []int // the offset in raw of each line
}

// A shift says that text[at] and what follows it come from raw[at+by] onwards.
type shift struct{ at, by int }

// An Encoding says how the bytes of a file stand for characters.
type Encoding struct {
	Trigraphs bool
	// Charset is the value of -finput-charset. It matters where the second byte
	// of a character can look like a backslash.
	Charset string
}

const byteOrderMark = "\xef\xbb\xbf"

// NewFile prepares raw for scanning. info, which may be nil, tells which file on
// disk it is.
func NewFile(raw string, info fs.FileInfo, enc Encoding) *File {
	f := &File{raw: raw, info: info}
	text := hideTrailBytes(endLines(raw), enc.Charset)
	special := `\`
	if enc.Trigraphs && strings.Contains(text, "??") {
		special = `\?`
	}
	var out strings.Builder
	done := 0 // text[:done] is accounted for in out
	drop := func(from, to int, with string) {
		if done == 0 {
			out.Grow(len(text))
		}
		out.WriteString(text[done:from])
		out.WriteString(with)
		f.shifts = append(f.shifts, shift{out.Len(), to - out.Len()})
		done = to
	}
	if strings.HasPrefix(text, byteOrderMark) {
		drop(0, len(byteOrderMark), "")
	}
	for at := done; ; {
		skip := strings.IndexAny(text[at:], special)
		if skip < 0 {
			break
		}
		at += skip
		char, width := trigraph(text[at:])
		if n := spliceTail(text[at+width:]); char == `\` && n > 0 {
			width += n
			drop(at, at+width, "")
		} else if width > 1 {
			drop(at, at+width, char)
		}
		at += width
	}
	f.text = text
	if done > 0 {
		out.WriteString(text[done:])
		f.text = out.String()
	}
	return f
}

// trigraph returns the character that text starts with, and its width.
func trigraph(text string) (char string, width int) {
	if len(text) >= 3 && text[:2] == "??" {
		if i := strings.IndexByte(`=(/)'<!>-`, text[2]); i >= 0 {
			return `#[\]^{|}~`[i : i+1], 3
		}
	}
	return text[:1], 1
}

// spliceTail returns the length of the line end that text starts with, or 0.
// Like gcc, it lets blanks stand between a backslash and the end of its line.
func spliceTail(text string) int {
	rest := strings.TrimLeft(text, " \t\r\f\v")
	if !strings.HasPrefix(rest, "\n") {
		return 0
	}
	return len(text) - len(rest) + 1
}

// endLines turns each carriage return that ends a line by itself into a newline.
func endLines(text string) string {
	if !strings.Contains(text, "\r") {
		return text
	}
	b := []byte(text)
	for i, c := range b {
		if c == '\r' && !strings.HasPrefix(text[i+1:], "\n") {
			b[i] = '\n'
		}
	}
	return string(b)
}

// hideTrailBytes replaces each backslash that is half of a two-byte character.
func hideTrailBytes(text, charset string) string {
	charset = strings.ToUpper(charset)
	shiftJIS := strings.Contains(charset, "SJIS") || strings.HasPrefix(charset, "SHIFT") || charset == "CP932"
	chinese := strings.HasPrefix(charset, "GB") || strings.HasPrefix(charset, "BIG") || charset == "CP936" || charset == "CP950"
	if !shiftJIS && !chinese {
		return text
	}
	b := []byte(text)
	for i := 0; i+1 < len(b); i++ {
		if katakana := shiftJIS && b[i] >= 0xa1 && b[i] <= 0xdf; b[i] > 0x80 && !katakana {
			if i++; b[i] == '\\' {
				b[i] = '_'
			}
		}
	}
	return string(b)
}

// rawOffset maps an offset in text to one in raw.
func (f *File) rawOffset(at int) int {
	i := sort.Search(len(f.shifts), func(i int) bool { return f.shifts[i].at > at })
	if i == 0 {
		return at
	}
	return at + f.shifts[i-1].by
}

// rawEnd returns the offset in raw just past the character text[at].
func (f *File) rawEnd(at int) int {
	raw := f.rawOffset(at)
	if f.raw[raw] == '?' && f.text[at] != '?' {
		return raw + len("??=")
	}
	return raw + 1
}

// lineColumn returns the physical line and byte column of text[at], from 1.
func (f *File) lineColumn(at int) (line, column int) {
	f.once.Do(f.findLines)
	raw := f.rawOffset(at)
	line = sort.SearchInts(f.lines, raw+1)
	return line, raw - f.lines[line-1] + 1
}

func (f *File) findLines() {
	at := 0
	for line := range strings.Lines(endLines(f.raw)) {
		f.lines = append(f.lines, at)
		at += len(line)
	}
	if at == 0 {
		f.lines = []int{0}
	}
	if strings.HasPrefix(f.raw, byteOrderMark) {
		f.lines[0] = len(byteOrderMark) // editors and compilers do not count it
	}
}
