package launcher

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"mpidl/cmd/internal/origin"
	"mpidl/frontend"
)

// scan reads a source and each header of the user's that it could include, without
// preprocessing them. That spares the parsing of a file that names no function of MPI.
func (c call) scan(path string) origin.Source {
	s := origin.Source{Dir: c.dir, Path: path, Compiler: c.compilerPath(), Flags: c.args.ForParsing(),
		Variables: origin.Variables(), Time: time.Now(), Digests: map[string]string{}}
	note := func(text []byte) {
		s.CallsMPI = s.CallsMPI || namesMPIFunction(text)
		s.HasMain = s.HasMain || mainName.Match(text)
	}
	note([]byte(strings.Join(c.flags.Values("-D"), "\n")))
	var seen []os.FileInfo
	for queue := append([]string{path}, c.flags.Values("-include", "-imacros")...); len(queue) > 0; queue = queue[1:] {
		info, err := os.Stat(queue[0])
		if err == nil && slices.ContainsFunc(seen, func(other os.FileInfo) bool { return os.SameFile(info, other) }) {
			continue
		}
		var text []byte
		if err == nil && info.Mode().IsRegular() {
			seen = append(seen, info)
			text, _ = os.ReadFile(queue[0])
		}
		if text == nil {
			s.CallsMPI, s.HasMain = true, true
			continue
		}
		s.Digests[queue[0]] = origin.Digest(text)
		note(text)
		for _, inc := range includesOf(text) {
			if inc.name == "" {
				s.CallsMPI, s.HasMain = true, true
			} else if header := find(inc.name, c.searchPath(inc, queue[0])...); header != "" && filepath.Base(header) != "mpi.h" {
				queue = append(queue, header)
			}
		}
	}
	return s
}

// These start with a literal, which makes the search quick.
var (
	mainName = regexp.MustCompile(`main(\s*[()]|[ \t]*\r?(\n|$))`) // or at the end of a macro
	mpiName  = regexp.MustCompile(`MPIX?_\w*`)

	defineStart = regexp.MustCompile(`#\s*define\s+$`)
)

// namesMPIFunction reports whether text has the name of one, or a start for ## to complete.
// Types and constants do not count, nor does a name where it is defined as a macro.
func namesMPIFunction(text []byte) bool {
	for _, span := range mpiName.FindAllIndex(text, -1) {
		name, before := string(text[span[0]:span[1]]), bytes.TrimSuffix(text[:span[0]], []byte("P"))
		before = before[bytes.LastIndexByte(before, '\n')+1:]
		isConstant := name == strings.ToUpper(name) && !strings.HasSuffix(name, "_")
		isType := frontend.IsMPIType(name) || strings.HasSuffix(name, "_function")
		if !endsInWord(before) && !isConstant && !isType && !defineStart.Match(before) {
			return true
		}
	}
	return false
}

func endsInWord(text []byte) bool {
	last, _ := utf8.DecodeLastRune(text)
	return last == '_' || unicode.IsLetter(last) || unicode.IsDigit(last)
}
