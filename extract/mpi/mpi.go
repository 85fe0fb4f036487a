// Package mpi is the table of MPI's C functions: how each involves other ranks,
// what its parameters are for, and how far the analysis and the watch follow it.
//
// A function that is not in the table is not modelled. Nothing is guessed from a
// name, except that MPI_X_c, the form with large counts, is MPI_X.
package mpi

import (
	"iter"
	"maps"
	"slices"
	"strings"
	"sync"

	"mpidl/extract/m0"
)

// A Call describes one function.
type Call struct {
	Name   string // such as "MPI_Send"
	Class  Class
	Flow   Flow
	Traits Traits

	Model Model
	Kind  m0.Kind // if Model is Operation
	Form  m0.Form
	Flags m0.Flags // such as Nonblocking; set for a call without a model too

	params []string // the roles of each, joined by +; nil if they are not listed
}

// A Class says how a call involves other ranks.
type Class uint8

// The classes.
const (
	Local      Class = iota // it involves none
	Begin                   // starts the library for the world
	End                     // ends the library, a session or the job
	Message                 // sends or receives, or makes a request that does
	Probe                   // looks for a message
	Request                 // starts, completes, cancels or frees requests
	Collective              // all ranks of its scope, or its peers, must make it
	Access                  // reads or writes another rank's window
	Epoch                   // synchronises a window without all of its ranks
	File                    // works on a file without the others that opened it
	Service                 // deals with a name server or another job
)

// A Flow says whose data a member of a collective needs. Unless there are none
// to move, it cannot finish before those ranks have begun.
type Flow uint8

// The flows.
const (
	NoFlow         Flow = iota // the standard lets it wait for all, some or none
	FromRoot                   // each needs the root's
	ToRoot                     // the root needs everyone's
	FromAll                    // each needs everyone's
	FromLower                  // each needs those of the lower ranks
	FromNeighbours             // each needs those of its sources in the topology
)

// Traits is a set of a call's further properties.
type Traits uint8

// The traits.
const (
	Waits   Traits = 1 << iota // it may not return until another process acts
	Watched                    // the watch records it; set by isWatched, and in no row
	Answers                    // its result is a value, or an error that no handler sees
)

// A Model says what a call becomes in M0.
type Model uint8

// The models.
const (
	Opaque     Model = iota // none yet: a rank that gets there makes the verdict unknown
	Operation               // an MPICall of the call's Kind
	ByRoles                 // only what outlives it, and the bytes of a datatype that it makes
	Unfollowed              // that, and unknown values in all that it can write
	Special                 // code of its own, found by its name
)

// roles are the words for what a parameter is for; _ is for none of them.
var roles = strings.Fields(
	// What the call works on; see Scope. A freed one is passed by address and nulled.
	// If only some of its ranks take part, peers is their group.
	" comm win file group session message freed peers" +
		// Whom it deals with. A plain tag is that of messages which MPI sends itself.
		" dest stag source rtag root target tag" +
		// The data sent and received, whose bytes are a count times a type's size. A
		// plural is an array with an entry for each rank. If the inplace buffer is
		// MPI_IN_PLACE, the count and type for sending are void.
		" sbuf scount scounts sdispls stype stypes rbuf rcount rcounts rdispls rtype rtypes inplace op" +
		// Without a count, there is one request.
		" count requests status" +
		// The operands that m0.Kind documents.
		" a b in in2 out out2 out3" +
		// What the call writes about the weights of edges, which is not followed.
		" weights" +
		// Results. The first three are an instruction's Dst, and the others its Dst2.
		" request flag result made result2" +
		// The bytes of a newtype are those of its oldtype, times each factor, times the
		// sum of the count lengths or the product of the count sides. With oldtypes,
		// each length has its own type. Its offsets are displacements, strides or bounds.
		" newtype oldtype oldtypes factor lengths sides offsets" +
		// What outlives the call: a function that MPI may call, with its data; a pointer
		// that a later call hands back; memory that changes behind the rank's back; an
		// error handler; hints that may change how messages match.
		" callback attribute exposed handler hints")

var isRole = func() map[string]bool {
	set := make(map[string]bool, len(roles))
	for _, role := range roles {
		set[role] = true
	}
	return set
}()

// Lookup returns the function of a name.
func Lookup(name string) (Call, bool) {
	call, ok := byName()[strings.TrimSuffix(name, "_c")]
	return call, ok
}

// All returns the table, sorted by name.
func All() []Call {
	return slices.SortedFunc(maps.Values(byName()), func(a, b Call) int { return strings.Compare(a.Name, b.Name) })
}

// Arity returns the number of parameters. It is not known for a call in which
// none has a role.
func (c Call) Arity() (n int, known bool) { return len(c.params), c.params != nil }

// Params returns the indexes of the parameters that have a role, which must be
// one of the table's words.
func (c Call) Params(role string) (indexes []int) {
	if !isRole[role] {
		panic("mpi: no parameter can have the role " + role)
	}
	for i, param := range c.params {
		for len(param) >= len(role) {
			var word string
			if word, param, _ = strings.Cut(param, "+"); word == role {
				indexes = append(indexes, i)
			}
		}
	}
	return indexes
}

// Roles yields the index of a parameter with each role that it has.
func (c Call) Roles() iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for i, param := range c.params {
			for role := range strings.SplitSeq(param, "+") {
				if !yield(i, role) {
					return
				}
			}
		}
	}
}

// Scope returns the parameter that is the call's communicator, or else its window,
// file, group, session or matched message.
func (c Call) Scope() (index int, ok bool) {
	for _, role := range []string{"comm", "win", "file", "group", "session", "message"} {
		if indexes := c.Params(role); indexes != nil {
			return indexes[0], true
		}
	}
	return 0, false
}

// isWatched reports whether a call can wait, can end another's wait, or makes a
// request or a session.
func isWatched(c Call) bool {
	_, listed := c.Arity()
	return c.Traits&Waits != 0 || c.Name == "MPI_Session_init" || listed && c.Class != Local && c.Class != Service
}

var byName = sync.OnceValue(func() map[string]Call {
	calls := map[string]Call{}
	for _, s := range slices.Concat(messages, collectives, windows, files, environment) {
		for _, r := range s.rows {
			for name := range strings.FieldsSeq(r.names) {
				if !strings.HasPrefix(name, "MPIX_") {
					name = "MPI_" + name
				}
				if _, twice := calls[name]; twice {
					panic("mpi: two rows for " + name)
				}
				call := Call{Name: name, Class: s.class, Flow: s.flow, Traits: r.traits, Model: r.model, Kind: r.kind, Form: r.form, Flags: r.flags}
				if r.params != unlisted {
					call.params = append([]string{}, strings.Fields(r.params)...)
				}
				if isWatched(call) {
					call.Traits |= Watched
				}
				calls[name] = call
			}
		}
	}
	return calls
})
