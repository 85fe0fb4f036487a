package effects

import (
	"mpidl/analyze/internal/pointsto"
	"mpidl/extract/m0"
)

// A Write is memory that an instruction may change.
type Write struct {
	*pointsto.Area
	Role m0.Role // of the argument, in an MPI call
}

var writingRoles = [...]m0.Role{m0.RecvBuf, m0.Requests, m0.Status, m0.OutList, m0.OutList2, m0.OutList3}

// unseen is what code that is not seen may touch.
var unseen = &pointsto.Area{Foreign: true}

// Writes returns what an instruction of a function may itself change. All else
// that is said about writing follows from this. After an Opaque that has no Callee,
// nothing at all is known.
func (e *Effects) Writes(fn int, in *m0.Instr) []Write {
	switch {
	case in.Op == m0.Store && in.Y.Name != m0.Permuted:
		return []Write{{Area: e.pts.Scalar(fn, in.X, in.Y.Type)}}
	case in.Op == m0.Store, in.Op == m0.Forget && in.Z == nil:
		return []Write{{Area: e.pts.Object(fn, in.X)}}
	case in.Op == m0.Forget, in.Op == m0.Copy, in.Op == m0.Zero:
		return []Write{{Area: e.pts.Range(fn, in.X, pointsto.Size(in.Z))}}
	case in.Op == m0.Opaque:
		return []Write{{Area: unseen}}
	case in.Op == m0.Call && in.X.Op != m0.FuncAt && e.pts.Object(fn, in.X).Foreign:
		return []Write{{Area: unseen}}
	case in.Op != m0.MPI:
		return nil
	}
	var all []Write
	for _, role := range writingRoles {
		if in.Call.Args[role] != nil {
			all = append(all, Write{e.Argument(fn, in.Call, role), role})
		}
	}
	if t := in.Call.Args[m0.RecvType]; in.Call.Args[m0.RecvBuf] != nil && (t == nil || t.Op != m0.HandleOf) {
		all = append(all, Write{e.Described, m0.RecvBuf})
	}
	return all
}

// Read returns what a Load or a Content reads.
func (e *Effects) Read(fn int, x *m0.Expr) *pointsto.Area {
	if x.Op == m0.Load {
		return e.pts.Scalar(fn, x.X, x.Type)
	}
	return e.pts.Range(fn, x.X, m0.NoEnd)
}

// Copied returns what a Copy reads.
func (e *Effects) Copied(fn int, in *m0.Instr) *pointsto.Area {
	return e.pts.Range(fn, in.Y, pointsto.Size(in.Z))
}

// Argument returns what an MPI call may read or write through one of its pointers.
func (e *Effects) Argument(fn int, call *m0.MPICall, role m0.Role) *pointsto.Area {
	args, size := &call.Args, m0.NoEnd
	switch role {
	case m0.SendBuf, m0.RecvBuf:
		var forwards bool
		if size, forwards = pointsto.BufferSize(call, role); !forwards {
			return e.pts.Object(fn, args[role])
		}
	case m0.Requests:
		size = pointsto.Times(args[m0.Count], e.prog.Header.RequestType.Size())
	case m0.Status:
		if size = e.prog.Header.StatusSize; args[m0.Requests] != nil && call.Kind != m0.WaitAny {
			size = pointsto.Times(args[m0.Count], size)
		}
	}
	return e.pts.Range(fn, args[role], size)
}
