package m0

import (
	"errors"
	"fmt"
)

// Validate checks the invariants that the analysis relies on. A failure is a
// fault of whoever made the program, not of the user's source.
func (p *Program) Validate() error {
	for _, f := range p.Funcs {
		if len(f.Code) == 0 || f.Code[len(f.Code)-1].Op != Return {
			return fmt.Errorf("m0: %s does not end in a return", f.Name)
		}
		for pc := range f.Code {
			if err := p.validate(f, pc); err != nil {
				return fmt.Errorf("m0: %s, instruction %d, from %v: %w", f.Name, pc, f.Code[pc].Pos, err)
			}
		}
	}
	return nil
}

func (p *Program) validate(f *Func, pc int) error {
	in := &f.Code[pc]
	ahead := func(target int) bool { return pc < target && target < len(f.Code) }
	switch {
	case (in.Op == Escape || in.Op == Expose) && !p.Unsliced:
		return errors.New("left over from slicing")
	case in.Op == Return && pc != len(f.Code)-1:
		return errors.New("a second return")
	case in.Op == Branch && (!ahead(in.Then) || !ahead(in.Else) || in.Join < 0 || in.Join >= len(f.Code)):
		return errors.New("a branch goes astray")
	case in.Op == Jump && !ahead(in.Then) && !closesLoop(f, pc):
		return errors.New("a backward jump closes no loop")
	case in.Op == Assign && in.Dst == None, in.Dst >= len(f.Slots), in.Dst2 >= len(f.Slots):
		return errors.New("no such slot")
	}
	limits := [...]int{SlotOf: len(f.Slots), LocalAt: len(f.Locals), GlobalAt: len(p.Globals), FuncAt: len(p.Funcs)}
	var err error
	in.Operands(func(operand **Expr) {
		(*operand).Walk(func(e *Expr) {
			if SlotOf <= e.Op && e.Op <= FuncAt && (e.N < 0 || e.N >= int64(limits[e.Op])) {
				err = errors.New("an operand names nothing")
			}
		})
	})
	return err
}

func closesLoop(f *Func, pc int) bool {
	in := &f.Code[pc]
	return 0 <= in.Loop && in.Loop < len(f.Loops) && f.Loops[in.Loop].Head == in.Then && f.Loops[in.Loop].Contains(pc)
}
