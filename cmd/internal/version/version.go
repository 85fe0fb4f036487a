// Package version names this build of the commands.
package version

import "runtime/debug"

const release = "0.1.0"

// String returns the release and, if the build recorded one, its commit.
func String() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, s := range info.Settings {
			if s.Key == "vcs.revision" && len(s.Value) >= 7 {
				return release + "+" + s.Value[:7]
			}
		}
	}
	return release
}
