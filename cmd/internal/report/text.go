package report

import (
	"bytes"
	"fmt"
	"maps"
	"strings"

	"mpidl/analyze"
	"mpidl/extract/m0"
)

// These keep a finding on one screen, however many ranks it involves.
const (
	mostQuoted   = 4  // places shown with their source line; every cause is, and a stop after them
	mostPerPlace = 3  // notes at one place
	mostNotes    = 12 // notes at all places together, besides those of causes
)

// The terminal's graphic renditions, as GCC chooses them.
const (
	bold    = "1"
	red     = "1;31"
	magenta = "1;35"
	cyan    = "1;36"
)

func severityColour(s analyze.Severity) string {
	return [...]string{analyze.Note: cyan, analyze.Warning: magenta, analyze.Error: red}[s]
}

type textWriter struct {
	out    *bytes.Buffer
	files  *library
	colour bool
}

func writeText(out *bytes.Buffer, d *Document, style Style) { new(Stream).write(out, d, style, true) }

// A Stream is the text report of several programs, written as their results come.
// It gives a finding once, however many programs share it.
type Stream struct{ written map[findingKey]bool }

type findingKey struct {
	pos      m0.Pos
	severity analyze.Severity
	rule     analyze.Rule
	message  string
}

// Part returns the findings of one program that are new.
func (s *Stream) Part(d *Document, style Style) []byte {
	var out bytes.Buffer
	s.write(&out, d, style, false)
	return out.Bytes()
}

// End returns the rest of the report, given the document of all the programs.
func (s *Stream) End(d *Document, style Style) []byte {
	var out bytes.Buffer
	s.write(&out, d, style, true)
	return out.Bytes()
}

func (s *Stream) write(out *bytes.Buffer, d *Document, style Style, last bool) {
	t := textWriter{out, d.files(), style.Colour}
	fresh := map[findingKey]bool{}
	for _, f := range d.standing() {
		key := findingKey{f.Locations[0].Pos, f.Severity, f.Rule, f.Message}
		early := !last && f.Rule == ruleUnusedIgnore // a later program may need the comment
		if !s.written[key] && !early && (!style.Quiet || f.Severity > analyze.Note) {
			t.finding(f)
			fresh[key] = true
		}
	}
	maps.Copy(fresh, s.written)
	s.written = fresh
	if last && !style.Quiet {
		t.agreed(d)
		fmt.Fprintln(out, t.paint(bold, "mpidl:"), d.Summary())
	}
}

func (t textWriter) finding(f finding) {
	home := f.Locations[0].Pos
	t.diagnostic(home, f.Severity, fmt.Sprintf("%s [%s]", printable(f.headline()), t.paint(severityColour(f.Severity), string(f.Rule))))
	t.quote(home, f.Severity)

	quoted := map[m0.Pos]bool{home: true}
	shown, omitted := abridge(f)
	for _, location := range shown {
		t.diagnostic(location.Pos, analyze.Note, printable(describe(location.Ranks, location.Message)))
		if !quoted[location.Pos] && len(quoted) < max(mostQuoted, len(f.Causes)+2) {
			quoted[location.Pos] = true
			t.quote(location.Pos, analyze.Note)
		}
	}
	if omitted > 0 {
		t.diagnostic(home, analyze.Note, fmt.Sprintf("and %d more; --format html shows the witness, and --format json every location", omitted))
	}
	notes := f.Notes
	if f.Witness != nil && len(notes) > 1 { // its place has had a note for each stop already
		notes = []string{strings.Join(notes, " ")}
	}
	for _, note := range notes {
		t.diagnostic(home, analyze.Note, printable(note))
	}
}

// agreed names each condition on which a guarded verdict rests.
func (t textWriter) agreed(d *Document) {
	for _, condition := range d.Analysis.Agreed {
		t.diagnostic(condition.Pos, analyze.Note, printable("guarded: partners must agree on `"+condition.Message+"`"))
	}
}

// abridge picks the locations that are worth a note, and counts those for
// which there is no room.
func abridge(f finding) (shown []analyze.Location, omitted int) {
	notesAt := map[m0.Pos]int{}
	for _, location := range f.trail() {
		switch {
		case location.Message == "" && len(location.Ranks) == 0:
		case len(shown) == mostNotes+len(f.Causes) || notesAt[location.Pos] == mostPerPlace:
			omitted++
		default:
			notesAt[location.Pos]++
			shown = append(shown, location)
		}
	}
	return shown, omitted
}

func (t textWriter) diagnostic(pos m0.Pos, severity analyze.Severity, message string) {
	fmt.Fprintln(t.out, t.paint(bold, printable(pos.String())+":"), t.paint(severityColour(severity), severity.String()+":"), message)
}

// quote shows the source line of pos with a caret, if the line can be had.
func (t textWriter) quote(pos m0.Pos, severity analyze.Severity) {
	at, ok := t.files.find(pos)
	if !ok {
		return
	}
	e := newExcerpt(at.text(), pos.Column, excerptWidth)
	colour := severityColour(severity)
	number := fmt.Sprintf("%5d", pos.Line)
	caret := "^" + strings.Repeat("~", max(columns(e.Token)-1, 0))
	fmt.Fprintf(t.out, "%s | %s%s%s\n", number, e.Before, t.paint(colour, e.Token), e.After)
	fmt.Fprintf(t.out, "%*s | %*s%s\n", len(number), "", columns(e.Before), "", t.paint(colour, caret))
}

func (t textWriter) paint(colour, text string) string {
	if !t.colour || text == "" {
		return text
	}
	return "\x1b[" + colour + "m" + text + "\x1b[0m"
}
