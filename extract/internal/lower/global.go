package lower

import (
	"math"
	"strconv"

	"modernc.org/cc/v4"

	"mpidl/extract/m0"
	"mpidl/frontend"
)

// global returns the address of an object of static duration, and sees to it
// that the object is initialised before main.
func (l *Linker) global(u *frontend.Unit, d *cc.Declarator) *m0.Expr {
	sym := symbolOf(u, d)
	def, defined := l.definitions[sym]
	if defined {
		d = def.decl
	} else if d.Name() == "optind" || d.Name() == "optarg" {
		return l.optionVariable(d.Name())
	}
	size := d.Type().Size()
	if size <= 0 {
		size = math.MaxInt32
	}
	addr, isNew := l.variable(sym, m0.Variable{Name: d.Name(), Size: size})
	if !isNew {
		return addr
	}
	if d.Linkage() == cc.External && !d.IsConst() {
		l.export(addr)
	}
	l.pending = append(l.pending, func() {
		switch b := l.start; {
		case def.init != nil:
			b.unit = def.unit
			b.initializeParts(addr, def.init)
		case !defined: // it belongs to code that we do not see
			b.emit(m0.Instr{Op: m0.Expose, X: addr})
		}
	})
	return addr
}

func (l *Linker) variable(sym symbol, v m0.Variable) (addr *m0.Expr, isNew bool) {
	n, ok := l.globals[sym]
	if !ok {
		n, v.Place = len(l.prog.Globals), l.newPlace()
		l.prog.Globals = append(l.prog.Globals, v)
		l.globals[sym] = n
	}
	return &m0.Expr{Op: m0.GlobalAt, Type: m0.Ptr, N: int64(n)}, !ok
}

// hidden returns the address of a variable that models a library's state.
func (l *Linker) hidden(name string) *m0.Expr {
	addr, _ := l.variable(symbol{name: "<" + name + ">"}, m0.Variable{Name: "<" + name + ">", Size: 8})
	return addr
}

// literal returns the address of a string literal; text ends in its zero.
func (l *Linker) literal(text string) *m0.Expr {
	name := strconv.Quote(text)
	addr, _ := l.variable(symbol{name: name}, m0.Variable{Name: name, Size: int64(len(text)), Text: text})
	return addr
}

// export notes that code in other files may change a variable.
func (l *Linker) export(addr *m0.Expr) {
	l.prog.Globals[addr.N].Exported, l.public = true, append(l.public, addr)
}

// anyPublic returns a pointer that may lead to any variable that another file
// could change, and to all that those reach.
func (l *Linker) anyPublic() *m0.Expr { return data(m0.Ptr, l.hidden("public")) }

// listPublic makes anyPublic true of the variables that have been met.
func (l *Linker) listPublic() {
	if _, needed := l.globals[symbol{name: "<public>"}]; needed {
		l.start.storeScalar(l.hidden("public"), within(l.public...))
	}
}
