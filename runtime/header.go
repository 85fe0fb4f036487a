package runtime

import (
	"fmt"
	"hash/crc32"
	"slices"
	"sync"
)

// HeaderName is the usual name of the file that holds Header.
const HeaderName = "mpidl-runtime.h"

// Header returns the whole runtime as one system header, which serves any program. A file
// includes it once for each of the head, the checks and the body.
func Header() string {
	return fmt.Sprintf(`/* The runtime of mpidl-instrument, which wrote this file. */
#pragma GCC system_header
#if !defined %[1]sINSTRUMENTED || %[1]sEDITION != %#x
#error "another version of mpidl-instrument wrote this header; instrument all files again"
%s`, Prefix, edition(), header())
}

// edition goes by the C alone, which has all that a file and the header must agree on. Making
// the header takes as long as analysing a small file.
var edition = sync.OnceValue(func() (sum uint32) {
	files, _ := sources.ReadDir("c") // they are embedded
	for _, file := range files {
		sum = crc32.Update(sum, crc32.IEEETable, []byte(readSource(file.Name())))
	}
	return sum
})

var header = sync.OnceValue(func() string {
	head := packFiles("api.h sites.h marks.h") + "#ifdef " + Prefix + "STARTS_MPI\n" + packFiles("starts.h") + "#endif\n"
	return fmt.Sprintf(`#elif !defined %[1]sPRIVATE
#ifndef MPI_VERSION
#include <mpi.h>
#endif
%s#elif !defined %[1]sSTAMP
%[3]s#elif defined %[4]s
%s#else
%s#endif
`, Prefix, head, packFiles("checks.h"), BodyApart,
		pack(stampDeclaration+"MERGED const int program_stamp = STAMP;")+usesOfMacros(settings(Build{}, 0)), code(bySettings, true))
})

// IncludedHead is Head for a file that finds Header under a name, given with its quotes or brackets.
func IncludedHead(name string, calls []Call, tables string) string {
	head := fmt.Sprintf("#define %sEDITION %#x\n", Prefix, edition())
	if slices.ContainsFunc(calls, func(c Call) bool { return c.Starts }) {
		head += "#define " + Prefix + "STARTS_MPI\n"
	}
	head += "#include " + name + "\n"
	if tables != "" {
		head += tables + "#include " + name + "\n"
	}
	return head
}

// IncludedBody is Body for a file that has an IncludedHead.
func IncludedBody(name string, build Build) string {
	return settings(build, build.Parts) + "#include " + name + "\n"
}

// BodyApart is the macro under which an IncludedBody is left to an object made from BodyFile.
const BodyApart = Prefix + "BODY_APART"

// The stamp is all that such a body needs of the program.
const stampDeclaration = "extern MERGED const int program_stamp;\n"

// BodyFile returns a C file that holds a body for any program with these parts.
func BodyFile(name string, parts Parts) string {
	return "#define " + Prefix + "INSTRUMENTED 1\n" + IncludedHead(name, nil, "") + settings(Build{Parts: parts}, parts) +
		pack(stampDeclaration+"#undef STAMP\n#define STAMP program_stamp") + "#include " + name + "\n"
}
