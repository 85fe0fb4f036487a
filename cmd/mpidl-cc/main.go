// Mpidl-cc is a compiler launcher that instruments the MPI files it compiles,
// as in make CC="mpidl-cc mpicc". See mpidl-cc --help.
package main

import (
	"os"

	"mpidl/cmd/internal/collector"
	"mpidl/cmd/internal/launcher"
)

func main() {
	collector.StartLater()
	os.Exit(launcher.Main(launcher.Arguments(os.Args), os.Stdout, os.Stderr))
}
