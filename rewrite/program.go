package rewrite

import (
	"hash/crc32"

	"mpidl/runtime"
)

// buildFor says what the body must hold to serve the whole program.
func buildFor(self *usage, sites *siteTable, watch bool, opts Options) runtime.Build {
	build := runtime.Build{Stamp: int32(crc32.ChecksumIEEE(self.unit.Source) >> 1), HasTables: len(sites.own) > 0}
	if len(sites.checks) > 0 {
		build.Parts |= runtime.Conditions
	}
	if sites.hasHandshakes() {
		build.Parts |= runtime.Handshakes
	}
	if !watch {
		return build
	}
	usages := []*usage{self}
	for _, unit := range opts.Program {
		if unit != self.unit {
			usages = append(usages, opts.Survey.usage(unit))
		}
	}
	build.Parts |= runtime.Watch
	if build.Whole = isWhole(usages); !build.Whole {
		// Files that are instrumented apart may need any of these.
		build.Parts |= runtime.Messages | runtime.Requests | runtime.Gates | runtime.Conditions
	}
	for _, u := range usages {
		for _, uses := range u.calls {
			build.Parts |= uses.Needs
		}
	}
	return build
}

// isWhole reports whether the units are a complete program, all of whose
// communication passes through stubs.
func isWhole(usages []*usage) bool {
	defined := map[string]bool{}
	for _, u := range usages {
		if u.opaque || u.route(true, nil).missed {
			return false
		}
		for name, external := range u.defines {
			defined[name] = defined[name] || external
		}
	}
	for _, u := range usages {
		for name := range u.imports {
			if !defined[name] {
				return false
			}
		}
	}
	return defined["main"]
}
