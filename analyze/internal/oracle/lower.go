package oracle

// An instr is a step of a function whose blocks have been laid out in a row,
// so that a rank's place in it is a number.
type instr struct {
	s      *stmt // nil for a jump
	unless *expr // a jump is taken unless this holds; nil for always
	to     *int
	owner  *stmt // the statement in which the step's expressions are written
}

type lowering struct {
	code    []instr
	labels  map[string]*int
	defined map[string]bool
}

// exits are where break and continue lead.
type exits struct{ out, again *int }

func lower(f *function) []instr {
	l := lowering{labels: map[string]*int{}, defined: map[string]bool{}}
	l.block(f.body, exits{})
	if len(l.labels) != len(l.defined) {
		reject("goto without its label")
	}
	return append(l.code, instr{s: &stmt{kind: sReturn, e: num(0)}})
}

func (l *lowering) label(name string) *int {
	if l.labels[name] == nil {
		l.labels[name] = new(int)
	}
	return l.labels[name]
}

func (l *lowering) jump(to *int, unless *expr, owner *stmt) {
	if to == nil {
		reject("break or continue outside a loop")
	}
	l.code = append(l.code, instr{unless: unless, to: to, owner: owner})
}

func (l *lowering) here(label *int) { *label = len(l.code) }

func (l *lowering) block(body []*stmt, x exits) {
	for _, s := range body {
		l.stmt(s, x)
	}
}

func (l *lowering) stmt(s *stmt, x exits) {
	switch s.kind {
	case sIf:
		other, end := new(int), new(int)
		l.jump(other, s.e, s)
		l.block(s.body, x)
		l.jump(end, nil, nil)
		l.here(other)
		l.block(s.other, x)
		l.here(end)
	case sFor, sDo:
		l.loop(s)
	case sSwitch:
		l.cases(s, x)
	case sCase:
		reject("case outside a switch")
	case sBreak:
		l.jump(x.out, nil, nil)
	case sContinue:
		l.jump(x.again, nil, nil)
	case sGoto:
		l.jump(l.label(s.name), nil, nil)
	case sLabel:
		l.defined[s.name] = true
		l.here(l.label(s.name))
	default:
		l.code = append(l.code, instr{s: s, owner: s})
	}
}

func (l *lowering) loop(s *stmt) {
	top, x := new(int), exits{new(int), new(int)}
	if s.init != nil {
		l.stmt(s.init, x)
	}
	l.here(top)
	if s.kind == sFor {
		l.jump(x.out, s.e, s)
	}
	l.block(s.body, x)
	l.here(x.again)
	if s.step != nil {
		l.stmt(s.step, x)
	}
	if s.kind == sDo {
		l.jump(x.out, s.e, s)
	}
	l.jump(top, nil, nil)
	l.here(x.out)
}

func (l *lowering) cases(s *stmt, x exits) {
	x.out = new(int)
	otherwise := x.out
	entries := map[*stmt]*int{}
	for _, c := range s.body {
		if c.kind != sCase {
			continue
		}
		entries[c] = new(int)
		if c.e == nil {
			otherwise = entries[c]
		} else {
			l.jump(entries[c], bin(s.e, "!=", c.e), s)
		}
	}
	l.jump(otherwise, nil, nil)
	for _, c := range s.body {
		if c.kind == sCase {
			l.here(entries[c])
		} else {
			l.stmt(c, x)
		}
	}
	l.here(x.out)
}
