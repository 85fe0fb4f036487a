package frontend

import (
	"bytes"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const (
	cPlusPlus = "C++"
	fortran   = "Fortran"
)

func notC(at Position, language string) *Error {
	return &Error{Position: at, Message: "this is " + language + ", and only C can be analysed",
		Hint: "compile this file as it is, and instrument the program's C files"}
}

// declaredLanguage returns the language, other than C, that the value of -x or
// else the file's name declares.
func declaredLanguage(path, option string) string {
	switch {
	case strings.HasPrefix(option, "c++"):
		return cPlusPlus
	case option == "f77" || option == "f95" || strings.HasSuffix(option, "-cpp-input"):
		return fortran
	case option != "" && option != "none":
		return ""
	}
	extension := filepath.Ext(path)
	switch strings.ToLower(extension) {
	case ".cc", ".cp", ".cpp", ".cxx", ".c++", ".hh", ".hpp", ".hxx", ".ii":
		return cPlusPlus
	case ".cu":
		return "CUDA C++"
	case ".f", ".for", ".ftn", ".fpp", ".f77", ".f90", ".f95", ".f03", ".f08":
		return fortran
	}
	if extension == ".C" {
		return cPlusPlus
	}
	return ""
}

const cPlusPlusHeaders = `algorithm array atomic bitset cassert cctype cfloat chrono climits cmath complex cstdarg
	cstddef cstdint cstdio cstdlib cstring ctime deque exception fstream functional iomanip iostream iterator
	limits list map memory mutex numeric queue random set sstream stack stdexcept string thread tuple
	type_traits unordered_map unordered_set utility vector bits/stdc++.h`

func isCPlusPlusHeader(name string) bool {
	return slices.Contains(strings.Fields(cPlusPlusHeaders), name)
}

// apparentLanguage guesses the language of a file that failed to parse as C.
// faultyLine is the number of the line at which it did, or 0.
func apparentLanguage(source []byte, faultyLine int) string {
	// These are compiled here, since most runs never need them.
	noise := regexp.MustCompile(`(?s)/\*.*?\*/|//[^\n]*|"[^"\n]*"`)
	fortranLine := regexp.MustCompile(`(?im)^[ \t]*(program +\w+|use +mpi\w*|implicit +none|include +'mpif\.h'|` +
		`end +(program|subroutine|module)[ \w]*|call +mpi_\w+ *\(.*\))[ \t\r]*$`)
	cPlusPlusLine := regexp.MustCompile(`\w::~?\w|\b(class|namespace) +\w+\s*($|[{:])|\busing +namespace\b|` +
		`\btemplate *<|\b(public|private|protected) *:|\b\w+_cast *<|\bnew +\w+ *[\[(;]|\bextern +""`)
	const enough = 1 << 18
	code := noise.ReplaceAllFunc(source[:min(len(source), enough)], func(text []byte) []byte {
		if text[0] == '"' {
			return []byte(`""`)
		}
		return bytes.Repeat([]byte("\n"), bytes.Count(text, []byte("\n")))
	})
	lines := bytes.Split(code, []byte("\n"))
	switch {
	case fortranLine.Match(code):
		return fortran
	case faultyLine > 0 && faultyLine <= len(lines) && cPlusPlusLine.Match(lines[faultyLine-1]):
		return cPlusPlus
	}
	return ""
}
