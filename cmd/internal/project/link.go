package project

import (
	"slices"

	"mpidl/extract/link"
	"mpidl/frontend"
)

// An Object is an entry as a linker would see it.
type Object struct {
	Entry
	Unit      *frontend.Unit
	Preferred bool // the user named it, so its definitions win

	defines map[string]bool
	needs   []string // sorted
	weak    []string // sorted
}

// NewObject returns the object that entry, parsed as unit, compiles to.
func NewObject(entry Entry, unit *frontend.Unit) *Object {
	o := &Object{Entry: entry, Unit: unit}
	o.defines, o.needs = link.Names(unit)
	o.weak = link.WeakNames(unit)
	return o
}

// A Program is the objects that are linked together.
type Program struct {
	Objects []*Object // that of main first, if there is one
	// Ambiguous are the names that several files define. None of those files is
	// taken on a guess, so what depends on the names stays unknown, or goes by a weak
	// definition.
	Ambiguous []string
}

// HasMain reports whether p is a whole program.
func (p *Program) HasMain() bool { return len(p.Objects) > 0 && p.Objects[0].defines["main"] }

// Programs returns a program for each main. A database does not record how
// objects are linked, so each program takes what it needs, as from a library.
// Without any main, the objects are one part of a program.
func Programs(objects []*Object) []Program {
	definers := map[string][]*Object{}
	for _, o := range objects {
		for name := range o.defines {
			definers[name] = append(definers[name], o)
		}
	}
	var programs []Program
	for _, main := range definers["main"] {
		programs = append(programs, gather(main, definers))
	}
	if programs == nil {
		programs = []Program{{Objects: objects}}
	}
	return programs
}

func gather(main *Object, definers map[string][]*Object) Program {
	p := Program{Objects: []*Object{main}}
	var doubts []string
	for i := 0; i < len(p.Objects); i++ {
		for _, name := range p.Objects[i].needs {
			if p.defines(name) {
				continue
			}
			// An object with another main cannot be linked in.
			candidates := slices.DeleteFunc(slices.Clone(definers[name]), func(o *Object) bool { return o.defines["main"] })
			if chosen := choose(candidates, main, p.Objects[i]); chosen != nil {
				p.Objects = append(p.Objects, chosen)
			} else if len(candidates) > 0 && !slices.Contains(p.Ambiguous, name) {
				p.Ambiguous = append(p.Ambiguous, name)
			}
		}
		doubts = append(doubts, p.override(p.Objects[i], definers)...)
	}
	p.Ambiguous = append(slices.DeleteFunc(p.Ambiguous, p.defines), doubts...)
	return p
}

// override takes in the strong definitions of what an object defines weakly. A linker
// looks in no library for those, so they must be named, or be built for a target that has
// no other main. It returns the names for which that leaves a doubt.
func (p *Program) override(user *Object, definers map[string][]*Object) (doubts []string) {
	main := p.Objects[0]
	shared := slices.ContainsFunc(definers["main"], func(o *Object) bool { return o != main && o.Target == main.Target })
	for _, name := range user.weak {
		strong := func(o *Object) bool { return o.defines[name] && !slices.Contains(o.weak, name) }
		if !user.defines[name] || slices.ContainsFunc(p.Objects, strong) {
			continue
		}
		candidates := slices.DeleteFunc(slices.Clone(definers[name]), func(o *Object) bool {
			return !strong(o) || o.defines["main"] || !o.Preferred && o.Target != main.Target
		})
		if chosen := choose(candidates, main, user); chosen != nil && (chosen.Preferred || !shared) {
			p.Objects = append(p.Objects, chosen)
		} else if len(candidates) > 0 {
			doubts = append(doubts, name)
		}
	}
	return doubts
}

func (p *Program) defines(name string) bool {
	return slices.ContainsFunc(p.Objects, func(o *Object) bool { return o.defines[name] })
}

// choose returns the one candidate that user can mean, or nil.
func choose(candidates []*Object, main, user *Object) *Object {
	for _, keep := range []func(*Object) bool{
		func(o *Object) bool { return o.Preferred },
		func(o *Object) bool { return o.Target == main.Target },
		func(o *Object) bool { return o.Target == user.Target },
	} {
		if kept := slices.DeleteFunc(slices.Clone(candidates), func(o *Object) bool { return !keep(o) }); len(kept) > 0 {
			candidates = kept
		}
	}
	if len(candidates) == 0 || slices.ContainsFunc(candidates, func(o *Object) bool { return !o.sameInput(candidates[0].Entry) }) {
		return nil
	}
	return candidates[0]
}
