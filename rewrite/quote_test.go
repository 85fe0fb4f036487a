package rewrite

import (
	"strings"
	"testing"
	"unicode/utf8"
)

func TestQuote(t *testing.T) {
	for text, want := range map[string]string{
		`a == '"' && n % 2`: `"a == '\"' && n % 2"`,
		"c != '\\n'\n\t1":   `"c != '\\n'\012\0111"`,
		"what???!":          `"what?\?\?!"`,
		"\xb2\xe27":         `"\262\3427"`,
	} {
		if got := quote(text); got != want {
			t.Errorf("quote(%q) = %s, want %s", text, got, want)
		}
	}
}

func TestShortenKeepsCharactersWhole(t *testing.T) {
	if got := shorten(strings.Repeat("测", 200)); len(got) > 200 || !utf8.ValidString(got) {
		t.Errorf("got %q", got)
	}
}
