package frontend

import (
	"errors"
	"fmt"
	"time"

	"modernc.org/cc/v4"
)

// The parser's allowance is about twenty times what it needs on a slow machine.
const (
	baseAllowance  = 5 * time.Second
	tokenAllowance = 100 * time.Microsecond
)

var errTimeLimit = errors.New("it passed its time limit")

// translateGuarded runs cc on text, and turns its panics into errors. On a few
// invalid programs cc never ends; it cannot be stopped, so it is left running.
func translateGuarded(cfg *cc.Config, text []byte, tokens int) (*cc.AST, error) {
	type result struct {
		ast *cc.AST
		err error
	}
	done := make(chan result, 1)
	go func() {
		defer func() {
			if fault := recover(); fault != nil {
				done <- result{nil, fmt.Errorf("%v", fault)}
			}
		}()
		ast, err := cc.Translate(cfg, []cc.Source{{Name: flatName, Value: text}})
		done <- result{ast, err}
	}()
	// Counting ticks leaves out the time for which the process was suspended.
	const tick = 100 * time.Millisecond
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	for left := baseAllowance + time.Duration(tokens)*tokenAllowance; left > 0; left -= tick {
		select {
		case r := <-done:
			return r.ast, r.err
		case <-ticker.C:
		}
	}
	return nil, errTimeLimit
}
