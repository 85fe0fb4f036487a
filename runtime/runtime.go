// Package runtime holds the C that goes into an instrumented file.
//
// The sources are in the folder c. Every file that is changed gets a head of
// declarations and stubs; a file that calls MPI_Init also gets the body, which
// the others reach through one weak variable. docs/runtime.md explains the design.
package runtime

import (
	"embed"
	"fmt"
	"strings"
)

//go:embed c
var sources embed.FS

// Prefix starts every name that the runtime declares in an output.
const Prefix = "mpidl_"

// Parts is a set of the body's optional parts.
type Parts uint8

// The parts. Messages, Requests and Gates need Watch; Handshakes needs Conditions.
const (
	Watch      Parts = 1 << iota // looks for a deadlock among waiting ranks
	Messages                     // blocking sends, receives and probes
	Requests                     // non-blocking calls and the Wait family
	Gates                        // blocking collectives
	Conditions                   // notes the values of checked conditions
	Handshakes                   // compares them with partners
)

// A file is a source of the body, with the part that it belongs to, if any.
type file struct {
	name string
	part Parts
}

// hotFiles run on every message. They are compiled as the user's code is.
func hotFiles() []file {
	return []file{
		{"state.h", 0}, {"ops.c", 0}, {"wait.c", 0}, {"messages.c", Messages}, {"requests.c", Requests},
		{"gate.c", Gates}, {"conditions.c", Conditions}, {"handshake.c", Handshakes},
	}
}

// coldFiles run once, or while a rank has nothing else to do. They are compiled
// without optimisation, which takes a fraction of the time.
func coldFiles() []file {
	return []file{
		{"support.c", 0}, {"groups.c", 0}, {"mail.c", 0}, {"report.c", 0},
		{"remarks.c", Conditions}, {"partners.c", Handshakes}, {"disagreement.c", Handshakes},
		{"statement.c", Watch}, {"knot.c", Watch}, {"story.c", Watch}, {"flush.c", Watch}, {"look.c", Watch},
		{"windows.c", Gates}, {"blind.c", Gates}, {"settings.c", 0}, {"rollcall.c", 0}, {"life.c", 0},
	}
}

// Head returns the declarations that a file needs, to stand after mpi.h, and the
// stubs of the given calls. If the file has checked conditions, tables is the C
// that defines the tables of c/sites.h.
func Head(calls []Call, tables string) string {
	var b strings.Builder
	b.WriteString(packFile("api.h"))
	if tables != "" {
		b.WriteString(packFile("sites.h") + tables + packFile("checks.h"))
	}
	if len(calls) > 0 {
		b.WriteString(packFile("stubs.h"))
	}
	for _, call := range calls {
		b.WriteString(pack(call.source))
	}
	return b.String()
}

// A Build says what a body is to be like.
type Build struct {
	Parts Parts
	Whole bool  // every communicating call of the program passes through a stub
	Stamp int32 // tells this program from others in the same job; not negative

	HasTables bool // the file's head was given tables
}

// Body returns the runtime's body, to stand at the end of a file that has a
// head.
func Body(build Build) string {
	var b strings.Builder
	define := func(name string, on bool) {
		value := 0
		if on {
			value = 1
		}
		fmt.Fprintf(&b, "#define %s%s %d\n", Prefix, name, value)
	}
	for i, name := range []string{"WATCH", "MESSAGES", "REQUESTS", "GATES", "CONDITIONS", "HANDSHAKES"} {
		define("WITH_"+name, build.Parts&(1<<i) != 0)
	}
	define("WHOLE", build.Whole)
	fmt.Fprintf(&b, "#define %sSTAMP %d\n", Prefix, build.Stamp)

	if build.Parts&Conditions != 0 && !build.HasTables {
		b.WriteString(packFile("sites.h"))
	}
	files := append(hotFiles(), file{name: "cold-begin.h"})
	files = append(append(files, coldFiles()...), file{name: "cold-end.h"})
	for _, f := range files {
		if build.Parts&f.part == f.part {
			b.WriteString(packFile(f.name))
		}
	}
	return b.String()
}

func readSource(name string) string {
	text, err := sources.ReadFile("c/" + name)
	if err != nil {
		panic(err) // the names are ours, and the files are embedded
	}
	return string(text)
}

func packFile(name string) string { return pack(readSource(name)) }
