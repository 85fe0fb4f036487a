package libc

import (
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"mpidl/extract/internal/ctype"
	"mpidl/extract/internal/ir"
	"mpidl/extract/link"
	"mpidl/extract/m0"
)

var (
	// Functions that keep a pointer and may write through it at any later time.
	writesLater = names(`setbuf setvbuf setbuffer fmemopen open_memstream open_wmemstream aio_read aio_read64
		lio_listio initstate setstate sigaltstack makecontext pthread_attr_setstack mmap mmap64 mremap shmat
		getaddrinfo_a`)

	// Functions that change so many items of such a size, and nothing around them.
	sorts = names(`qsort qsort_r`)

	// Functions that take any memory, and neither keep its address nor follow
	// the pointers in it.
	plainMemory = names(`qsort qsort_r bsearch lfind lsearch memchr memrchr rawmemchr memmem memccpy mempcpy bcopy bzero
		bcmp explicit_bzero swab munmap madvise mlock munlock msync gettimeofday
		__memcpy_chk __memmove_chk __memset_chk object_size dynamic_object_size`)
)

// Kept returns the address of the library's own memory. It holds each pointer
// that the library may hand back: one that it was given to keep, or that was
// written to a file.
func (b *Caller) Kept() *m0.Expr { return b.Hidden("kept") }

// libraryText stands for the strings that the library owns. Like a literal, they
// hold no pointers. It is only for Data to lead to.
func (b *Caller) libraryText() *m0.Expr { return b.Literal("<text>\x00") }

// Foreign translates a call of a function that is known only by its declaration.
func (b *Caller) Foreign(d *cc.Declarator, c CallSite) *m0.Expr {
	t := ctype.Scalar(c.Result)
	if link.HasAttribute(d, "const") && t != m0.Ptr && !slices.ContainsFunc(c.Args, func(arg Argument) bool { return arg.Type == m0.Ptr }) {
		return ir.Apply("const "+c.Callee, t, Values(c.Args)...)
	}
	b.ChangeErrno(ir.Unmodelled(m0.I32))
	return b.UnknownFunction(c, ir.Unmodelled)
}

// keepPointers fixes the value of each argument that is a pointer.
func (b *Caller) keepPointers(args []Argument) {
	for i, arg := range args {
		if arg.Type == m0.Ptr {
			args[i].Expr = b.Keep(arg.Expr)
		}
	}
}

// UnknownFunction forgets all that a function can reach and change. What it gives
// back may lead to its arguments, and to whatever the library has kept.
func (b *Caller) UnknownFunction(c CallSite, unknown func(m0.Type, ...*m0.Expr) *m0.Expr) *m0.Expr {
	b.keepPointers(c.Args)
	if !strings.HasPrefix(c.Callee, "MPI_") {
		b.escape(c)
	}
	// made returns a value that the function makes, whose type in C is of, if known.
	made := func(t m0.Type, of cc.Type) *m0.Expr {
		other := ir.Unmodelled(m0.Ptr, b.Kept())
		if of != nil && (ctype.Pointee(of) != nil && ctype.Pointee(of).Kind() == cc.Char || plainMemory[c.Callee]) {
			other = b.libraryText()
		}
		e := unknown(t, append(c.known(), other)...)
		e.Name = m0.Within
		return e
	}
	for i, arg := range c.Args {
		target := targetOf(arg)
		if i > 0 && c.inLibrary && startsThread[c.Callee] { // only the thread touches its argument
			break
		}
		if arg.Type != m0.Ptr || target != nil && (target.Kind() == cc.Function || isHandle(target)) {
			continue
		}
		written := unknown(m0.Other)
		if target == nil || ctype.MayHoldPointers(target) || ctype.TakesBytes(arg.Declared) {
			written = made(m0.Other, target)
		}
		if (target == nil || ctype.MayHoldPointers(target) && !leadsToHandle(target)) && !plainMemory[c.Callee] {
			b.Forget(unknown(m0.Ptr, c.held(arg)), nil, written)
		}
		if i == 0 && c.inLibrary && sorts[c.Callee] && len(c.Args) > 2 {
			bytes := ir.Binary(m0.Mul, ir.Convert(c.Args[1].Expr, m0.I64), ir.Convert(c.Args[2].Expr, m0.I64))
			b.Forget(arg.Expr, bytes, written)
		} else if target != nil && !ctype.ReadOnly(arg.Declared) && !b.isLiteral(arg) {
			b.overwrite(arg, written)
		}
		if writesLater[c.Callee] {
			b.Emit(m0.Instr{Op: m0.Expose, X: ir.Unmodelled(m0.Ptr, arg.Expr)})
		}
	}
	if target := ctype.Pointee(c.Result); target != nil && isStream(target) {
		return b.Keep(unknown(m0.Ptr))
	}
	return b.Keep(made(ctype.Scalar(c.Result), c.Result))
}

