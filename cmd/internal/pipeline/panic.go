package pipeline

import (
	"fmt"
	"runtime/debug"
)

// An InternalError is a panic: a bug of ours, not of the input.
type InternalError struct {
	Value any
	Stack []byte
}

func (e *InternalError) Error() string { return fmt.Sprint("internal error: ", e.Value) }

// Recover, when deferred, turns a panic into an *InternalError in *err.
func Recover(err *error) {
	switch value := recover().(type) {
	case nil:
	case interface{ Stack() []byte }: // carried over from another goroutine
		*err = &InternalError{Value: value, Stack: value.Stack()}
	default:
		*err = &InternalError{Value: value, Stack: debug.Stack()}
	}
}
