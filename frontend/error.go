package frontend

import (
	"errors"
	"fmt"

	"mpidl/frontend/internal/cpp"
)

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
		place = e.String() + ": "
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

// explain turns any failure to parse u into an *Error, and names a deeper cause
// where there is one.
func explain(u *Unit, err error) *Error {
	e, ok := errors.AsType[*Error](err)
	if fault, isFault := errors.AsType[*cpp.Error](err); isFault {
		e = fromPreprocessor(fault)
	} else if !ok {
		e = &Error{Position: Position{File: u.Path}, Message: err.Error()}
	}
	line := 0
	if e.File == u.Path {
		line = e.Line
	}
	if language := apparentLanguage(u.Source, line); language != "" {
		return notC(e.Position, language)
	}
	return e
}

func fromPreprocessor(fault *cpp.Error) *Error {
	e := &Error{Position: Position(fault.Position), Message: fault.Message, Hint: fault.Hint}
	cause, unreadable := errors.AsType[*Error](fault.Err)
	switch {
	case unreadable:
		e.Message, e.Hint, e.Err = e.Message+": "+cause.Message, cause.Hint, cause.Err
	case fault.Missing == "mpi.h":
		e.Hint = "name the MPI wrapper with --mpicc, or the directory of mpi.h with -I"
	case fault.Missing == "mpif.h":
		return notC(e.Position, fortran)
	case isCPlusPlusHeader(fault.Missing):
		return notC(e.Position, cPlusPlus+" (it includes <"+fault.Missing+">)")
	}
	return e
}
