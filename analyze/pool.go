package analyze

import (
	"cmp"
	"fmt"
	"runtime/debug"
	"slices"
	"sync"
)

// workers bounds the sizes that are analysed at once, and so the memory.
const workers = 2

// decideAll decides the sizes, which are ascending. If the least with two ranks uses up a
// budget that the user has not set, or comes near to that and the next one does, the others
// get only a part of it. They take more steps for the same path, so all that is left to find
// is a refusal or an early deadlock.
func decideAll(s subject, opts Options, sizes []int) []*sizeResult {
	pool := pool{results: make([]*sizeResult, len(sizes)), progress: opts.Progress}
	work := func(i int) *sizeResult { return decide(s, opts, sizes[i]) }
	least := slices.IndexFunc(sizes, func(np int) bool { return np >= leastSize })
	if opts.MaxSteps != 0 || len(opts.Sizes) > 0 || least < 0 {
		pool.run(0, len(sizes), work)
		return pool.results
	}
	steps, _ := opts.defaultBudgets()
	for i := least; i < min(least+2, len(sizes)) && opts.MaxSteps == 0; i++ {
		if pool.run(i, i+1, work); pool.results[i].spent <= steps/2 {
			break
		}
		if pool.results[i].Verdict == Unknown {
			opts.MaxSteps = steps / 8
		}
	}
	pool.run(0, len(sizes), work)
	return pool.results
}

type pool struct {
	sync.Mutex
	results  []*sizeResult
	progress func(done, total int)
	done     int
}

// run works out the missing results from first to before past. A panic of a worker goes
// on in the caller, which can recover it.
func (p *pool) run(first, past int, work func(i int) *sizeResult) {
	var group sync.WaitGroup
	var failure any
	for range min(workers, past-first) {
		group.Go(func() {
			p.Lock()
			defer p.Unlock()
			for past > first && failure == nil {
				past-- // the greatest first, as it takes longest
				i := past
				if p.results[i] != nil {
					continue
				}
				p.Unlock()
				panicked := catch(func() { p.results[i] = work(i) })
				p.Lock()
				failure = cmp.Or(failure, panicked)
				if p.done++; p.progress != nil {
					p.progress(p.done, len(p.results))
				}
			}
		})
	}
	if group.Wait(); failure != nil {
		panic(failure)
	}
}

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