// held stands for the pointers that a function may find where an argument points.
// The C library stays inside a member whose type it knows.
func (c CallSite) held(arg Argument) *m0.Expr {
	if !c.inLibrary || arg.Extent == 0 || ctype.TakesBytes(arg.Declared) {
		return ir.PointersIn(arg.Expr)
	}
	inMember := &m0.Expr{Op: m0.Add, Type: m0.Ptr, X: arg.Expr, Y: ir.Unmodelled(m0.I64), N: arg.Extent}
	return ir.Within(ir.Load(m0.Ptr, inMember))
}

// known returns pointers into all the objects that a function may come by through
// its arguments. The C library finds no pointer in text or in numbers.
func (c CallSite) known() (pointers []*m0.Expr) {
	for _, arg := range c.Args {
		if arg.Type != m0.Ptr {
			continue
		}
		pointers = append(pointers, arg.Expr)
		switch target := targetOf(arg); {
		case plainMemory[c.Callee]:
			pointers = append(pointers, ir.PointersIn(arg.Expr))
		case !c.inLibrary || target == nil || ctype.MayHoldPointers(target) || ctype.TakesBytes(arg.Declared):
			pointers = append(pointers, ir.Unmodelled(m0.Ptr, c.held(arg)))
		}
	}
	return pointers
}

// escape lets a function keep what its parameters' types allow: any pointer that it
// cannot look through, and those inside a structure. It may also call back.
func (b *Caller) escape(c CallSite) {
	var pointers []*m0.Expr
	for _, arg := range c.Args {
		if arg.Type != m0.Ptr {
			continue
		}
		pointers = append(pointers, arg.Expr)
		switch target := targetOf(arg); {
		case plainMemory[c.Callee]:
		case target != nil && target.Kind() == cc.Function: // it may be called with anything that was kept
			pointers = append(pointers, ir.Load(m0.Ptr, b.Kept()))
		case ctype.TakesBytes(arg.Declared):
			b.Store(b.Kept(), arg.Expr)
		case target == nil || ctype.MayHoldPointers(target):
			b.Store(b.Kept(), c.held(arg))
		}
	}
	if c.Callee == "sigaction" && b.Symbols.Mentions(sendsValue...) {
		pointers = append(pointers, b.Kept()) // where the handler finds its si_value
	}
	if c.inLibrary {
		b.callBack(c, pointers)
	} else if len(pointers) > 0 {
		b.Emit(m0.Instr{Op: m0.Escape, Args: pointers, Reason: c.Callee})
	}
}

// runsAtTheEnd has the functions whose callback runs only at a signal or an exit.
var runsAtTheEnd = names(`atexit at_quick_exit on_exit signal sigset bsd_signal sysv_signal __sysv_signal`)

