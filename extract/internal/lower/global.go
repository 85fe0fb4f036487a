package lower

import (
	"math"

	"modernc.org/cc/v4"

	"mpidl/extract/link"
	"mpidl/extract/m0"
)

// global returns the address of an object of static duration, and sees to it
// that the object is initialised before main.
func (b *builder) global(d *cc.Declarator) *m0.Expr {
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
	addr, isNew := l.out.Variable(sym, m0.Variable{Name: d.Name(), Size: size})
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
		}
	})
	return addr
}
