package frontend

import "fmt"

// An Error says why a file could not be read as C. Every error that Parse
// returns is an *Error.
type Error struct {
	Position        // Line is 0 when no line is at fault, and File is empty when no file is
	Message  string // the cause
	Hint     string // the way out; may be empty
	Err      error  // the operating system's error, if there is one
}

// Error renders e in GCC's form, with the hint as a note on a second line.
func (e *Error) Error() string {
	place := ""
	if e.File != "" {
		place = e.Position.String() + ": "
	}
	text := place + "error: " + e.Message
	if e.Hint != "" {
		text += "\n" + place + "note: " + e.Hint
	}
	return text
}

// Unwrap returns e.Err.
func (e *Error) Unwrap() error { return e.Err }

// String renders p as file:line:column, or as the file alone if it has no line.
func (p Position) String() string {
	if p.Line == 0 {
		return p.File
	}
	return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column)
}
