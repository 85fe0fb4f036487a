package lower

import (
	"cmp"
	"fmt"

	"modernc.org/cc/v4"

	"mpidl/extract/m0"
	"mpidl/frontend"
)

// A builder holds the function that is being translated.
type builder struct {
	*Linker
	unit *frontend.Unit
	fn   *m0.Func
	pos  m0.Pos

	locals     map[*cc.Declarator]*m0.Expr // addresses
	lengths    map[cc.ExpressionNode]*m0.Expr
	labels     []int // the instruction of each label
	named      map[string]label
	cases      map[*cc.LabeledStatement]label
	onBreak    label
	onContinue label
	onReturn   label

	resultType cc.Type
	result     *m0.Expr // a slot: the value, or where an aggregate goes

	team team
}

// A label stands for an instruction until the function is finished.
type label = int

func (l *Linker) newBuilder(u *frontend.Unit, fn int) *builder {
	b := &builder{
		Linker: l, unit: u, fn: l.prog.Funcs[fn],
		locals:  map[*cc.Declarator]*m0.Expr{},
		lengths: map[cc.ExpressionNode]*m0.Expr{},
		named:   map[string]label{},
		cases:   map[*cc.LabeledStatement]label{},
	}
	b.onReturn = b.newLabel()
	b.onBreak, b.onContinue = b.onReturn, b.onReturn
	return b
}

func (b *builder) function(def *cc.FunctionDefinition) {
	b.at(def.Declarator.NameTok())
	b.fn.Pos, b.fn.Exported = b.pos, def.Declarator.Linkage() == cc.External
	if how := b.unit.Semantics; how.Unfollowed != "" {
		b.opaque("%s changes sizes, names or arithmetic in a way that is not modelled", how.Unfollowed)
		in := &b.fn.Code[len(b.fn.Code)-1]
		in.Pos = cmp.Or(m0.Pos(how.UnfollowedAt), in.Pos)
	}
	signature := def.Declarator.Type().(*cc.FunctionType)
	b.declareResult(signature.Result())
	for _, p := range parameters(signature) {
		arg := b.parameter(p.Type())
		if p.Declarator != nil {
			b.measure(p.Type())
			t := p.Declarator.Type().Decay()
			b.store(lvalue{addr: b.declare(p.Declarator, t), typ: t}, convert(arg, scalarType(t)))
		}
	}
	b.block(def.CompoundStatement)
}

// parameters returns those of a function, without the void of f(void).
func parameters(f *cc.FunctionType) []*cc.Parameter {
	if all := f.Parameters(); len(all) != 1 || all[0].Type().Kind() != cc.Void {
		return all
	}
	return nil
}

func (b *builder) declareResult(t cc.Type) {
	b.resultType = t
	if isAggregate(t) {
		b.result = b.parameter(t)
	} else if t.Kind() != cc.Void {
		b.result = b.temp(scalarType(t))
	}
}

func (b *builder) parameter(t cc.Type) *m0.Expr {
	slot := b.temp(scalarType(t))
	b.fn.Params = append(b.fn.Params, int(slot.N))
	return slot
}

func (b *builder) finish() {
	b.place(b.onReturn)
	ret := m0.Instr{Op: m0.Return}
	if b.result != nil && !isAggregate(b.resultType) {
		ret.X = b.result
	}
	b.emit(ret)
	for pc := range b.fn.Code {
		switch in := &b.fn.Code[pc]; in.Op {
		case m0.Jump:
			in.Then = b.labels[in.Then]
		case m0.Branch:
			in.Then, in.Else = b.labels[in.Then], b.labels[in.Else]
		}
		if in := &b.fn.Code[pc]; in.Then == m0.None {
			in.Op, in.Reason = m0.Opaque, "this jump leaves the function"
		}
	}
}

func (b *builder) at(tok cc.Token) { b.pos = position(b.unit, tok) }

// emit appends an instruction that has no result.
func (b *builder) emit(in m0.Instr) { b.emitTo(nil, in) }

// emitTo appends an instruction whose result goes to slot, if that is not nil.
func (b *builder) emitTo(slot *m0.Expr, in m0.Instr) *m0.Instr {
	in.Dst, in.Dst2, in.Pos, in.Threaded = m0.None, m0.None, b.pos, b.team.several
	if slot != nil {
		in.Dst = int(slot.N)
	}
	b.fn.Code = append(b.fn.Code, in)
	return &b.fn.Code[len(b.fn.Code)-1]
}

func (b *builder) opaque(format string, args ...any) {
	b.emit(m0.Instr{Op: m0.Opaque, Reason: fmt.Sprintf(format, args...)})
}

func (b *builder) temp(t m0.Type) *m0.Expr {
	b.fn.Slots = append(b.fn.Slots, m0.Slot{})
	return &m0.Expr{Op: m0.SlotOf, Type: t, N: int64(len(b.fn.Slots) - 1)}
}

func (b *builder) assign(slot, value *m0.Expr) { b.emitTo(slot, m0.Instr{Op: m0.Assign, X: value}) }

// keep fixes the value of e now, so that later effects cannot change it.
func (b *builder) keep(e *m0.Expr) *m0.Expr {
	if e.Op <= m0.FuncAt {
		return e
	}
	slot := b.temp(e.Type)
	b.assign(slot, e)
	return slot
}

// newLocal returns the address of a new variable of the function.
func (b *builder) newLocal(name string, size int64) *m0.Expr {
	b.fn.Locals = append(b.fn.Locals, m0.Variable{Name: name, Size: max(size, 1), Place: b.newPlace()})
	return &m0.Expr{Op: m0.LocalAt, Type: m0.Ptr, N: int64(len(b.fn.Locals) - 1)}
}

func (b *builder) alloc() *m0.Expr {
	pointer := b.temp(m0.Ptr)
	b.emitTo(pointer, m0.Instr{Op: m0.Alloc, Place: b.newPlace()})
	return pointer
}

func (b *builder) newLabel() label {
	b.labels = append(b.labels, m0.None)
	return len(b.labels) - 1
}

func (b *builder) place(l label) { b.labels[l] = len(b.fn.Code) }

func (b *builder) jump(l label) { b.emit(m0.Instr{Op: m0.Jump, Then: l}) }

// unless goes on when cond holds, and else to otherwise, which lies ahead.
func (b *builder) unless(cond *m0.Expr, otherwise label, site *m0.Site) {
	if cond.Op == m0.Const && !cond.Type.Float() {
		if cond.N == 0 {
			b.jump(otherwise)
		}
		return
	}
	next := b.newLabel()
	b.emit(m0.Instr{Op: m0.Branch, X: cond, Then: next, Else: otherwise, Site: site})
	b.place(next)
}

// loopHead starts something that may be jumped back to.
func (b *builder) loopHead(head label) {
	b.emit(m0.Instr{Op: m0.Enter})
	b.place(head)
}
