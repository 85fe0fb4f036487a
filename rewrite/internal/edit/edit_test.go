package edit

import "testing"

func TestInsertsAtOneOffsetNest(t *testing.T) {
	b := New([]byte("abc"))
	b.Wrap(0, 1, "(", ")")
	b.Wrap(0, 3, "[", "]")
	b.Wrap(0, 3, "{", "}")
	b.Wrap(1, 3, "<", ">")
	b.Insert(0, "1")
	b.Insert(0, "2")
	b.Insert(3, "3")
	if got, want := string(b.Bytes()), "12[{(a)<bc>}]3"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
