package frontend

import (
	"bytes"
	"fmt"
	"regexp"
	"sort"
	"strconv"
	"strings"

	"modernc.org/cc/v4"

	"mpidl/frontend/internal/cpp"
)

const parserGapHint = "if the compiler accepts this file, the construct is one that cannot be analysed yet; compile the file as it is"

// parserError restates the first of cc's messages that has a place.
func (u *Unit) parserError(messages string) *Error {
	place := regexp.MustCompile(regexp.QuoteMeta(flatName) + `:(\d+):(\d+):?`)
	messages = regexp.MustCompile(`(?m) \(\w+\.go:.*\)$`).ReplaceAllString(messages, "") // where in cc it arose
	for line := range strings.Lines(messages) {
		at := place.FindStringSubmatchIndex(line)
		if at == nil {
			continue
		}
		index := u.indexOf(line[at[0]:at[1]])
		message := place.ReplaceAllStringFunc(strings.TrimSpace(line[at[1]:]), func(other string) string {
			return u.placeOf(u.indexOf(other)).String()
		})
		return u.reword(index, message)
	}
	first, _, _ := strings.Cut(messages, "\n")
	return &Error{Position: Position{File: u.Path}, Message: "the C parser failed: " + first, Hint: parserGapHint}
}

// indexOf returns the index of the token at a place that cc printed.
func (u *Unit) indexOf(place string) int {
	fields := strings.Split(place, ":")
	line, _ := strconv.Atoi(fields[1])
	offset, _ := strconv.Atoi(fields[2])
	for text := range bytes.Lines(u.text.Bytes) {
		if line--; line <= 0 {
			break
		}
		offset += len(text)
	}
	return u.text.Index(offset - 1)
}

func (u *Unit) placeOf(index int) Position {
	return Position(u.output.Position(u.text.Tokens[index].Pos))
}

// reword puts one of cc's messages about a token into a C programmer's words.
func (u *Unit) reword(index int, message string) *Error {
	const flagsHint = "if a header or a macro should provide it, pass the -I and -D flags that the file is compiled with"
	tokens := u.text.Tokens
	spelling := func(i int) string { return fmt.Sprintf("'%.40s'", u.output.Text(tokens[i])) }
	e := &Error{Position: u.placeOf(index), Message: message, Hint: parserGapHint}
	if name, ok := strings.CutPrefix(message, "undefined: "); ok {
		e.Message, e.Hint = "'"+name+"' is undeclared", flagsHint
	}
	if strings.Contains(message, "TypeSpecifier") {
		e.Message, e.Hint = "syntax error: the types in this declaration do not combine", "look for a missing ';' after a struct or an enum"
	}
	if !strings.HasPrefix(message, "unexpected ") {
		return e
	}
	e.Message, e.Hint = "syntax error before "+spelling(index), ""
	if strings.HasPrefix(message, "unexpected EOF") || strings.HasPrefix(message, "unexpected <EOF>") {
		e.Message = "syntax error: the file ends in the middle of a declaration"
	} else if _, expected, ok := strings.Cut(message, ", expected "); ok {
		e.Message = "syntax error: expected " + expected + " before " + spelling(index)
	}
	if index == 0 {
		return e
	}
	before, previous := tokens[index-1], u.placeOf(index-1)
	switch sameLine := previous.File == e.File && previous.Line == e.Line; {
	case sameLine && strings.HasPrefix(message, "unexpected identifier") && u.startsDeclaration(index-1):
		e.Position, e.Message, e.Hint = previous, "syntax error: unknown type name "+spelling(index-1), flagsHint
	case !sameLine && strings.HasSuffix(message, "';'") && before.Flags&cpp.System == 0:
		if e.Position = previous; before.Flags&cpp.Expanded == 0 { // as gcc does, point at where it is missing
			e.Column += len(u.output.Text(before))
		}
	}
	return e
}

// startsDeclaration reports whether a token is a name in the place of a type.
func (u *Unit) startsDeclaration(index int) bool {
	tokens := u.text.Tokens
	if index == 0 || tokens[index].Kind != cpp.Name {
		return false
	}
	switch u.output.Text(tokens[index-1]) {
	case ";", "{", "}", "(", ",", "static", "extern", "const":
		return true
	}
	return false
}

// faultyDeclaration finds the place of a failure that cc gives none for: the first
// declaration with which the text fails in the same way.
func (u *Unit) faultyDeclaration(cfg *cc.Config, failure error) Position {
	starts := u.text.Declarations()
	n := sort.Search(len(starts)-1, func(i int) bool {
		_, err := translateGuarded(cfg, u.text.Before(starts[i+1]), starts[i+1])
		return err != nil && err.Error() == failure.Error()
	})
	return u.placeOf(starts[n])
}
