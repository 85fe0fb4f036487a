package cpp

import "sort"

// An Outline says what the directives of a unit did, and from where in the main
// file. Offsets are in the main file as it is on disk.
type Outline struct {
	Includes   []Include   // each header on disk once, in order
	Directives []Directive // in order
	Defines    []Define    // those outside system headers, in order

	Spelt map[string]bool // names that come to # or ## after they could have been expanded
}

// An Include is a header that was read.
type Include struct {
	Path   string
	System bool
	Origin int
}

// A Directive is an #include or #endif line of the main file that was obeyed.
type Directive struct {
	Name  string
	End   int      // the offset just past the line
	Depth int      // of #if, after it
	Next  Position // of the next line
}

// A Define is the definition of a macro.
type Define struct {
	Name   string
	Origin int
}

// beforeMain is the origin of what is read before the main file.
const beforeMain = -1

// Origin returns the offset at which the text at pos arises: its own, or that of
// the #include that brought it. It is -1 for what flags bring.
func (o *Output) Origin(pos Pos) int {
	r := o.readingAt(pos)
	if r == o.main {
		return r.rawOffset(int(pos - r.base))
	}
	return r.origin
}

// PositionAt says where an offset in the main file is.
func (o *Output) PositionAt(offset int) Position {
	at := sort.Search(len(o.main.text), func(at int) bool { return o.main.rawOffset(at) >= offset })
	return o.Position(o.main.base + Pos(at))
}

// noteDirective records the directive that word names, if it is in the main file.
func (p *preprocessor) noteDirective(word Token) {
	in := p.in
	if in.reading != p.main {
		return
	}
	in.skipLine()
	next := p.Position(in.pos())
	next.Line, next.Column = next.Line+1, 1
	end := min(in.rawOffset(in.at)+1, in.size)
	p.Directives = append(p.Directives, Directive{p.Text(word), end, len(in.conditions), next})
}

// noteSpelt looks at an operand of # or ##.
func (p *preprocessor) noteSpelt(operand []Token) {
	for _, t := range operand {
		if t.Kind == Name && t.Flags&passedOn != 0 {
			if p.Spelt == nil {
				p.Spelt = map[string]bool{}
			}
			p.Spelt[p.Text(t)] = true
		}
	}
}

// finishOutline lists headers and macros, now that it is known which are the system's.
func (p *preprocessor) finishOutline() {
	listed := map[string]bool{}
	for _, r := range p.readings {
		if r != p.main && r.info != nil && !listed[r.path] {
			listed[r.path] = true
			p.Includes = append(p.Includes, Include{r.path, r.system, r.origin})
		}
	}
	for _, name := range p.defined {
		if !p.readingAt(name.Pos).system {
			p.Defines = append(p.Defines, Define{p.Text(name), p.Origin(name.Pos)})
		}
	}
}
