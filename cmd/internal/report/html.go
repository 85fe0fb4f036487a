package report

import (
	"embed"
	"fmt"
	"html/template"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"mpidl/analyze"
	"mpidl/extract/m0"
)

//go:embed page
var pageFiles embed.FS

const (
	mostTitleFiles = 3
	mostSkeletons  = 16
	quoteWidth     = 100 // columns of a line quoted in a finding
)

// A page is what the templates in page/ show. All its text is printable.
type page struct {
	Title, Version   string
	Verdict, Promise string
	Tone             string // a class of page.css
	Summary          []string
	Findings         []findingView
	Silenced         []findingView
	Modular          *modularView
	Periods          []periodView
	OmittedPeriods   int
	Checks           []checkView
	Watched          []placeView
	Listings         []*listing
	Skeletons        []skeletonView
	OmittedSkeletons int
}

type placeView struct{ Name, Link string }

func newPlaceView(pos m0.Pos, link string) placeView { return placeView{printable(pos.String()), link} }

type findingView struct {
	ID, Severity, Sizes string
	Message             []span
	Places              []storyPlace
	Omitted             int
	Notes               [][]span
	Chart               *chart
	Explanation         explanation
	Paragraphs          [][]span
	Comment             *placeView // that silences it
	Reason              string
}

// A storyPlace is a line of source with what a finding says of it.
type storyPlace struct {
	placeView
	Quote   *excerpt
	Remarks [][]span
}

type checkView struct {
	placeView
	Kind, Purpose, Condition, Sizes string
}

type skeletonView struct {
	NP                  int
	Verdict, Tone, Text string
}

func writeHTML(w io.Writer, d *Document) error {
	templates, err := template.ParseFS(pageFiles, "page/*")
	if err != nil {
		return err
	}
	p, err := newPage(d)
	if err != nil {
		return err
	}
	return templates.ExecuteTemplate(w, "page.html", p)
}

func newPage(d *Document) (*page, error) {
	p := &page{
		Title:   pageTitle(d.files().inputs),
		Version: printable(d.Version),
		Summary: convert(d.summary(), printable),
	}
	p.Verdict, p.Tone, p.Promise = heading(d.Analysis)
	ls := &listings{files: d.files()}
	for i, f := range d.findings() {
		view, err := newFindingView(f, fmt.Sprintf("finding%d", i+1), ls)
		if err != nil {
			return nil, err
		}
		if f.silencedBy == nil {
			p.Findings = append(p.Findings, view)
		} else {
			p.Silenced = append(p.Silenced, view)
		}
	}
	p.Modular = newModularView(d, ls)
	p.Periods, p.OmittedPeriods = periodViews(d.Analysis.Sizes, ls.link)
	for _, in := range d.inserts() {
		if in.Kind == watchKind {
			p.Watched = append(p.Watched, newPlaceView(in.Pos, ls.watch(in.Pos)))
		} else {
			p.Checks = append(p.Checks, newCheckView(in, ls))
		}
	}
	for _, s := range d.files().inputs {
		ls.of(s)
	}
	p.Listings = ls.all
	for _, size := range d.Analysis.Sizes {
		if len(p.Skeletons) == mostSkeletons {
			p.OmittedSkeletons++
		} else {
			badge, tone, _ := heading(&analyze.Report{Verdict: size.Verdict, Sizes: []analyze.Size{size}, NoMPI: d.Analysis.NoMPI})
			p.Skeletons = append(p.Skeletons, skeletonView{size.NP, badge, tone, skeleton(size)})
		}
	}
	return p, nil
}

func pageTitle(inputs []*source) string {
	shown := inputs[:min(len(inputs), mostTitleFiles)]
	title := strings.Join(convert(shown, func(s *source) string { return printable(filepath.Base(s.path)) }), ", ")
	if more := len(inputs) - len(shown); more > 0 {
		title += " and " + count(more, "more file")
	}
	return title
}

// heading returns what the top of the page says. A verdict of free that nothing
// has put to the test is not shown as a proof.
func heading(r *analyze.Report) (badge, tone, sentence string) {
	switch {
	case provedModularly(r) && r.Verdict == analyze.Guarded:
		return "guarded", "guarded", "At every size no execution blocks, provided that the assumptions below hold."
	case provedModularly(r):
		return "free", "free", "At every size no execution blocks, whatever the input."
	case r.Verdict == analyze.Guarded && r.Modular != nil:
		return "guarded", "guarded", "At the sizes below no execution blocks, provided that the assumptions below hold."
	case r.Verdict != analyze.Free:
	case r.NoMPI:
		return "no MPI call", "idle", "No MPI call was seen, so there was nothing to prove."
	case r.RunsFrom == 0 && !slices.ContainsFunc(r.Sizes, runsFree):
		return "does not run", "idle", "At the sizes below the program aborts, or ends without communicating."
	}
	return r.Verdict.String(), r.Verdict.String(), promise(r.Verdict)
}

