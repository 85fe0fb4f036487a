// Package runtime holds the C that goes into an instrumented file.
//
// The sources are in the folder c. Every file that is changed gets a head of
// declarations; a file that calls MPI_Init also gets the body, which serves the
// whole process. docs/runtime.md explains the design.
package runtime

import (
	"embed"
	"fmt"
	"slices"
	"strings"
)

//go:embed c
var sources embed.FS

// Prefix starts every name that the runtime declares in an output.
const Prefix = "mpidl_"

// Parts is a set of the body's optional parts.
type Parts uint8

// The parts. Handshakes needs Conditions. Messages, Requests and Gates select
// nothing: the watch takes every call.
const (
	Watch Parts = 1 << iota // records MPI's calls, and looks for a deadlock among waiting ranks
	Messages
	Requests
	Gates
	Conditions // notes the values of checked conditions
	Handshakes // compares them with partners
)

// Head returns the declarations that a file needs, to stand after mpi.h. With
// calls, they include their marks. If the file has checked conditions, tables is the C
// that defines the tables of c/sites.h.
func Head(calls []Call, tables string) string {
	head := packFiles("api.h")
	if tables != "" {
		head += packFiles("sites.h") + tables + packFiles("checks.h")
	}
	if slices.ContainsFunc(calls, func(c Call) bool { return !c.Starts }) {
		head += packFiles("marks.h")
	}
	if slices.ContainsFunc(calls, func(c Call) bool { return c.Starts }) {
		head += packFiles("starts.h")
	}
	return withMacrosUsed(quiet(head))
}

// Mark is a C expression that gives the watch the file and line of the next call.
const Mark = Prefix + "MARK"

// Marks returns what is to stand before and after the name where the call is made.
func (c Call) Marks() (before, after string) {
	if c.is("Init", "Init_thread") {
		return Prefix + "via_" + c.Name + "(", ")"
	}
	return "(" + Mark + ", ", ")"
}

// A Build says what a body is to be like.
type Build struct {
	Parts Parts
	Whole bool  // has no effect: the watch sees the calls of every file
	Stamp int32 // tells this program from others in the same job; not negative

	HasTables bool // the file's head was given tables
}

// Body returns the runtime's body, to stand at the end of a file that has a
// head.
func Body(build Build) string { return body(build, build.Parts) }

// Library returns a whole C file that puts the process which loads it under the
// watch. It makes the checks of instrumented files too.
func Library() string {
	return "#include <mpi.h>\n" + Head(nil, "") + body(Build{Parts: Watch}, Watch|Conditions|Handshakes)
}

// body holds the parts in `has`, of which it asks for those of the build.
func body(build Build, has Parts) string {
	return withMacrosUsed(settings(build, has) + quiet(code(has, build.HasTables)))
}

func quiet(text string) string { return packFiles("quiet-begin.h") + text + packFiles("quiet-end.h") }

func settings(build Build, has Parts) string {
	var b strings.Builder
	define := func(name string, on bool) {
		value := 0
		if on {
			value = 1
		}
		fmt.Fprintf(&b, "#define %s%s %d\n", Prefix, name, value)
	}
	define("WITH_WATCH", has&Watch != 0)
	define("WITH_HANDSHAKES", has&Handshakes != 0)
	define("WANTS_WATCH", build.Parts&Watch != 0)
	define("WANTS_HANDSHAKES", build.Parts&Handshakes != 0)
	define("STANDS_ALONE", has != build.Parts)
	fmt.Fprintf(&b, "#define %sSTAMP %d\n", Prefix, build.Stamp)
	return b.String()
}

// bySettings stands for the parts in code that leaves the choice to the preprocessor.
const bySettings Parts = 1 << 7

// code returns the body, less its settings.
func code(has Parts, hasSites bool) string {
	const usualLength = 400 << 10
	var b strings.Builder
	b.Grow(usualLength)
	add := func(part Parts, names string) {
		if has&part == part {
			b.WriteString(packFiles(names))
		} else if has == bySettings {
			name := map[Parts]string{Watch: "WATCH", Handshakes: "HANDSHAKES"}[part]
			fmt.Fprintf(&b, "#if %sWITH_%s\n%s#endif\n", Prefix, name, packFiles(names))
		}
	}
	addForCalls := func(text func([]Call) string) {
		if has == bySettings {
			fmt.Fprintf(&b, "#if %sWITH_WATCH\n%s#else\n%s#endif\n", Prefix, text(hooked(Watch)), text(hooked(0)))
		} else {
			b.WriteString(text(hooked(has)))
		}
	}
	withHooks := func(addThem func()) {
		fmt.Fprintf(&b, "#if %sWITH_HOOKS\n", Prefix)
		addThem()
		b.WriteString("#endif\n")
	}

	if !hasSites {
		add(0, "sites.h")
	}
	add(0, "libc.h state.h")
	withHooks(func() { add(0, "linux.h") })

	// These run on every message, or for every rank.
	add(0, "effort-low.h support.c")
	add(Handshakes, "handshake.c")
	withHooks(func() {
		addForCalls(callTable)
		add(0, "forward.c")
		add(Watch, "conditions.c index.c record.h threads.c scopes.c messages.c requests.c collectives.c recorder.c quick.c")
	})
	add(0, "intercept.c")

	// The rest is compiled without optimisation, which takes a fraction of the time.
	add(0, "effort-none.h settings.c launch.c folder.c")
	withHooks(func() {
		addForCalls(func(calls []Call) string { return hookFunctions(calls) + hookList(calls) })
		add(0, "objects.c hooks.c files.c sweep.c")
	})
	add(0, "report.c remarks.c")
	add(Handshakes, "partners.c disagreement.c rollcall.c")
	withHooks(func() {
		add(Watch, "identity.c unwind.c statement.h statement.c board.c evidence.c knot.c "+
			"symbols.c telling.c waits.c tree.c story.c discord.c judge.c watcher.c audit.c")
	})
	add(0, "life.c effort-end.h")
	return b.String()
}

func readSource(name string) string {
	text, err := sources.ReadFile("c/" + name)
	if err != nil {
		panic(err) // the names are ours, and the files are embedded
	}
	return string(text)
}

func packFiles(names string) string {
	var b strings.Builder
	for name := range strings.FieldsSeq(names) {
		b.WriteString(pack(withFunctionsHidden(readSource(name))))
	}
	return b.String()
}
