// Package report presents an analysis: as compiler diagnostics, as JSON or
// SARIF for programs, and as a page, a graph or skeletons for review.
//
// Every format is a function of its Document alone, and treats all that comes
// from the user's files as text.
package report

import (
	"bytes"
	"fmt"
	"io"
)

// A Format is a value of --format.
type Format string

// The formats.
const (
	Text  Format = "text"
	JSON  Format = "json"
	SARIF Format = "sarif"
	HTML  Format = "html"
	DOT   Format = "dot"
	M0    Format = "m0"
)

// ParseFormat returns the format of the given name.
func ParseFormat(name string) (Format, error) {
	switch f := Format(name); f {
	case Text, JSON, SARIF, HTML, DOT, M0:
		return f, nil
	}
	return "", unknownFormat(name)
}

func unknownFormat(name string) error {
	return fmt.Errorf("unknown format %q: use text, json, sarif, html, dot or m0", name)
}

// NeedsModel reports whether f shows what analyze.Options.Describe asks for.
func (f Format) NeedsModel() bool { return f == HTML || f == DOT || f == M0 }

// Style adjusts the text format; the others ignore it.
type Style struct {
	Colour bool
	Quiet  bool // only errors and warnings, and no closing line
}

// Write writes d to w in one piece, or not at all if it cannot be rendered.
func Write(w io.Writer, f Format, d *Document, style Style) error {
	var out bytes.Buffer
	var err error
	switch f {
	case Text:
		writeText(&out, d, style)
	case JSON:
		err = writeJSON(&out, d)
	case SARIF:
		err = writeSARIF(&out, d)
	case HTML:
		err = writeHTML(&out, d)
	case DOT:
		writeDOT(&out, d)
	case M0:
		writeSkeletons(&out, d)
	default:
		err = unknownFormat(string(f))
	}
	if err != nil {
		return err
	}
	_, err = out.WriteTo(w)
	return err
}
