package stack_test

import (
	"testing"

	"mpidl/analyze/internal/stack"
	"mpidl/extract/m0"
)

func function(slots, locals int) *m0.Func {
	return &m0.Func{Slots: make([]m0.Slot, slots), Locals: make([]m0.Variable, locals)}
}

func TestACallHasSlotsAndLocalsOfItsOwn(t *testing.T) {
	s := stack.Stack[int, string]{Variables: []string{"global"}}
	s.Push(function(2, 1), 1)
	s.Set(2, 7)
	for range 2 { // the second call must find nothing of the first
		s.Push(function(1, 1), 0)
		local := s.Top().FirstLocal
		if *s.Slot(0) != 0 || local != 2 || *s.Object(local) != "" {
			t.Fatalf("a call starts as %+v", s)
		}
		s.Set(0, 8)
		s.Set(m0.None, 9)
		*s.Object(local) = "inner"
		if s.Pop(); s.Object(local) != nil || *s.Slot(2) != 7 || *s.Object(0) != "global" {
			t.Fatalf("a call leaves %+v", s)
		}
	}
}

func TestTheHeapHasTheNegativeNumbers(t *testing.T) {
	s := stack.Stack[int, string]{Heap: []string{"first", "second"}}
	if *s.Object(-1) != "first" || *s.Object(-2) != "second" || s.Object(-3) != nil || s.Object(0) != nil {
		t.Errorf("the numbers do not fit %+v", s)
	}
}

func TestACloneChangesApart(t *testing.T) {
	s := stack.Stack[int, string]{Heap: []string{""}}
	s.Push(function(1, 1), 0)
	c := s.Clone()
	c.Set(0, 1)
	*c.Object(0), *c.Object(-1) = "local", "heap"
	c.GoTo(&m0.Instr{Then: 3, Else: 4}, false)
	if c.Top().PC != 4 || s.Top().PC != 0 || *s.Slot(0) != 0 || *s.Object(0)+*s.Object(-1) != "" {
		t.Errorf("the original is %+v and the clone %+v", s, c)
	}
}
