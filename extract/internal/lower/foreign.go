package lower

import (
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"mpidl/extract/m0"
)

var (
	// Functions that keep a pointer and may write through it at any later time.
	writesLater = names(`setbuf setvbuf setbuffer fmemopen open_memstream open_wmemstream aio_read aio_read64
		lio_listio initstate setstate sigaltstack makecontext pthread_attr_setstack mmap mmap64 mremap shmat
		getaddrinfo_a`)

	// Functions that take any memory, and neither keep its address nor follow
	// the pointers in it.
	plainMemory = names(`qsort qsort_r bsearch lfind lsearch memchr memrchr rawmemchr memmem memccpy mempcpy bcopy bzero
		bcmp explicit_bzero swab munmap madvise mlock munlock msync gettimeofday
		__memcpy_chk __memmove_chk __memset_chk object_size dynamic_object_size`)
)

// kept returns the address of the library's own memory. It holds each pointer
// that the library may hand back: one that it was given to keep, or that was
// written to a file.
func (l *Linker) kept() *m0.Expr { return l.hidden("kept") }

// libraryText stands for the strings that the library owns. Like a literal, they
// hold no pointers. It is only for Data to lead to.
func (l *Linker) libraryText() *m0.Expr { return l.literal("<text>\x00") }

// foreign translates a call of a function that is known only by its declaration.
func (b *builder) foreign(d *cc.Declarator, c callSite) *m0.Expr {
	t := scalarType(c.result)
	if hasAttribute(d, "const") && t != m0.Ptr && !slices.ContainsFunc(c.args, func(arg argument) bool { return arg.Type == m0.Ptr }) {
		return apply("const "+c.name, t, values(c.args)...)
	}
	b.changeErrno(unmodelled(m0.I32))
	return b.unknownFunction(c, unmodelled)
}

// keepPointers fixes the value of each argument that is a pointer.
func (b *builder) keepPointers(args []argument) {
	for i, arg := range args {
		if arg.Type == m0.Ptr {
			args[i].Expr = b.keep(arg.Expr)
		}
	}
}

// unknownFunction forgets all that a function can reach and change. What it gives
// back may lead to its arguments, and to whatever the library has kept.
func (b *builder) unknownFunction(c callSite, unknown func(m0.Type, ...*m0.Expr) *m0.Expr) *m0.Expr {
	b.keepPointers(c.args)
	if !strings.HasPrefix(c.name, "MPI_") {
		b.escape(c)
	}
	// made returns a value that the function makes, whose type in C is of, if known.
	made := func(t m0.Type, of cc.Type) *m0.Expr {
		other := unmodelled(m0.Ptr, b.kept())
		if of != nil && (pointee(of) != nil && pointee(of).Kind() == cc.Char || plainMemory[c.name]) {
			other = b.libraryText()
		}
		e := unknown(t, append(c.known(), other)...)
		e.Name = m0.Within
		return e
	}
	for _, arg := range c.args {
		target := targetOf(arg)
		if arg.Type != m0.Ptr || target != nil && (target.Kind() == cc.Function || isHandle(target)) {
			continue
		}
		written := unknown(m0.Other)
		if target == nil || mayHoldPointers(target) || takesBytes(arg.declared) {
			written = made(m0.Other, target)
		}
		if (target == nil || mayHoldPointers(target)) && !plainMemory[c.name] {
			b.forget(unknown(m0.Ptr, c.held(arg)), nil, written)
		}
		if target != nil && !readOnly(arg.declared) && !b.isLiteral(arg) {
			b.overwrite(arg, written)
		}
		if writesLater[c.name] {
			b.emit(m0.Instr{Op: m0.Expose, X: unmodelled(m0.Ptr, arg.Expr)})
		}
	}
	if target := pointee(c.result); target != nil && isStream(target) {
		return b.keep(unknown(m0.Ptr))
	}
	return b.keep(made(scalarType(c.result), c.result))
}

// held stands for the pointers that a function may find where an argument points.
// The C library stays inside a member whose type it knows.
func (c callSite) held(arg argument) *m0.Expr {
	if !c.inLibrary || arg.extent == 0 || takesBytes(arg.declared) {
		return pointersIn(arg.Expr)
	}
	inMember := &m0.Expr{Op: m0.Add, Type: m0.Ptr, X: arg.Expr, Y: unmodelled(m0.I64), N: arg.extent}
	return within(load(m0.Ptr, inMember))
}

// known returns pointers into all the objects that a function may come by through
// its arguments. The C library finds no pointer in text or in numbers.
func (c callSite) known() (pointers []*m0.Expr) {
	for _, arg := range c.args {
		if arg.Type != m0.Ptr {
			continue
		}
		pointers = append(pointers, arg.Expr)
		switch target := targetOf(arg); {
		case plainMemory[c.name]:
			pointers = append(pointers, pointersIn(arg.Expr))
		case !c.inLibrary || target == nil || mayHoldPointers(target) || takesBytes(arg.declared):
			pointers = append(pointers, unmodelled(m0.Ptr, c.held(arg)))
		}
	}
	return pointers
}

