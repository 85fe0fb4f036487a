// Package output writes a set of files so that either all change or none does.
package output

import (
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
)

// A File is an output.
type File struct {
	Path     string
	Data     []byte
	MakeDirs bool // create its folder if need be
}

// An Interrupted error says that a signal came before anything was changed.
type Interrupted struct{ Signal syscall.Signal }

func (e Interrupted) Error() string { return "stopped by signal: " + e.Signal.String() }

// Write writes each file beside its destination and, once all are whole, moves
// them into place. It refuses to replace one of inputs. Devices and pipes are
// written directly, just before the move.
func Write(files []File, inputs []string) error {
	if len(files) == 0 {
		return nil
	}
	targets, err := resolveAll(files, inputs)
	if err != nil {
		return err
	}
	signals := NotifyOfStop()
	defer signal.Stop(signals)

	var t transaction
	defer t.cleanUp()
	for _, target := range targets {
		if err := t.stage(target); err != nil {
			return writeError(target.Path, err)
		}
	}
	streamed := make(chan error, 1)
	go func() { streamed <- writeStreams(targets) }() // a pipe may block for ever
	select {
	case err := <-streamed:
		if err != nil {
			return err
		}
	case s := <-signals:
		return Interrupted{s.(syscall.Signal)}
	}
	return t.commit()
}

// NotifyOfStop diverts the signals that ask a process to stop, unless the
// parent had them ignored, as nohup does.
func NotifyOfStop() chan os.Signal {
	signals := make(chan os.Signal, 1)
	for _, s := range []os.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(s) {
			signal.Notify(signals, s)
		}
	}
	return signals
}

func writeStreams(targets []target) error {
	for _, t := range targets {
		if !t.stream {
			continue
		}
		f, err := os.OpenFile(t.Path, os.O_WRONLY|os.O_APPEND, 0)
		if err == nil {
			err = writeAndClose(f, t.Data)
		}
		if err != nil {
			return writeError(t.Path, err)
		}
	}
	return nil
}

func writeAndClose(f *os.File, data []byte) error {
	_, err := f.Write(data)
	if closeErr := f.Close(); err == nil {
		return closeErr
	}
	return err
}

// writeError names the user's path, not that of a temporary file.
func writeError(path string, err error) error {
	if errno, ok := errors.AsType[syscall.Errno](err); ok {
		err = errno
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
