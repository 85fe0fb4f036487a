package analyze

import (
	"fmt"
	"runtime/debug"
)

// A crash is a panic of another goroutine, which cannot be recovered from here.
type crash struct {
	value any
	stack []byte
}

// Stack returns where the panic began.
func (c *crash) Stack() []byte { return c.stack }

func (c *crash) String() string { return fmt.Sprint(c.value) }

// catch runs work and returns what it panics with, or nil.
func catch(work func()) (panicked any) {
	defer func() {
		if value := recover(); value != nil {
			panicked = &crash{value, debug.Stack()}
		}
	}()
	work()
	return nil
}
