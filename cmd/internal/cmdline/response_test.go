package cmdline

import (
	"slices"
	"testing"
)

func TestResponseFileRoundTrip(t *testing.T) {
	words := []string{"", "a b", `-DS="x\n"`, "it's", `end\`, "two\nlines", "\xff"}
	if got := splitResponse(Response(words)); !slices.Equal(got, words) {
		t.Errorf("got %q, want %q", got, words)
	}
}

func TestResponseFileQuotesAsInGCC(t *testing.T) {
	got := splitResponse([]byte("-c\r\n'a\\'b' x\" \"y\tmy\\ file.c #z"))
	if want := []string{"-c", "a'b", "x y", "my file.c", "#z"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
