// Package stack holds the calls and the memory of one rank, for each of the
// analyses that run M0. They differ in what a value and an object are.
package stack

import (
	"slices"

	"mpidl/extract/m0"
)

// A Stack has values of type V and objects of type O.
type Stack[V, O any] struct {
	Frames    []Frame
	Slots     []V // those of each frame in turn
	Variables []O // the globals, then each frame's locals
	Heap      []O
}

// A Frame is a call that has not returned.
type Frame struct {
	Fn *m0.Func
	PC int

	FirstSlot, FirstLocal int32
}

// Top returns the innermost call.
func (s *Stack[V, O]) Top() *Frame { return &s.Frames[len(s.Frames)-1] }

// Instr returns the instruction that is run next.
func (s *Stack[V, O]) Instr() *m0.Instr { return &s.Top().Fn.Code[s.Top().PC] }

// GoTo takes one arm of a branch.
func (s *Stack[V, O]) GoTo(branch *m0.Instr, truth bool) {
	if s.Top().PC = branch.Else; truth {
		s.Top().PC = branch.Then
	}
}

// Slot returns slot n of the innermost call.
func (s *Stack[V, O]) Slot(n int) *V { return &s.Slots[int(s.Top().FirstSlot)+n] }

// Set gives slot n, which may be m0.None, a value.
func (s *Stack[V, O]) Set(n int, v V) {
	if n != m0.None {
		*s.Slot(n) = v
	}
}

// Push starts a call whose slots and locals are all zero, with so many slots
// beyond the function's own.
func (s *Stack[V, O]) Push(fn *m0.Func, extraSlots int) {
	s.Frames = append(s.Frames, Frame{Fn: fn, FirstSlot: int32(len(s.Slots)), FirstLocal: int32(len(s.Variables))})
	s.Slots = append(s.Slots, make([]V, len(fn.Slots)+extraSlots)...)
	s.Variables = append(s.Variables, make([]O, len(fn.Locals))...)
}

// Pop ends the innermost call.
func (s *Stack[V, O]) Pop() {
	f := s.Top()
	s.Slots, s.Variables, s.Frames = s.Slots[:f.FirstSlot], s.Variables[:f.FirstLocal], s.Frames[:len(s.Frames)-1]
}

// Object returns the object of a number, or nil if it is gone. The heap has the
// negative numbers.
func (s *Stack[V, O]) Object(id int32) *O {
	switch {
	case id >= 0 && int(id) < len(s.Variables):
		return &s.Variables[id]
	case id < 0 && int(^id) < len(s.Heap):
		return &s.Heap[^id]
	}
	return nil
}

// Clone returns a stack whose lists change apart from those of s.
func (s *Stack[V, O]) Clone() Stack[V, O] {
	return Stack[V, O]{slices.Clone(s.Frames), slices.Clone(s.Slots), slices.Clone(s.Variables), slices.Clone(s.Heap)}
}
