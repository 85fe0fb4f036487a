package runtime

import (
	"maps"
	"strings"
	"sync"

	"mpidl/extract/m0"
	"mpidl/extract/mpi"
)

// A Call is an MPI function that has a stub.
type Call struct {
	Name   string // such as "MPI_Send"
	Stub   string // the C function that stands in for it
	Needs  Parts  // of the body
	Starts bool   // it starts the runtime, so its file must carry the body

	source string
}

// Calls returns, by name, the calls that the table of MPI marks as watched.
func Calls() map[string]Call { return maps.Clone(watched()) }

var watched = sync.OnceValue(func() map[string]Call {
	calls, sources := map[string]Call{}, stubSources()
	for _, call := range mpi.All() {
		if call.Traits&mpi.Watched != 0 {
			stub := "stub_" + strings.TrimPrefix(call.Name, "MPI_")
			calls[call.Name] = Call{
				Name: call.Name, Stub: Prefix + stub, Needs: partsNeeded(call), Starts: call.Class == mpi.Begin, source: sources[stub],
			}
		}
	}
	return calls
})

// stubSources cuts c/stubs.c into its functions.
func stubSources() map[string]string {
	sources := map[string]string{}
	for source := range strings.SplitSeq(readSource("stubs.c"), "\n\n") {
		if _, rest, isStub := strings.Cut(source, "STUB("); isStub {
			name, _, _ := strings.Cut(rest, ",")
			sources[name] = source
		}
	}
	return sources
}

func partsNeeded(call mpi.Call) Parts {
	switch {
	case call.Class == mpi.Request || call.Flags&(m0.Nonblocking|m0.Persistent) != 0:
		return Watch | Requests
	case call.Class == mpi.Message || call.Class == mpi.Probe:
		return Watch | Messages
	case call.Class == mpi.Collective:
		return Watch | Gates
	}
	return 0
}
