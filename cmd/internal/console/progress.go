package console

import (
	"fmt"
	"sync"
	"sync/atomic"
	"time"
)

const (
	progressDelay    = 2 * time.Second
	progressInterval = 250 * time.Millisecond
	eraseLine        = "\r\x1b[K"
)

// A Progress is a line that says what is being done, once work is slow enough
// for a person to wonder. The zero value shows nothing.
type Progress struct {
	doing atomic.Pointer[string]
	stop  func()
}

// StartProgress returns a progress line, which shows only on a terminal.
// Nothing else may be printed until it is stopped.
func (c *Console) StartProgress() *Progress {
	p := &Progress{}
	if !isTerminal(c.Writer) {
		return p
	}
	p.Set("starting")
	stopped := make(chan struct{})
	var showing sync.WaitGroup
	showing.Go(func() { p.show(c, stopped) })
	p.stop = func() {
		close(stopped)
		showing.Wait()
	}
	return p
}

func (p *Progress) show(c *Console, stopped <-chan struct{}) {
	start, erase := time.Now(), ""
	for wait := progressDelay; ; wait = progressInterval {
		select {
		case <-stopped:
			_, _ = fmt.Fprint(c, erase)
			return
		case <-time.After(wait):
			erase = eraseLine
			_, _ = fmt.Fprintf(c, "%s%s: %s (%d s)", erase, c.Command, *p.doing.Load(), time.Since(start)/time.Second)
		}
	}
}

// Set says what is being done now.
func (p *Progress) Set(format string, args ...any) { p.doing.Store(new(fmt.Sprintf(format, args...))) }

// Stop takes the line off the screen.
func (p *Progress) Stop() {
	if p.stop != nil {
		p.stop()
	}
}
