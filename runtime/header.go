package runtime

import (
	"fmt"
	"hash/crc32"
	"sync"
)

// HeaderName is the usual name of the file that holds Header.
const HeaderName = "mpidl-runtime.h"

// Header returns the whole runtime as one system header, which serves any program. A file
// includes it once for each of the head, the checks and the body.
func Header() string {
	text, edition := header()
	return fmt.Sprintf(`/* The runtime of mpidl-instrument, which wrote this file. */
#pragma GCC system_header
#if !defined %[1]sINSTRUMENTED || %[1]sEDITION != %#x
#error "another version of mpidl-instrument wrote this header; instrument all files again"
%s`, Prefix, edition, text)
}

var header = sync.OnceValues(func() (text string, edition uint32) {
	text = fmt.Sprintf(`#elif !defined %[1]sPRIVATE
#ifndef MPI_VERSION
#include <mpi.h>
#endif
%s#elif !defined %[1]sSTAMP
%[3]s#else
%s#endif
`, Prefix, packFiles("api.h sites.h marks.h starts.h"), packFiles("checks.h"), code(bySettings, true))
	return text, crc32.ChecksumIEEE([]byte(text))
})

// IncludedHead is Head for a file that finds Header under a name, given with its quotes or brackets.
func IncludedHead(name, tables string) string {
	_, edition := header()
	head := fmt.Sprintf("#define %sEDITION %#x\n#include %s\n", Prefix, edition, name)
	if tables != "" {
		head += tables + "#include " + name + "\n"
	}
	return head
}

// IncludedBody is Body for a file that has an IncludedHead.
func IncludedBody(name string, build Build) string {
	return settings(build, build.Parts) + "#include " + name + "\n"
}
