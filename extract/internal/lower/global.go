package lower

import (
	"math"

	"modernc.org/cc/v4"

	"mpidl/extract/internal/ctype"
	"mpidl/extract/internal/ir"
	"mpidl/extract/internal/libc"
	"mpidl/extract/link"
	"mpidl/extract/m0"
)

// global returns the address of an object of static duration.
func (b *builder) global(d *cc.Declarator) *m0.Expr {
	sym := link.SymbolOf(b.Unit, d)
	if _, defined := b.Symbols.Definitions[sym]; !defined {
		return b.ifLinked(d, b.variable(d))
	}
	b.checkContest(sym)
	return b.variable(d)
}

// ifLinked returns the address of something that no given file defines. That of a
// weak name is null unless another file does.
func (b *builder) ifLinked(d *cc.Declarator, addr *m0.Expr) *m0.Expr {
	if !b.Symbols.IsWeak(b.Unit, d) {
		return addr
	}
	return ir.Choice(ir.Apply("linked "+d.Name(), m0.I32), addr, ir.Zero(m0.Ptr))
}

func (b *builder) checkContest(sym link.Symbol) {
	if b.Symbols.Contested(sym) {
		b.Opaque("%s has several definitions, and the order of linking decides between them", sym.Name)
	}
}

// defineHooks hands the C library those of its hooks that the program itself defines.
func (l *linker) defineHooks() {
	for _, name := range libc.Hooks {
		if def, ok := l.symbols.Definitions[link.Symbol{Name: name}]; ok {
			l.start.Unit = def.Unit
			l.start.CallsThrough(l.start.global(def.Decl), name)
		}
	}
}

// variable sees to it that an object is initialised before main, and returns its address.
func (b *builder) variable(d *cc.Declarator) *m0.Expr {
	l, sym := b.linker, link.SymbolOf(b.Unit, d)
	def, defined := l.symbols.Definitions[sym]
	if defined {
		d = def.Decl
	} else if d.Name() == "optind" || d.Name() == "optarg" {
		return b.OptionVariable(d.Name())
	}
	size := d.Type().Size()
	if size <= 0 {
		size = math.MaxInt32
	}
	addr, isNew := l.out.Variable(sym, m0.Variable{Name: d.Name(), Size: size, PerThread: d.IsThreadLocal()})
	if !isNew {
		return addr
	}
	if d.Linkage() == cc.External && !d.IsConst() {
		l.out.Export(addr)
	}
	l.out.Later(func() {
		switch b := l.start; {
		case def.Init != nil:
			b.Unit = def.Unit
			b.initializeParts(addr, def.Init)
		case !defined: // it belongs to code that we do not see
			b.Emit(m0.Instr{Op: m0.Expose, X: addr})
			if ctype.LeadsToFunction(d.Type()) {
				b.CallsThrough(addr, d.Name())
			}
		}
	})
	return addr
}