// escape lets a function keep what its parameters' types allow: any pointer that it
// cannot look through, and those inside a structure. It may also call back.
func (b *builder) escape(c callSite) {
	var pointers []*m0.Expr
	for _, arg := range c.args {
		if arg.Type != m0.Ptr {
			continue
		}
		pointers = append(pointers, arg.Expr)
		switch target := targetOf(arg); {
		case plainMemory[c.name]:
		case target != nil && target.Kind() == cc.Function: // it may be called with anything that was kept
			pointers = append(pointers, load(m0.Ptr, b.kept()))
		case takesBytes(arg.declared):
			b.storeScalar(b.kept(), arg.Expr)
		case target == nil || mayHoldPointers(target):
			b.storeScalar(b.kept(), c.held(arg))
		}
	}
	if c.inLibrary {
		b.callBack(c, pointers)
	} else if len(pointers) > 0 {
		b.emit(m0.Instr{Op: m0.Escape, Args: pointers, Reason: c.name})
	}
}

// runsAtTheEnd has the functions whose callback runs only at a signal or an exit.
var runsAtTheEnd = names(`atexit at_quick_exit on_exit signal sigset bsd_signal sysv_signal __sysv_signal`)

// callBack hands over the functions that the C library may call. It never makes a
// function of a void * or of text, so those are just the ones that its parameters'
// types lead to, as in qsort, atexit, pthread_create and sigaction.
func (b *builder) callBack(c callSite, pointers []*m0.Expr) {
	for _, arg := range c.args {
		t := arg.declared
		if t == nil {
			t = arg.typ
		}
		switch target := pointee(t); {
		case arg.Type != m0.Ptr:
		case target != nil && target.Kind() == cc.Function:
			b.emit(m0.Instr{Op: m0.Escape, X: arg.Expr, Args: b.passedBack(c), Reason: c.name, Unchecked: !runsAtTheEnd[c.name]})
		case leadsToFunction(t, map[string]bool{}), arg.declared == nil && takesBytes(t) && !plainMemory[c.name]:
			b.emit(m0.Instr{Op: m0.Escape, Args: slices.Clone(pointers), Reason: c.name})
		}
	}
}

// passedBack returns what the library may call a function with that c gives it.
func (b *builder) passedBack(c callSite) []*m0.Expr {
	switch {
	case c.name == "pthread_create" || c.name == "thrd_create":
		return values(c.args[len(c.args)-1:])
	case plainMemory[c.name]:
		return []*m0.Expr{within(values(c.args)...)}
	}
	return []*m0.Expr{within(c.known()...), unmodelled(m0.Ptr, b.kept())}
}

// leadsToFunction reports whether a value of type t holds or points to a function's address.
func leadsToFunction(t cc.Type, seen map[string]bool) bool {
	switch t := t.(type) {
	case *cc.FunctionType:
		return true
	case interface{ Elem() cc.Type }:
		return leadsToFunction(t.Elem(), seen)
	case record:
		tag := t.Tag()
		if name := tag.SrcStr(); name != "" && seen[name] { // only a tag can lead back to itself
			return false
		}
		seen[tag.SrcStr()] = true
		for i := range t.NumFields() {
			if leadsToFunction(t.FieldByIndex(i).Type(), seen) {
				return true
			}
		}
	}
	return false
}

// targetOf returns the type of what an argument points to, or nil.
func targetOf(arg argument) cc.Type {
	target := pointee(arg.typ)
	if takesBytes(arg.declared) && (target == nil || isAggregate(target) && target.IsIncomplete()) {
		return pointee(arg.declared)
	}
	return target
}

// isHandle reports whether only the library can look into a value of type t.
func isHandle(t cc.Type) bool { return isAggregate(t) && t.IsIncomplete() || isStream(t) }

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
func (b *builder) overwrite(arg argument, like *m0.Expr) {
	var size *m0.Expr
	if arg.extent > 0 && !takesBytes(arg.declared) { // which may run on into the next member
		size = m0.Int(m0.I64, arg.extent)
	} else if arg.Op != m0.LocalAt && arg.Op != m0.GlobalAt {
		if like.Name == m0.Given {
			like = like.Args[0]
		}
		like = new(*like)
		like.N = m0.Unmodelled
	} else if arg.Op == m0.LocalAt { // the size bounds the text that it may hold
		size = m0.Int(m0.I64, b.fn.Locals[arg.N].Size)
	}
	b.forget(arg.Expr, size, like)
}

func takesBytes(param cc.Type) bool {
	return param != nil && pointee(param) != nil && pointee(param).Kind() == cc.Void
}

func readOnly(param cc.Type) bool {
	if param == nil || pointee(param) == nil {
		return false
	}
	attrs := pointee(param).Attributes()
	return attrs != nil && attrs.IsConst()
}
