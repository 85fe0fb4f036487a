package report

import (
	"context"
	"html"
	"image/png"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"mpidl/analyze"
)

// run returns the output of a viewer. Only outside CI may the viewer be missing.
func run(t *testing.T, viewer string, args ...string) string {
	t.Helper()
	if _, err := exec.LookPath(viewer); err != nil && os.Getenv("CI") == "" {
		t.Skip(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	var stderr strings.Builder
	cmd := exec.CommandContext(ctx, viewer, args...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", viewer, err, &stderr)
	}
	return string(out)
}

// browse opens the page of d in Chromium, in which no host name resolves.
func browse(t *testing.T, d *Document, action string) string {
	t.Helper()
	return browsePage(t, render(t, HTML, d), action)
}

func browsePage(t *testing.T, page, action string) string {
	t.Helper()
	return run(t, "chromium", "--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking",
		"--host-resolver-rules=MAP * ~NOTFOUND", "--user-data-dir="+t.TempDir(), "--window-size=1280,800",
		action, "file://"+tempFile(t, "report.html", page))
}

// redPixels counts the pixels of the first screen in the colour of a cycle.
func redPixels(t *testing.T, d *Document) int {
	t.Helper()
	path := filepath.Join(t.TempDir(), "page.png")
	browse(t, d, "--screenshot="+path)
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	picture, err := png.Decode(strings.NewReader(string(data)))
	if err != nil {
		t.Fatal(err)
	}
	n := 0
	for y := range picture.Bounds().Dy() {
		for x := range picture.Bounds().Dx() {
			if r, g, b, _ := picture.At(x, y).RGBA(); r > 0xb000 && g < 0x7000 && b < 0x7000 && b >= g {
				n++
			}
		}
	}
	return n
}

func TestBrowserDrawsTheCycleInRed(t *testing.T) {
	// As a warning, the finding brings no red of its own.
	warning := func(inCycle bool) *Document {
		d := ring(4)
		d.Analysis.Verdict = analyze.Possible
		f := &d.Analysis.Findings[0]
		f.Severity = analyze.Warning
		if !inCycle {
			f.Witness.Cycle, f.Witness.Stops[0].InCycle = nil, false
		}
		return d
	}
	if with, without := redPixels(t, warning(true)), redPixels(t, warning(false)); with < 1000 || without > with/10 {
		t.Errorf("%d red pixels with a cycle, and %d without", with, without)
	}
}

func TestChartFitsANarrowScreen(t *testing.T) {
	const measure = `<script>
		document.documentElement.style.width = "360px";
		const right = selector => document.querySelector(selector).getBoundingClientRect().right;
		document.title = right(".chart") <= right("article") ? "it fits" : "it is cut off";
	</script>`
	page := regexp.MustCompile(`<meta http-equiv="Content-Security-Policy"[^>]*>`).ReplaceAllString(render(t, HTML, ring(4)), "")
	if dom := browsePage(t, page+measure, "--dump-dom"); !strings.Contains(dom, "<title>it fits</title>") {
		t.Errorf("%.400s", dom)
	}
}

func TestBrowserShowsMarkupAsText(t *testing.T) {
	dom := browse(t, fullOfMarkup(), "--dump-dom")
	if strings.Contains(dom, "<img") || !strings.Contains(html.UnescapeString(dom), printable(markup)) {
		t.Errorf("the user's text became markup, or was lost:\n%s", dom)
	}
}

func TestPageLinksOnlyToItself(t *testing.T) {
	d := ring(4)
	d.Sources["ring.c"] = []byte(ringSource + strings.Repeat("\n", 2*mostFolded))
	page := render(t, HTML, d)
	references := regexp.MustCompile(`(?:href="|src="|url\()([^")]*)`).FindAllStringSubmatch(page, -1)
	if len(references) == 0 || strings.Contains(page, "<script") || strings.Contains(page, "@import") {
		t.Fatal("the page has no links, or has a script or an import")
	}
	for _, reference := range references {
		if id, local := strings.CutPrefix(reference[1], "#"); !local || strings.Count(page, ` id="`+id+`"`) != 1 {
			t.Errorf("%s is not one place in the page", reference[1])
		}
	}
}

func TestGraphvizDrawsTheGraph(t *testing.T) {
	svg := run(t, "dot", "-Tsvg", tempFile(t, "graph.dot", render(t, DOT, fullOfMarkup())))
	if !strings.Contains(svg, `stroke="red"`) || !strings.Contains(html.UnescapeString(svg), ">"+printable(markup)+"</text>") {
		t.Errorf("the cycle is not red, or a label has changed:\n%s", svg)
	}
}
