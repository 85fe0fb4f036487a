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

	screen sync.Mutex
	erase  func() // takes the line off the screen; nil while it is not there
}

// StartProgress returns a progress line, which shows only on a terminal.
// Until it is stopped, all else must be printed through Aside.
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
	start := time.Now()
	erase := func() { _, _ = fmt.Fprint(c, eraseLine) }
	for wait := progressDelay; ; wait = progressInterval {
		select {
		case <-stopped:
			p.Aside(func() {})
			return
		case <-time.After(wait):
			p.screen.Lock()
			p.erase = erase
			_, _ = fmt.Fprintf(c, "%s%s: %s (%d s)", eraseLine, c.Command, *p.doing.Load(), time.Since(start)/time.Second)
			p.screen.Unlock()
		}
	}
}

// Aside runs print with the line off the screen.
func (p *Progress) Aside(print func()) {
	p.screen.Lock()
	defer p.screen.Unlock()
	if p.erase != nil {
		p.erase()
		p.erase = nil
	}
	print()
}

// Set says what is being done now.
func (p *Progress) Set(format string, args ...any) { p.doing.Store(new(fmt.Sprintf(format, args...))) }

// Stop takes the line off the screen.
func (p *Progress) Stop() {
	if p.stop != nil {
		p.stop()
	}
}
