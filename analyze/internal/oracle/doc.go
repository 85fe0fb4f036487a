// Package oracle generates MPI programs and finds out what they do by running
// them on every input under every schedule. Its tests hold the analysis, and
// the instrumented programs, against that.
//
// A program is a tree (expr.go, stmt.go) that is printed as C for the tool and
// interpreted as it stands by the executor. The executor follows the MPI
// standard and imports nothing of the project, so that the two cannot share a
// mistake.
//
//	go test ./analyze/internal/oracle                          the quick test
//	go test ./analyze/internal/oracle -first 1 -seeds 50000    a long run
//	go test ./analyze/internal/oracle -first 1234 -seeds 1 -v  one program, printed
//	make fuzz-mpi                                          instrumented, on real MPI
package oracle
