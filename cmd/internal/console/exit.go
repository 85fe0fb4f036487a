package console

import (
	"os"
	"os/signal"
	"syscall"
	"time"
)

// The exit statuses of both commands.
const (
	Done    = 0 // there may be warnings
	Faulty  = 1 // a finding is an error
	NotDone = 2 // the job could not be done
)

// DieOf ends the process by a signal that it had caught, so that a shell or
// make sees the interrupt and stops too. Should the process outlive it, DieOf
// returns the status that a shell would give.
func DieOf(s syscall.Signal) int {
	if s == syscall.SIGINT || s == syscall.SIGTERM || s == syscall.SIGHUP {
		signal.Reset(s)
		if syscall.Kill(os.Getpid(), s) == nil {
			time.Sleep(time.Second) // another thread may be the one to take it
		}
	}
	return 128 + int(s)
}
