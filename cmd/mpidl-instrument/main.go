// Mpidl-instrument finds deadlocks in C programs that use MPI, and inserts
// run-time checks for what it cannot settle. See mpidl-instrument --help.
package main

import (
	"os"

	"mpidl/cmd/internal/collector"
	"mpidl/cmd/internal/command"
)

func main() {
	collector.StartLate()
	os.Exit(command.Main(os.Args[1:], os.Stdout, os.Stderr))
}
