package lower

import (
	"hash/fnv"

	"mpidl/extract/internal/ir"
	"mpidl/extract/m0"
)

// A program that has sessions is modelled as if they had the one world in common.
// Ending a session may wait for all ranks, and the end of main stands for MPI_Finalize.

func (b *builder) usesSessions() bool { return b.Symbols.Mentions("MPI_Session_init") }

func (b *builder) sessionCall(c mpiSite) {
	world := ir.Handle(predefined["COMM_WORLD"])
	switch c.Name {
	case "MPI_Session_init":
		b.Store(b.Hidden("sessions"), m0.Int(m0.I32, 1))
		b.giveBack(c.with("made")[0], ir.Unmodelled(m0.I32))
	case "MPI_Session_finalize":
		b.giveBack(c.with("freed")[0], ir.Unmodelled(m0.I32))
		b.emitCall(&m0.MPICall{Name: c.Name, Kind: m0.Barrier, MayNotSynchronise: true, Args: [m0.NumRoles]*m0.Expr{m0.Comm: world}})
	case "MPI_Group_from_session_pset":
		name, _ := b.literal(c.Args[1])
		comm, ok := map[string]*m0.Expr{"mpi://WORLD": world, "mpi://SELF": ir.Handle(predefined["COMM_SELF"])}[name]
		if !ok {
			comm = ir.Unmodelled(m0.I32)
		}
		group, _ := b.emitCall(&m0.MPICall{Name: c.Name, Kind: m0.GroupOf, Args: [m0.NumRoles]*m0.Expr{m0.Comm: comm}})
		b.giveBack(c.with("result")[0], group)
	case "MPI_Comm_create_from_group":
		tag := ir.Unmodelled(m0.I64)
		if text, ok := b.literal(c.Args[1]); ok {
			digest := fnv.New64a()
			digest.Write([]byte(text))
			tag = m0.Int(m0.I64, int64(digest.Sum64()))
		}
		_, made := b.emitCall(&m0.MPICall{Name: c.Name, Kind: m0.CreateGroup, Args: [m0.NumRoles]*m0.Expr{m0.Comm: world, m0.A: c.Args[0].Expr, m0.B: tag}})
		b.giveBack(c.with("made")[0], made)
	}
}

// endSessions goes at the end of the program.
func (b *builder) endSessions() {
	if !b.usesSessions() {
		return
	}
	end := b.NewLabel()
	b.Unless(ir.Load(m0.I32, b.Hidden("sessions")), end, nil)
	b.emitCall(&m0.MPICall{Name: "MPI_Session_finalize", Kind: m0.Finalize})
	b.Place(end)
}
