package cmdline

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"mpidl/frontend/ccargs"
)

// maxResponseFiles stops a response file that names itself.
const maxResponseFiles = 2000

// Expand replaces each @file with the words in it, as GCC does: a word that
// names no readable file stays. Relative paths start at dir.
// The preprocessor does the same with the words that -Wp hands it.
func Expand(words []string, dir string) ([]string, error) {
	words, err := expandFiles(words, dir)
	if err != nil {
		return nil, err
	}
	var expanded []string
	for _, word := range words {
		list, wrapped := strings.CutPrefix(ccargs.Respell(word), "-Wp,")
		if !wrapped {
			expanded = append(expanded, word)
			continue
		}
		written := strings.Split(list, ",")
		handed, err := expandFiles(written, dir)
		if err != nil {
			return nil, err
		}
		if slices.Equal(handed, written) {
			expanded = append(expanded, word)
			continue
		}
		for _, word := range handed { // which may hold a comma
			expanded = append(expanded, "-Xpreprocessor", word)
		}
	}
	return expanded, nil
}

func expandFiles(words []string, dir string) ([]string, error) {
	var expanded []string
	for files := 0; len(words) > 0; {
		word := words[0]
		words = words[1:]
		text, ok := readResponse(word, dir)
		if !ok {
			expanded = append(expanded, word)
			continue
		}
		if files++; files > maxResponseFiles {
			return nil, errors.New(word + ": too many response files; does one name itself?")
		}
		words = append(splitResponse(text), words...)
	}
	return expanded, nil
}

func readResponse(word, dir string) (text []byte, ok bool) {
	path, ok := strings.CutPrefix(word, "@")
	if !ok {
		return nil, false
	}
	if !filepath.IsAbs(path) {
		path = filepath.Join(dir, path)
	}
	// A pipe could be read only once, and the compiler may need it too.
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil, false
	}
	text, err := os.ReadFile(path)
	return text, err == nil
}

const blanks = " \t\n\r\f\v"

// splitResponse differs from a shell in that a backslash escapes any byte,
// also between single quotes.
func splitResponse(text []byte) []string {
	var (
		words   []string
		word    []byte
		started bool
		quote   byte
	)
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\\' && i+1 < len(text):
			i++
			word = append(word, text[i])
		case quote != 0 && c == quote:
			quote = 0
		case quote == 0 && (c == '"' || c == '\''):
			quote = c
		case quote == 0 && strings.IndexByte(blanks, c) >= 0:
			if started {
				words = append(words, string(word))
			}
			word, started = word[:0], false
			continue
		default:
			word = append(word, c)
		}
		started = true
	}
	if started {
		words = append(words, string(word))
	}
	return words
}

// Response returns the text of a response file that holds words.
func Response(words []string) []byte {
	escape := strings.NewReplacer(`\`, `\\`, `"`, `\"`)
	var text []byte
	for _, word := range words {
		text = append(text, `"`+escape.Replace(word)+"\"\n"...)
	}
	return text
}
