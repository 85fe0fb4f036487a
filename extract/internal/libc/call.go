// Package libc translates the calls of functions without a body: those of the C
// library by their models, and any other by what its declaration allows.
package libc

import (
	"modernc.org/cc/v4"

	"mpidl/extract/internal/ir"
	"mpidl/extract/link"
	"mpidl/extract/m0"
	"mpidl/frontend"
)

// A Caller is the function into which calls are translated.
type Caller struct {
	*ir.Func
	Unit    *frontend.Unit
	Symbols *link.Table
}

// A CallSite is a call whose arguments have been evaluated.
type CallSite struct {
	Callee string
	Args   []Argument
	Result cc.Type

	Declared  m0.Pos // of a function without a body
	inLibrary bool   // it is one of the C library
}

// An Argument is a value with what its source says of it.
type Argument struct {
	*m0.Expr
	Written  cc.Type // as written, without casts
	Declared cc.Type // of the parameter; nil past the last
	Extent   int64   // the bytes that it is known to point to, or 0
}

// Values returns the bare values of arguments.
func Values(args []Argument) []*m0.Expr {
	list := make([]*m0.Expr, len(args))
	for i, arg := range args {
		list[i] = arg.Expr
	}
	return list
}

// Leave ends the process after a call that does not return, unless the call may
// come out somewhere else.
func (b *Caller) Leave(name string) {
	if jumpsAway[name] || b.Symbols.Mentions("setjmp", "_setjmp", "sigsetjmp", "__sigsetjmp", "getcontext") {
		b.Opaque("control is not followed through %s", name)
	} else {
		b.exit(name)
	}
}

// skipsHandlers has the functions that end a process without its exit handlers.
var skipsHandlers = names(`abort _exit _Exit quick_exit trap unreachable __assert_fail __assert_rtn __assert __assert_perror_fail`)

func (b *Caller) exit(name string) {
	if !skipsHandlers[name] {
		b.RunExitHandlers()
	}
	b.Emit(m0.Instr{Op: m0.Exit})
}

// RunExitHandlers runs those that are not taken to run at any time.
func (b *Caller) RunExitHandlers() {
	if b.AtExit != nil {
		b.Emit(m0.Instr{Op: m0.Call, X: b.AtExit})
	}
}

// AnyVararg stands for all that has been passed after a "...".
func (b *Caller) AnyVararg() *m0.Expr { return ir.Unmodelled(m0.Ptr, b.Hidden("varargs")) }
