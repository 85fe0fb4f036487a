package runtime

import "strings"

// A Call is an MPI function that has a stub.
type Call struct {
	Name   string // such as "MPI_Send"
	Stub   string // the C function that stands in for it
	Needs  Parts  // of the body
	Starts bool   // it starts the runtime, so its file must carry the body

	source string
}

// Calls returns the calls of c/stubs.c by name.
func Calls() map[string]Call {
	calls := map[string]Call{}
	for source := range strings.SplitSeq(readSource("stubs.c"), "\n\n") {
		_, rest, isStub := strings.Cut(source, "STUB(stub_")
		if !isStub {
			continue
		}
		name, _, _ := strings.Cut(rest, ",")
		calls["MPI_"+name] = Call{
			Name:   "MPI_" + name,
			Stub:   Prefix + "stub_" + name,
			Needs:  partsNeeded(rest),
			Starts: strings.Contains(rest, "start_runtime("),
			source: source,
		}
	}
	return calls
}

func partsNeeded(stub string) Parts {
	uses := func(words ...string) bool {
		for _, word := range words {
			if strings.Contains(stub, word) {
				return true
			}
		}
		return false
	}
	switch {
	case uses("BLOCKING_SEND(", "TRANSFER("):
		return Watch | Messages
	case uses("POSTING(", "COMPLETING(", "STARTING("):
		return Watch | Requests
	case uses("GATED", "CONSTRUCTOR("):
		return Watch | Gates
	}
	return 0
}
