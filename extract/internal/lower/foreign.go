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

// libraryText stands for the strings that the library owns.
func (l *Linker) libraryText() *m0.Expr { return l.hidden("text") }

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
func (b *builder) keepPointers(args []argument) (pointers []*m0.Expr) {
	for i, arg := range args {
		if arg.Type == m0.Ptr {
			args[i].Expr = b.keep(arg.Expr)
			pointers = append(pointers, args[i].Expr)
		}
	}
	return pointers
}

// unknownFunction forgets all that a function can reach and change. What it gives
// back may lead to its arguments, and to whatever the library has kept.
func (b *builder) unknownFunction(c callSite, unknown func(m0.Type, ...*m0.Expr) *m0.Expr) *m0.Expr {
	pointers := b.keepPointers(c.args)
	if !strings.HasPrefix(c.name, "MPI_") {
		b.escape(c, pointers)
	}
	// origins returns what the pointers in a value of a type may lead to.
	origins := func(t cc.Type) []*m0.Expr {
		if t != nil && (pointee(t) != nil && pointee(t).Kind() == cc.Char || plainMemory[c.name]) {
			return append(slices.Clip(pointers), b.libraryText())
		}
		return append(slices.Clip(pointers), b.kept())
	}
	for _, arg := range c.args {
		target := targetOf(arg)
		if arg.Type != m0.Ptr || target != nil && (target.Kind() == cc.Function || isHandle(target)) {
			continue
		}
		var written []*m0.Expr
		if target == nil || mayHoldPointers(target) || takesBytes(arg.declared) {
			written = origins(target)
		}
		if (target == nil || mayHoldPointers(target)) && !plainMemory[c.name] {
			b.forget(unknown(m0.Ptr, load(m0.Ptr, unknown(m0.Ptr, arg.Expr))), nil, unknown(m0.Other, written...))
		}
		if target != nil && !readOnly(arg.declared) && !b.isLiteral(arg) {
			b.overwrite(arg, unknown(m0.Other, written...))
		}
		if writesLater[c.name] {
			b.emit(m0.Instr{Op: m0.Expose, X: unmodelled(m0.Ptr, arg.Expr)})
		}
	}
	if target := pointee(c.result); target != nil && isStream(target) {
		return b.keep(unknown(m0.Ptr))
	}
	return b.keep(unknown(scalarType(c.result), origins(c.result)...))
}

// escape lets the library call the functions that it is given, and keep what its
// parameters' types allow: any pointer that it cannot look through, and those
// inside a structure.
func (b *builder) escape(c callSite, pointers []*m0.Expr) {
	if len(pointers) == 0 {
		return
	}
	for _, arg := range c.args {
		switch target := targetOf(arg); {
		case arg.Type != m0.Ptr || plainMemory[c.name]:
		case target != nil && target.Kind() == cc.Function: // it may be called with anything that was kept
			pointers = append(slices.Clip(pointers), load(m0.Ptr, b.kept()))
		case takesBytes(arg.declared):
			b.storeScalar(b.kept(), arg.Expr)
		case target == nil || mayHoldPointers(target):
			b.storeScalar(b.kept(), load(m0.Ptr, arg.Expr))
		}
	}
	b.emit(m0.Instr{Op: m0.Escape, Args: pointers, Reason: c.name})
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
		like = unmodelled(like.Type, like.Args...)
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
