package rewrite

import (
	"mpidl/extract/link"
	"mpidl/extract/m0"
	"mpidl/frontend"
	"mpidl/runtime"
)

// A Survey is all that File needs of a program's syntax trees. It is a small part
// of them, so a caller that takes one can let them go before the analysis.
type Survey struct{ usages map[*frontend.Unit]*usage }

// NewSurvey reads the trees of a program's units.
func NewSurvey(program []*frontend.Unit) *Survey {
	s, watched := &Survey{map[*frontend.Unit]*usage{}}, runtime.Calls()
	for _, unit := range program {
		s.usages[unit] = scan(unit, watched)
	}
	return s
}

func (s *Survey) usage(unit *frontend.Unit) *usage {
	if s != nil && s.usages[unit] != nil {
		return s.usages[unit]
	}
	return scan(unit, runtime.Calls())
}

// A usage is what the user's code in one unit does with the names of watched calls.
type usage struct {
	unit         *frontend.Unit
	declarations []m0.Span // of those at file scope

	calls map[string]*callUses // by the name of a call that is watched
}

// callUses are the places where one call is named. A name that is Claimed cannot become a macro.
type callUses struct {
	runtime.Call
	*link.References
}

func scan(unit *frontend.Unit, watched map[string]runtime.Call) *usage {
	u := &usage{unit: unit, calls: map[string]*callUses{}}
	for first, last := range unit.Declarations() {
		u.declarations = append(u.declarations, m0.Span{Start: first, End: last + 1})
	}
	isWatched := func(name string) bool {
		_, ok := watched[name]
		return ok
	}
	for name, references := range link.ReferencesTo(unit, isWatched) {
		u.calls[name] = &callUses{watched[name], references}
	}
	return u
}
