package cmd_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestManualHasNoDeadLink(t *testing.T) {
	if err := checkLinks(".."); err != nil {
		t.Error(err)
	}
}

// links DIR checks the links in the README and the docs below DIR.
func links(ts *testscript.TestScript, _ bool, args []string) { ts.Check(checkLinks(ts.MkAbs(args[0]))) }

var (
	code    = regexp.MustCompile("(?s)```.*?```|`[^`\n]*`")
	link    = regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`) // one with a scheme is not ours to keep alive
	heading = regexp.MustCompile(`(?m)^#+ (.*)`)
	dropped = regexp.MustCompile(`[^\pL\pN _-]`)
)

func checkLinks(root string) error {
	pages, err := filepath.Glob(filepath.Join(root, "docs", "*.md"))
	if len(pages) == 0 {
		return fmt.Errorf("no pages below %s", root)
	}
	for _, page := range append(pages, filepath.Join(root, "README.md")) {
		text, readErr := os.ReadFile(page)
		err = errors.Join(err, readErr)
		for _, m := range link.FindAllStringSubmatch(code.ReplaceAllString(string(text), ""), -1) {
			target := page
			if m[1] != "" {
				target = filepath.Join(filepath.Dir(page), m[1])
			}
			if _, missing := os.Stat(target); missing != nil || m[2] != "" && !slices.Contains(anchors(target), m[2]) {
				err = errors.Join(err, fmt.Errorf("%s: the link %s is dead", page, m[0][1:]))
			}
		}
	}
	return err
}

// anchors returns those that GitHub gives the headings of a page.
func anchors(page string) (list []string) {
	text, _ := os.ReadFile(page)
	for _, m := range heading.FindAllStringSubmatch(string(text), -1) {
		list = append(list, strings.ReplaceAll(dropped.ReplaceAllString(strings.ToLower(m[1]), ""), " ", "-"))
	}
	return list
}