// callBack hands over the functions that the C library may call. It never makes a
// function of a void * or of text, so those are just the ones that its parameters'
// types lead to, as in qsort, atexit, pthread_create and sigaction.
func (b *Caller) callBack(c CallSite, pointers []*m0.Expr) {
	for _, arg := range c.Args {
		t := arg.Declared
		if t == nil {
			t = arg.Written
		}
		switch target := ctype.Pointee(t); {
		case arg.Type != m0.Ptr:
		case target != nil && target.Kind() == cc.Function && startsThread[c.Callee]:
			b.Emit(m0.Instr{Op: m0.Escape, X: arg.Expr, Y: c.Args[0].Expr, Args: b.passedBack(c), Reason: c.Callee, Unchecked: true})
			b.Emit(m0.Instr{Op: m0.Nop})
		case target != nil && target.Kind() == cc.Function:
			b.Emit(m0.Instr{Op: m0.Escape, X: arg.Expr, Args: b.passedBack(c), Reason: c.Callee, Unchecked: !runsAtTheEnd[c.Callee]})
		case ctype.LeadsToFunction(t), arg.Declared == nil && ctype.TakesBytes(t) && !plainMemory[c.Callee]:
			b.Emit(m0.Instr{Op: m0.Escape, Args: slices.Clone(pointers), Reason: c.Callee})
		}
	}
}

// Hooks are the variables through which the C library calls a program's functions.
var Hooks = strings.Fields(`error_print_progname argp_program_version_hook obstack_alloc_failed_handler
	__malloc_hook __realloc_hook __free_hook __memalign_hook __malloc_initialize_hook __after_morecore_hook`)

// CallsThrough lets code that is not seen call whatever is put in its variable at addr.
func (b *Caller) CallsThrough(addr *m0.Expr, name string) {
	b.Emit(m0.Instr{
		Op: m0.Escape, X: ir.Unmodelled(m0.Ptr, ir.PointersIn(addr)), Args: []*m0.Expr{ir.Unmodelled(m0.Ptr, addr, b.Kept())},
		Reason: "the code that reads " + name, Unchecked: true,
	})
}

// passedBack returns what the library may call a function with that c gives it.
func (b *Caller) passedBack(c CallSite) []*m0.Expr {
	switch {
	case startsThread[c.Callee]:
		return Values(c.Args[len(c.Args)-1:])
	case plainMemory[c.Callee]:
		return []*m0.Expr{ir.Within(Values(c.Args)...)}
	}
	return []*m0.Expr{ir.Within(c.known()...), ir.Unmodelled(m0.Ptr, b.Kept())}
}

// targetOf returns the type of what an argument points to, or nil.
func targetOf(arg Argument) cc.Type {
	target := ctype.Pointee(arg.Written)
	if ctype.TakesBytes(arg.Declared) && (target == nil || ctype.IsAggregate(target) && target.IsIncomplete()) {
		return ctype.Pointee(arg.Declared)
	}
	return target
}

// isHandle reports whether only the library can look into a value of type t.
func isHandle(t cc.Type) bool { return ctype.IsAggregate(t) && t.IsIncomplete() || isStream(t) }

// leadsToHandle reports whether t is a pointer to a type of Open MPI's own, as its handles are.
func leadsToHandle(t cc.Type) bool {
	s, ok := ctype.Pointee(t).(*cc.StructType)
	if !ok || !s.IsIncomplete() {
		return false
	}
	tag := s.Tag()
	return strings.HasPrefix(tag.SrcStr(), "ompi_")
}

func isStream(t cc.Type) bool {
	s, ok := t.(*cc.StructType)
	if !ok {
		return false
	}
	tag := s.Tag()
	return tag.SrcStr() == "_IO_FILE" || tag.SrcStr() == "__sFILE"
}

// overwrite forgets what a call may write through an argument. If that is more
// than the call surely does write, the new values are no real input.
func (b *Caller) overwrite(arg Argument, like *m0.Expr) {
	var size *m0.Expr
	if arg.Extent > 0 && !ctype.TakesBytes(arg.Declared) { // which may run on into the next member
		size = m0.Int(m0.I64, arg.Extent)
	} else if arg.Op != m0.LocalAt && arg.Op != m0.GlobalAt {
		if like.Name == m0.Given {
			like = like.Args[0]
		}
		like = new(*like)
		like.N = m0.Unmodelled
	} else if arg.Op == m0.LocalAt { // the size bounds the text that it may hold
		size = m0.Int(m0.I64, b.Fn.Locals[arg.N].Size)
	}
	b.Forget(arg.Expr, size, like)
}
