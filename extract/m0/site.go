package m0

import "fmt"

// Pos is a place in the user's source as the compiler would name it, after
// any #line directive. Line and Column start at 1; Column counts bytes.
type Pos struct {
	File         string
	Line, Column int
}

func (p Pos) String() string { return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column) }

// A Span is the bytes [Start, End) of an input file as it stands on disk.
type Span struct{ Start, End int }

// SiteKind says what construct a condition belongs to.
type SiteKind uint8

// The constructs that hold a condition.
const (
	IfSite    SiteKind = iota // if (cond)
	LoopSite                  // while (cond), do ... while (cond), for (;cond;)
	OtherSite                 // ?:, &&, ||, or one case of a switch
)

// A Site is a condition in the source.
type Site struct {
	ID   int // unique in its program
	Kind SiteKind
	Pos  Pos    // of the keyword
	Text string // the condition, on one line

	// File is the input file in which the whole condition is written at Cond,
	// so that it can be wrapped. It is empty when the condition comes out of a
	// macro or stands in a header.
	File string
	Cond Span

	// Sides are the lesser and the greater operand of a loop's condition that is
	// written as a comparison, such as i < n.
	Sides *[2]Span

	// Count is set by the analysis, in its own copy, when the condition is the only
	// exit of a loop whose number of trips can be computed from its Sides before
	// the first trip.
	Count *TripCount

	// Finite is set for such a loop even where Count is not, as in a macro.
	Finite bool
}

// TripCount says how to compute the trips of a counted loop from the values
// that Low and High have when the condition is first tested: the number of
// k >= 0 with Low + k*Step < High, or <= when Inclusive. Both operands are
// integers that fit int64_t and have no side effects.
type TripCount struct {
	Low, High Span
	Step      int64 // positive
	Inclusive bool
}
