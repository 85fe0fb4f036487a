// Package library reads descriptions of libraries: which of their functions are local,
// and which are collective. docs/libraries.md has the format.
package library

import (
	_ "embed"
	"errors"
	"fmt"
	"regexp"
	"regexp/syntax"
	"slices"
	"strconv"
	"strings"
	"sync"
)

//go:embed known.txt
var known string

// A Library is what its rows share.
type Library struct {
	Name    string
	Calls   []string // the functions of the program that it may call by name
	BuiltIn bool

	// Parallel, if set, matches the functions without which it never communicates.
	Parallel *regexp.Regexp
}

// A Kind says how a function bears on other ranks.
type Kind string

// The kinds.
const (
	Local      Kind = "local"
	Pure       Kind = "pure"      // local, and its results follow from its arguments and the numbers they point to
	Allocates  Kind = "allocates" // local, and like malloc
	Collective Kind = "collective"
	Optional   Kind = "optional" // collective, or not, for reasons that are not followed
	Unknown    Kind = "unknown"
)

// World is the On of a call in which all ranks take part.
const World = -1

// A Row describes some functions. Arguments count from 1, and 0 is none.
type Row struct {
	*Library
	Kind    Kind
	Headers *regexp.Regexp // if set, the row holds only for what these files declare

	Writes []int // if not nil, the only arguments that it writes through
	Keeps  bool  // a later call may write through its arguments

	On, From int    // the communicator or handle, or else the list that holds one
	If       int    // the list whose switch makes the call collective
	Returns  string // "handle", "list" or nothing

	Sets, Switches, To, Closes int // the list that gets the communicator; the one whose switch is set To a value

	names *regexp.Regexp
}

// Waits reports whether a call may wait for other ranks.
func (r *Row) Waits() bool { return r.Kind == Collective || r.Kind == Optional }

// Tracks reports whether a call waits, or has to do with the handles of those that do.
func (r *Row) Tracks() bool { return r.Waits() || r.Returns != "" || r.Sets+r.Switches+r.Closes > 0 }

// Arity returns how many arguments a call must have for r to make sense.
func (r *Row) Arity() int {
	return slices.Max(append([]int{r.On, r.From, r.If, r.Sets, r.Switches, r.To, r.Closes}, r.Writes...))
}

// A Table is the descriptions that a user adds. Its zero value has just the built-in ones.
type Table struct{ rows []*Row }

var builtIn = sync.OnceValue(func() []*Row {
	var t Table
	if err := t.Add("known.txt", known); err != nil {
		panic(err) // the file is ours
	}
	for _, r := range t.rows {
		r.BuiltIn = true
	}
	return t.rows
})

// Find returns the first row for a function that some files declare, or nil.
func (t Table) Find(function string, declaredIn []string) *Row {
	for _, r := range slices.Concat(t.rows, builtIn()) {
		if r.names.MatchString(function) && (r.Headers == nil || slices.ContainsFunc(declaredIn, r.Headers.MatchString)) {
			return r
		}
	}
	return nil
}

// Add reads the text of a file. Its rows come before the built-in ones.
func (t *Table) Add(file, text string) error {
	var section Row
	var rows []*Row
	for i, line := range strings.Split(text, "\n") {
		line, _, _ = strings.Cut(line, "#")
		row, err := section.readLine(strings.Fields(line))
		if err != nil {
			return fmt.Errorf("%s:%d: %w", file, i+1, err)
		}
		if row != nil {
			rows = append(rows, row)
		}
	}
	t.rows = slices.Concat(t.rows, rows)
	return nil
}

// readLine returns the row of a line, or notes in r what the next rows share.
func (r *Row) readLine(words []string) (row *Row, err error) {
	if len(words) == 0 {
		return nil, nil
	}
	switch first, rest := words[0], words[1:]; {
	case first == "library" && len(rest) > 0:
		*r = Row{Library: &Library{Name: strings.Join(rest, " ")}}
	case first == "library" || r.Library == nil:
		err = errors.New("a line `library NAME` must come first")
	case first == "headers":
		r.Headers, err = oneOf(`(^|/)`, rest)
	case first == "parallel":
		r.Parallel, err = oneOf(`^`, rest)
	case first == "calls":
		r.Calls = append(r.Calls, rest...)
	case slices.Contains([]Kind{Local, Pure, Allocates, Collective, Optional, Unknown}, Kind(first)):
		row = &Row{Library: r.Library, Kind: Kind(first), Headers: r.Headers}
		err = row.read(rest)
	default:
		err = fmt.Errorf("%q is none of library, headers, parallel, calls, local, pure, allocates, collective, optional and unknown", first)
	}
	return row, err
}

func (r *Row) read(words []string) (err error) {
	var names []string
	for _, word := range words {
		if option, value, ok := strings.Cut(word, "="); !ok {
			names = append(names, word)
		} else if err := r.set(option, value); err != nil {
			return fmt.Errorf("%s: %w", word, err)
		}
	}
	switch {
	case names == nil:
		return errors.New("the line names no function")
	case (r.Switches == 0) != (r.To == 0):
		return errors.New("switches= and to= go together")
	case r.On != 0 && r.From != 0:
		return errors.New("on= and from= both name the communicator; give one")
	case len(slices.DeleteFunc([]int{r.If, r.Sets, r.Switches, r.Closes}, func(n int) bool { return n == 0 })) > 1:
		return errors.New("give only one of if=, sets=, switches= and closes=")
	}
	r.names, err = oneOf(`^`, names)
	return err
}

func (r *Row) set(option, value string) (err error) {
	arguments := map[string]*int{"on": &r.On, "from": &r.From, "if": &r.If, "sets": &r.Sets, "switches": &r.Switches, "to": &r.To, "closes": &r.Closes}
	switch {
	case option == "on" && value == "world":
		r.On = World
	case arguments[option] != nil:
		*arguments[option], err = argument(value)
	case option == "returns" && (value == "handle" || value == "list"):
		r.Returns = value
	case option == "keeps" && value == "all":
		r.Keeps = true
	case option == "writes" && value == "none":
		r.Writes = []int{}
	case option == "writes":
		for word := range strings.SplitSeq(value, ",") {
			n, err := argument(word)
			if err != nil {
				return err
			}
			r.Writes = append(r.Writes, n)
		}
	default:
		err = errors.New("the options are on=, from=, if=, sets=, switches=, to=, closes=, writes=, keeps=all, returns=handle and returns=list")
	}
	return err
}

func argument(word string) (int, error) {
	n, err := strconv.ParseUint(word, 10, 8)
	if err != nil || n == 0 {
		return 0, fmt.Errorf("%q is not the number of an argument, from 1", word)
	}
	return int(n), nil
}

// oneOf returns what matches any of some patterns from start to the end, or nil for none.
func oneOf(start string, patterns []string) (*regexp.Regexp, error) {
	if len(patterns) == 0 {
		return nil, nil
	}
	for _, pattern := range patterns {
		// With a pattern of the shell, a row would be for nothing that its author meant.
		if strings.Contains(pattern, "_*") {
			return nil, fmt.Errorf("%s: names are regular expressions, so write .* for any text", pattern)
		}
		if _, err := syntax.Parse(pattern, syntax.Perl); err != nil {
			return nil, err
		}
	}
	return regexp.Compile(start + "(" + strings.Join(patterns, "|") + ")$")
}
