// Package rewrite inserts the checks and the watch into the user's text.
package rewrite

import (
	"bytes"
	"slices"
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
	// be instrumented with the same options. Nil stands for the one unit. When they
	// are a complete program, the watch can prove more and the output is smaller.
	Program []*frontend.Unit

	// Survey, if not nil, is that of Program. File then reads no unit's AST.
	Survey *Survey
}

// An Output is an instrumented file.
type Output struct {
	Text    []byte
	Watched []frontend.Position // the calls that are under the watch
}

const (
	banner = "/* Written by mpidl-instrument. Edit the original, not this file. */\n"
	marker = "#define mpidl_INSTRUMENTED 1\n"

	// runtimeFile is what the compiler calls the inserted lines.
	runtimeFile = "<mpidl-runtime>"
)

// Instrumented reports whether source is an output of File that holds inserts.
func Instrumented(source []byte) bool {
	return bytes.Contains(source, []byte("\n"+strings.TrimSpace(marker)))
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
	uses := opts.Survey.usage(unit)
	routes := uses.route(watch, sites.starts())
	if len(routes.calls) == 0 && len(sites.own) == 0 {
		return unchanged, nil
	}

	buffer := edit.New(unit.Source)
	buffer.Insert(textStart(unit.Source), banner+lineDirective(unit.Path, 1))
	buffer.Insert(routes.head, head(unit, routes, sites))
	for _, at := range routes.prefixes {
		buffer.Prefix(at, callPrefix)
	}
	sites.wrap(buffer, unit)
	if routes.startsRuntime() {
		body := runtime.Body(buildFor(uses, sites, watch, opts))
		// The blank line ends a last line that has no newline, or a backslash.
		buffer.Insert(len(unit.Source), "\n\n#ifdef mpidl_INSTRUMENTED\n"+lineDirective(runtimeFile, 1000)+body+"#endif\n")
	}
	return &Output{Text: buffer.Bytes(), Watched: routes.positions(unit)}, nil
}

// head returns what stands between two lines of the user's: declarations, stubs,
// tables, and the macros that lead to them.
func head(unit *frontend.Unit, routes *routing, sites *siteTable) string {
	var b strings.Builder
	b.WriteString("\n" + marker + lineDirective(runtimeFile, 1))
	b.WriteString("#ifndef MPI_VERSION\n#include <mpi.h>\n#endif\n")
	b.WriteString(runtime.Head(routes.calls, sites.declarations()))
	b.WriteString(routes.macros.String())
	next := unit.PositionAt(routes.head)
	b.WriteString(lineDirective(next.File, next.Line))
	return b.String()
}

// onlyRefuses reports whether the program runs at no size that is proved. It is
// then meant for another size, of which nothing is known.
func onlyRefuses(report *analyze.Report) bool {
	return report.FreeFrom == 0 && len(report.Sizes) > 0 &&
		!slices.ContainsFunc(report.Sizes, func(s analyze.Size) bool { return !s.Refuses })
}
