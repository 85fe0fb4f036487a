package output

import (
	"os"
	"path/filepath"
	"testing"
)

// A move seldom fails once its file is written, so no script can stage this.
func TestFailedMoveUndoesEarlierOnes(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("older", []byte("older"), 0o600); err != nil {
		t.Fatal(err)
	}
	targets, err := resolveAll([]File{{Path: "older"}, {Path: "dir/new", MakeDirs: true}, {Path: "blocked"}}, nil)
	if err != nil {
		t.Fatal(err)
	}
	var tx transaction
	for _, target := range targets {
		if err := tx.stage(target); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.Mkdir("blocked", 0o700); err != nil {
		t.Fatal(err)
	}
	if tx.commit() == nil {
		t.Fatal("a file was moved over a folder")
	}
	tx.cleanUp()

	if text, err := os.ReadFile("older"); string(text) != "older" {
		t.Errorf("the older output holds %q, %v", text, err)
	}
	if left, _ := filepath.Glob("*"); len(left) != 2 {
		t.Errorf("the folder holds %v, want only blocked and older", left)
	}
}
