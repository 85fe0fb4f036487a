// Mpidl-run runs an MPI program that is already built under the watch, as in
// mpiexec -n 4 mpidl-run ./app. See mpidl-run --help.
package main

import (
	"os"

	"mpidl/cmd/internal/runner"
)

func main() { os.Exit(runner.Main(os.Args[1:], os.Stdout, os.Stderr)) }
