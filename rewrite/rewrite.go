// Package rewrite inserts the checks and the watch into the user's text.
package rewrite

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"slices"
	"strconv"
	"strings"

	"mpidl/analyze"
	"mpidl/frontend"
	"mpidl/rewrite/internal/edit"
	"mpidl/runtime"
)

// WatchMode says when the watch is inserted.
type WatchMode uint8

// The watch modes.
const (
	WatchAuto WatchMode = iota // unless the program is proved free
	WatchAll
	WatchOff
)

// Options control File.
type Options struct {
	Watch WatchMode

	// Program is all the units that were analysed together, each of which must then
	// be instrumented with the same options. Nil stands for the one unit.
	Program []*frontend.Unit

	// Survey, if not nil, is that of Program. File then reads no unit's AST.
	Survey *Survey

	// Header, if set, is included in place of the runtime's text. It is the name of a file
	// that holds runtime.Header, with its quotes or brackets.
	Header string
}

// An Output is an instrumented file.
type Output struct {
	Text    []byte
	Body    runtime.Parts       // those of the runtime's body, if the file carries it
	Watched []frontend.Position // the calls that are under the watch
}

const (
	banner = "/* Written by mpidl-instrument. Edit the original, not this file. */\n"
	marker = "#define mpidl_INSTRUMENTED 1\n"
)

// Instrumented reports whether source is an output of File that holds inserts.
func Instrumented(source []byte) bool {
	return bytes.Contains(source, []byte("\n"+strings.TrimSpace(marker)))
}

// Original returns the path by which File knew the source of an output, or "".
func Original(output []byte) string {
	rest, ok := bytes.CutPrefix(output[textStart(output):], []byte(banner+"#line 1 "))
	if !ok {
		return ""
	}
	literal, _, _ := bytes.Cut(rest, []byte("\n"))
	path, _ := strconv.Unquote(strings.NewReplacer(`\\`, `\\`, `\?`, "?").Replace(string(literal))) // Go has no \?
	return path
}

// File instruments one unit of the program that report is about.
func File(unit *frontend.Unit, report *analyze.Report, opts Options) (*Output, error) {
	proved := report.Verdict == analyze.Free && len(report.Checks) == 0 && !onlyRefuses(report)
	watch := opts.Watch == WatchAll || opts.Watch == WatchAuto && !proved
	sites, err := newSiteTable(unit, report, watch)
	if err != nil {
		return nil, err
	}
	unchanged := &Output{Text: unit.Source}
	if !watch && len(sites.checks) == 0 || Instrumented(unit.Source) {
		return unchanged, nil
	}
	marks := opts.Survey.usage(unit).mark(watch, sites.starts())
	if len(marks.calls) == 0 && !marks.starts && len(sites.own) == 0 {
		return unchanged, nil
	}

	buffer := edit.New(unit.Source)
	buffer.Insert(textStart(unit.Source), banner+lineDirective(unit.Path, 1))
	buffer.Insert(marks.head, head(unit, marks, sites, opts.Header))
	for _, name := range marks.inText {
		before, after := name.Marks()
		buffer.Wrap(name.Start, name.End, before, after)
	}
	sites.wrap(buffer, unit)
	out := &Output{Watched: marks.positions()}
	if marks.starts {
		build := buildFor(unit, sites, watch)
		out.Body = build.Parts
		// The blank line ends a last line that has no newline, or a backslash.
		buffer.Insert(len(unit.Source), "\n\n#ifdef mpidl_INSTRUMENTED\n"+body(unit, build, opts.Header)+"#endif\n")
	}
	out.Text = numberOwnLines(buffer.Bytes())
	return out, nil
}

// head returns what stands between two lines of the user's: declarations, tables
// and the macros that mark calls.
func head(unit *frontend.Unit, marks *marking, sites *siteTable, header string) string {
	var b strings.Builder
	b.WriteString("\n" + marker)
	if header != "" {
		b.WriteString(shielded(unit, runtime.IncludedHead(header, marks.calls, sites.declarations())))
	} else {
		b.WriteString(ownLines + "#ifndef MPI_VERSION\n#include <mpi.h>\n#endif\n")
		b.WriteString(shielded(unit, runtime.Head(marks.calls, sites.declarations())))
	}
	b.WriteString(marks.macros.String())
	next := unit.PositionAt(marks.head)
	b.WriteString(lineDirective(next.File, next.Line))
	return b.String()
}

func body(unit *frontend.Unit, build runtime.Build, header string) string {
	if header != "" {
		return shielded(unit, runtime.IncludedBody(header, build))
	}
	return ownLines + shielded(unit, runtime.Body(build))
}

// onlyRefuses reports whether the program runs at no size that is proved. It is
// then meant for another size, of which nothing is known.
func onlyRefuses(report *analyze.Report) bool {
	return report.FreeFrom == 0 && len(report.Sizes) > 0 &&
		!slices.ContainsFunc(report.Sizes, func(s analyze.Size) bool { return !s.Refuses })
}

// buildFor says what the body must hold to serve the whole program.
func buildFor(unit *frontend.Unit, sites *siteTable, watch bool) runtime.Build {
	build := runtime.Build{Stamp: int32(crc32.ChecksumIEEE(unit.Source) >> 1), HasTables: len(sites.own) > 0}
	if sites.hasHandshakes() {
		build.Parts |= runtime.Conditions | runtime.Handshakes
	}
	if watch {
		build.Parts |= runtime.Watch
	}
	return build
}

// shielded keeps a user's macro that is named as a keyword away from our text.
func shielded(unit *frontend.Unit, text string) string {
	seen := map[string]bool{}
	for _, define := range unit.Defines {
		if name := define.Name; runtime.IsKeyword(name) && !seen[name] {
			seen[name] = true
			text = fmt.Sprintf("#pragma push_macro(%q)\n#undef %[1]s\n%s#pragma pop_macro(%[1]q)\n", name, text)
		}
	}
	return text
}
