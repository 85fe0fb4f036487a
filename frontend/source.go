package frontend

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"syscall"

	"mpidl/frontend/internal/compiler"
)

// maxFileSize limits a source file or a header.
const maxFileSize = 64 << 20

// readSource reads the file to be parsed. language is the value of -x.
func readSource(path, dir, language string) ([]byte, fs.FileInfo, error) {
	text, info, err := readText(compiler.Resolve(dir, path), path, true)
	if err != nil {
		return nil, nil, err
	}
	if other := declaredLanguage(path, language); other != "" {
		return nil, nil, notC(Position{File: path}, other)
	}
	return text, info, nil
}

// readText reads a file that the user knows as name. Only the main file may be a
// pipe: a header that is one would keep us waiting.
func readText(path, name string, mayBePipe bool) ([]byte, fs.FileInfo, error) {
	fail := func(err error, message, hint string) ([]byte, fs.FileInfo, error) {
		return nil, nil, &Error{Position: Position{File: name}, Message: message, Hint: hint, Err: err}
	}
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, nil, unreadable(name, err)
	case info.IsDir():
		return fail(syscall.EISDIR, "is a directory", "name the C files in it")
	case !info.Mode().IsRegular() && !mayBePipe && path != os.DevNull:
		return fail(nil, "is not a regular file", "")
	}
	var text []byte
	if info.Size() <= maxFileSize {
		if text, err = readAtMost(path, info.Size(), maxFileSize+1); err != nil {
			return nil, nil, unreadable(name, err)
		}
	}
	if info.Size() > maxFileSize || len(text) > maxFileSize {
		return fail(nil, fmt.Sprintf("the file passes the size limit of %d MiB", maxFileSize>>20), "split it, or move its data to another file")
	}
	if encoding := wideEncoding(text); encoding != "" {
		return fail(nil, "the file is in "+encoding+", which C compilers do not read",
			"save it as UTF-8, for example with: iconv -f "+encoding+" -t UTF-8")
	}
	if isBinary(text) {
		return fail(nil, "the file is binary, not C source", "name the .c file instead")
	}
	return text, info, nil
}

func readAtMost(path string, expected, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	text := bytes.NewBuffer(make([]byte, 0, expected+bytes.MinRead))
	_, err = text.ReadFrom(io.LimitReader(file, limit))
	return text.Bytes(), errors.Join(err, file.Close())
}

func unreadable(name string, err error) *Error {
	e := &Error{Position: Position{File: name}, Message: err.Error(), Err: err}
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		e.Message = cause.Err.Error()
	}
	switch {
	case errors.Is(err, fs.ErrNotExist):
		e.Hint = "check the spelling of the path"
	case errors.Is(err, fs.ErrPermission):
		e.Hint = "make the file readable"
	}
	return e
}

// head returns the part of a file that its kind is judged by.
func head(text []byte) []byte { return text[:min(len(text), 4096)] }

// wideEncoding returns the name of the encoding, if text is in UTF-16 or UTF-32.
func wideEncoding(text []byte) string {
	for _, mark := range []struct{ bytes, name string }{
		{"\xff\xfe\x00\x00", "UTF-32"}, {"\x00\x00\xfe\xff", "UTF-32"}, {"\xff\xfe", "UTF-16"}, {"\xfe\xff", "UTF-16"},
	} {
		if bytes.HasPrefix(text, []byte(mark.bytes)) {
			return mark.name
		}
	}
	// Without a mark, ASCII shows as a zero in every other byte.
	text = head(text)
	var zeros [2]int
	if bytes.IndexByte(text, 0) < 0 {
		return ""
	}
	for i, c := range text {
		if c == 0 {
			zeros[i%2]++
		}
	}
	for i, name := range []string{"UTF-16BE", "UTF-16LE"} {
		if zeros[i] > len(text)/4 && zeros[1-i] <= len(text)/100 {
			return name
		}
	}
	return ""
}

// isBinary reports whether text is plainly no text. A few control characters are
// fine: gcc takes them in comments and strings.
func isBinary(text []byte) bool {
	const few = 8
	text = head(text)
	controls := 0
	for _, c := range text {
		if c < '\t' || c > '\r' && c < ' ' && c != '\x1b' {
			controls++
		}
	}
	return controls > max(few, len(text)/20) || bytes.HasPrefix(text, []byte("\x7fELF")) || bytes.HasPrefix(text, []byte("\x1f\x8b"))
}
