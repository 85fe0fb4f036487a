package budget

import (
	"strings"
	"testing"

	"mpidl/extract/m0"
)

func TestRunningOutIsAnError(t *testing.T) {
	p := &m0.Program{Funcs: []*m0.Func{{Code: make([]m0.Instr, 3)}}}
	spend := func(steps int) (err error) {
		defer Catch(&err)
		New("counting", p, 10).Spend(steps)
		return nil
	}
	if err := spend(floor + 30); err != nil {
		t.Errorf("within the budget: %v", err)
	}
	if err := spend(floor + 31); err == nil || !strings.Contains(err.Error(), "counting") {
		t.Errorf("beyond the budget: %v", err)
	}
}

func TestOtherPanicsGoOn(t *testing.T) {
	defer func() {
		if cause := recover(); cause != "fault" {
			t.Errorf("got %v", cause)
		}
	}()
	defer Catch(new(error))
	panic("fault")
}
