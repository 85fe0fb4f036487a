package uniform

import (
	"slices"
	"strings"

	"mpidl/extract/m0"
	"mpidl/extract/mpi"
)

// opaque runs a call that has no model.
func (a *analysis) opaque(s *state, in *m0.Instr) {
	if in.Callee == nil {
		a.event(s, Unseen, in, "", nil)
		return
	}
	if in.Callee.Library != nil {
		a.library(s, in)
		return
	}
	row, ok := mpi.Lookup(in.Callee.Name)
	if !in.Callee.MPI || !ok {
		a.unseen(s, in, in.Callee.Name)
		return
	}
	var comm *Value
	if i, ok := row.Scope(); ok {
		v := a.eval(s, in, in.Args[i])
		if in.X != nil {
			v = a.eval(s, in, in.X)
		} else if slices.Contains(row.Params("freed"), i) {
			v = a.fetch(s, in, a.through(s, v, in.Args[i], m0.Ptr.Size()), m0.Ptr)
		}
		comm = &v
	}
	isFile := strings.HasPrefix(row.Name, "MPI_File_")
	if isFile { // errors are returned by default
		a.result.Assumes |= NoFailure
	}
	for i, arg := range in.Args {
		if arg.Type == m0.Ptr && !slices.Contains(row.Params("sbuf"), i) && (row.Name != "MPI_File_open" || i != 1) {
			a.spoil(s, in, arg, a.written(row, i), lost(in, "what "+row.Name+" writes is not followed"))
		}
	}
	a.assign(s, in, in.Dst, Value{Agreement: lost(in, "the result of "+row.Name+" is not followed")})
	made := row.Params("made")
	switch {
	case row.Class == mpi.Local || row.Class == mpi.File:
	case row.Class != mpi.Collective:
		a.event(s, Message, in, row.Name, comm)
	case comm == nil || row.Flags&m0.Persistent != 0 || made != nil && (row.Params("root") != nil || row.Params("group") != nil):
		a.event(s, Unseen, in, row.Name, nil) // it waits for a second group, or at a later call
	default:
		e := a.event(s, Collective, in, row.Name, comm)
		if e.Irregular = row.Flow == mpi.FromNeighbours; made != nil && isFile {
			a.put(s, in, a.reach(s, in, in.Args[made[0]], m0.Ptr.Size()), a.makeHandle(s, e, false), true)
		}
	}
}

// written returns the most bytes that a call writes through a parameter.
func (a *analysis) written(row mpi.Call, param int) int64 {
	switch {
	case slices.Contains(slices.Concat(row.Params("made"), row.Params("freed"), row.Params("result"), row.Params("request"), row.Params("flag")), param):
		return m0.Ptr.Size()
	case slices.Contains(row.Params("status"), param) && a.Prog.Header.StatusSize > 0:
		return a.Prog.Header.StatusSize
	}
	return m0.NoEnd
}

// spoil forgets so many bytes that a pointer leads to.
func (a *analysis) spoil(s *state, in *m0.Instr, arg *m0.Expr, size int64, how Agreement) {
	p := a.eval(s, in, arg)
	if p.to.leadsToMemory() || p.to != nil && p.to.open && in.Callee != nil && in.Callee.MPI {
		a.put(s, in, a.through(s, p, arg, size), Value{Agreement: how, to: anywhere}, false)
	}
}

// unseen runs a call of code that is not given. It ends all proof, so what is done here
// only serves the search for evidence: its arguments may come back the same on all ranks.
func (a *analysis) unseen(s *state, in *m0.Instr, name string) {
	a.event(s, Unseen, in, name, nil)
	how := lost(in, name+" has no body here")
	a.assign(s, in, in.Dst, Value{Agreement: how, to: anywhere})
	how.Level = Relayed
	for _, arg := range in.Args {
		if arg.Type == m0.Ptr {
			a.spoil(s, in, arg, m0.NoEnd, how)
		}
	}
}