// Label returns the verdict of a report in a word or three.
func Label(r *analyze.Report) string {
	badge, _, _ := heading(r)
	return badge
}

func promise(verdict analyze.Verdict) string {
	return [...]string{
		analyze.Free:     "At the sizes below no execution blocks, whatever the input.",
		analyze.Guarded:  "At the sizes below no execution blocks, provided that partners' conditions and trip counts agree.",
		analyze.Unknown:  "Not decided. The findings name what is in the way.",
		analyze.Possible: "An execution blocks for ever on a path that depends on run-time data.",
		analyze.Deadlock: "An execution that MPI allows blocks for ever, whatever the input.",
	}[verdict]
}

func newFindingView(f finding, id string, ls *listings) (findingView, error) {
	e, err := explain(f.Rule)
	if err != nil {
		return findingView{}, err
	}
	view := findingView{
		ID:          id,
		Severity:    f.Severity.String(),
		Message:     prose(f.Message),
		Notes:       convert(slices.Concat(f.Theory, f.Notes), prose),
		Explanation: e,
		Paragraphs:  convert(e.paragraphs(), reflow),
	}
	if len(f.NP) > 0 && !isModular(f.Rule) {
		view.Sizes = f.sizes()
	}
	if ig := f.silencedBy; ig != nil {
		pos := ig.at.pos(ig.column)
		comment := newPlaceView(pos, ls.link(pos))
		view.Severity, view.Comment, view.Reason = "silenced", &comment, printable(ig.reason)
	}
	view.tell(f, ls)
	if f.Witness != nil {
		view.Chart = newChart(f.Witness, ls.link)
	}
	return view, nil
}

// reflow joins the lines of a paragraph of an explanation, except between the
// items of a list.
func reflow(paragraph string) []span {
	var spans []span
	for item := range strings.SplitSeq(strings.ReplaceAll("\n"+paragraph, "\n- ", "\x00• "), "\x00") {
		if item != "" {
			spans = append(append(spans, prose(strings.Join(strings.Fields(item), " "))...), span{Text: "\n"})
		}
	}
	return spans
}

// tell gathers what a finding says of each of its places, and marks them in the listings.
func (view *findingView) tell(f finding, ls *listings) {
	var places []m0.Pos
	visit := func(pos m0.Pos, remark string) *storyPlace {
		link := ls.mark(pos, mark{view.Severity, string(f.Rule), "#" + view.ID, prose(remark)})
		if at := slices.Index(places, pos); at >= 0 {
			return &view.Places[at]
		}
		story := storyPlace{placeView: newPlaceView(pos, link)}
		if at, ok := ls.files.find(pos); ok {
			quote := newExcerpt(at.text(), pos.Column, quoteWidth)
			quote.Before = strings.TrimLeft(quote.Before, " ")
			story.Quote = &quote
		}
		places, view.Places = append(places, pos), append(view.Places, story)
		return &view.Places[len(places)-1]
	}
	visit(f.Locations[0].Pos, f.Message)
	shown, omitted := abridge(f)
	for _, location := range shown {
		remark := describe(location.Ranks, location.Message)
		story := visit(location.Pos, remark)
		story.Remarks = append(story.Remarks, prose(remark))
	}
	view.Omitted = omitted
	for _, location := range f.trail() {
		if !slices.Contains(places, location.Pos) {
			ls.mark(location.Pos, mark{view.Severity, string(f.Rule), "#" + view.ID, prose(describe(location.Ranks, location.Message))})
		}
	}
}

func newCheckView(in insert, ls *listings) checkView {
	view := checkView{Kind: in.Kind, Condition: printable(in.Condition)}
	view.Purpose = map[string]string{
		analyze.Handshake.String(): "partners compare the truth of the condition",
		analyze.Trips.String():     "partners compare trip counts before the loop",
		analyze.Record.String():    "the condition's value is kept for a report",
	}[in.Kind]
	if sizes := in.sizes(); len(sizes) > 0 {
		view.Sizes = nameSizes(sizes)
	}
	view.placeView = newPlaceView(in.Pos, ls.mark(in.Pos, mark{"check", in.Kind, "#checks", prose(view.Purpose)}))
	return view
}
