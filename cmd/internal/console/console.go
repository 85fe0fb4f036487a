// Package console prints the commands' own messages on standard error.
package console

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/term"

	"mpidl/cmd/internal/pipeline"
	"mpidl/frontend"
)

// A Console is standard error, and the name of the command that speaks there.
type Console struct {
	io.Writer
	Command string
	Colour  bool
}

// New returns a console that uses colour if w is a terminal that wants it.
func New(command string, w io.Writer) *Console {
	return &Console{Writer: w, Command: command, Colour: WantsColour(w)}
}

// WantsColour reports whether w is a terminal, and NO_COLOR is not set.
func WantsColour(w io.Writer) bool { return isTerminal(w) && os.Getenv("NO_COLOR") == "" }

func isTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb"
}

// A severity is a word and its colour, which is GCC's.
type severity struct{ word, colour string }

var (
	errorSeverity   = severity{"error", "1;31"}
	warningSeverity = severity{"warning", "1;35"}
	noteSeverity    = severity{"note", "1;36"}
)

func (c *Console) say(place string, s severity, message string) {
	format := "%[1]s: %[3]s: %[4]s\n"
	if c.Colour {
		format = "\x1b[1m%s:\x1b[0m \x1b[%sm%s:\x1b[0m %s\n"
	}
	// If standard error fails, there is nowhere to say so.
	_, _ = fmt.Fprintf(c, format, place, s.colour, s.word, message)
}

// Note prints a note.
func (c *Console) Note(format string, args ...any) {
	c.say(c.Command, noteSeverity, fmt.Sprintf(format, args...))
}

// Warn prints a warning.
func (c *Console) Warn(format string, args ...any) {
	c.say(c.Command, warningSeverity, fmt.Sprintf(format, args...))
}

// Fail prints each of the errors joined in err, with its way out.
func (c *Console) Fail(err error) { c.explain(err, errorSeverity) }

// Explain prints the errors joined in err as notes to a warning.
func (c *Console) Explain(err error) { c.explain(err, noteSeverity) }

func (c *Console) explain(err error, s severity) {
	said := map[string]bool{} // a missing compiler fails every file alike
	for _, err := range leaves(err) {
		if said[err.Error()] {
			continue
		}
		said[err.Error()] = true
		place, message, hint := c.Command, err.Error(), ""
		if e, ok := errors.AsType[*frontend.Error](err); ok {
			place, message, hint = c.place(e.Position), e.Message, e.Hint
		} else if e, ok := errors.AsType[*pipeline.InternalError](err); ok {
			hint = bugHint(e)
		}
		c.say(place, s, message)
		if hint != "" {
			c.say(place, noteSeverity, hint)
		}
	}
}

func bugHint(e *pipeline.InternalError) string {
	if os.Getenv("MPIDL_TRACE") != "" {
		return strings.TrimSpace(string(e.Stack))
	}
	return "this is a bug in mpidl, not in your program; MPIDL_TRACE=1 shows where"
}

func (c *Console) place(p frontend.Position) string {
	switch {
	case p.File == "":
		return c.Command
	case p.Line == 0:
		return p.File
	}
	return fmt.Sprintf("%s:%d:%d", p.File, p.Line, max(p.Column, 1))
}

func leaves(err error) []error {
	joined, ok := err.(interface{ Unwrap() []error })
	if !ok {
		return []error{err}
	}
	var all []error
	for _, e := range joined.Unwrap() {
		all = append(all, leaves(e)...)
	}
	return all
}
