package frontend

import (
	"modernc.org/cc/v4"

	"mpidl/frontend/internal/cpp"
)

// An Include is a header that a unit read.
type Include struct {
	Path   string // as the compiler would name it; if relative, to Options.Dir
	System bool
	Origin int // of its first reading; see Unit.Origin
}

// A Directive is an #include or #endif line. Text can be inserted after it.
type Directive struct {
	Name  string   // without the #
	End   int      // the offset in Source just past the line
	Depth int      // how many #if are open after it
	Next  Position // what the compiler calls the next line
}

// A Define is the definition of a macro.
type Define struct {
	Name   string
	Origin int // see Unit.Origin
}

// Origin returns the offset in Source at which tok arises: that of the token, of
// the use of its macro, or of the #include line that brought it. It is -1 for
// what is built in or comes from a flag.
func (u *Unit) Origin(tok cc.Token) int {
	t, ok := firstToken(u, tok)
	if !ok {
		return -1
	}
	return u.output.Origin(t.Pos)
}

// IsSpelt reports whether making name a macro would change what a # or ## yields.
func (u *Unit) IsSpelt(name string) bool { return u.spelt[name] }

func (u *Unit) takeOutline(o cpp.Outline) {
	u.spelt = o.Spelt
	for _, include := range o.Includes {
		u.Includes = append(u.Includes, Include(include))
	}
	for _, d := range o.Directives {
		u.Directives = append(u.Directives, Directive{d.Name, d.End, d.Depth, Position(d.Next)})
	}
	for _, define := range o.Defines {
		u.Defines = append(u.Defines, Define(define))
	}
}
