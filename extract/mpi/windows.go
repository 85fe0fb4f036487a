package mpi

import "mpidl/extract/m0"

const (
	put           = "sbuf scount stype target _ _ _ "
	get           = "rbuf+exposed rcount rtype target _ _ _ win"
	getAccumulate = "sbuf scount stype rbuf+exposed rcount rtype target _ _ _ op win"
)

// M0 takes a window for a communicator of its own.
var windows = []section{
	{Collective, NoFlow, []row{
		{"Win_create", Waits, as(m0.Dup), "exposed _ _ _ comm made"},
		{"Win_allocate", Waits, as(m0.Dup), "_ _ _ comm rbuf made"},
		{"Win_allocate_shared", Waits, opaque, "_ _ _ comm rbuf made"},
		{"Win_create_dynamic", Waits, as(m0.Dup), "_ comm made"},
		// One that ends no epoch, as under MPI_MODE_NOPRECEDE, need not be a barrier.
		{"Win_fence", Waits, as(m0.Barrier), "_ win"},
		{"Win_set_info", Waits, opaque, "win _"},
		{"Win_free", Waits, as(m0.FreeComm), "win+freed"},
	}},
	// An access may wait in place of the call that opened its epoch. The models can
	// leave that out while fences are the only epochs that they know.
	{Access, NoFlow, []row{
		{"Put", Waits, byRoles, put + "win"},
		{"Accumulate", Waits, byRoles, put + "op win"},
		{"Get", Waits, byRoles, get},
		{"Get_accumulate", Waits, opaque, getAccumulate},
		{"Fetch_and_op", Waits, opaque, "sbuf rbuf+exposed stype+rtype target _ op win"},
		{"Compare_and_swap", Waits, opaque, "sbuf _ rbuf+exposed stype+rtype target _ win"},
		{"Rput", Waits, opaque.with(nonblocking), put + "win request"},
		{"Raccumulate", Waits, opaque.with(nonblocking), put + "op win request"},
		{"Rget", Waits, opaque.with(nonblocking), get + " request"},
		{"Rget_accumulate", Waits, opaque.with(nonblocking), getAccumulate + " request"},
	}},
	{Epoch, NoFlow, []row{
		{"Win_post", 0, opaque, "peers _ win"},
		{"Win_start", Waits, opaque, "peers _ win"},
		{"Win_complete Win_wait", Waits, opaque, "win"},
		{"Win_test", 0, opaque.with(polled), "win flag"},
		// A lock may be taken late, by any call up to its release.
		{"Win_lock", Waits, opaque, "_ target _ win"},
		{"Win_lock_all", Waits, opaque, "_ win"},
		{"Win_unlock Win_flush Win_flush_local", Waits, opaque, "target win"},
		{"Win_unlock_all Win_flush_all Win_flush_local_all", Waits, opaque, "win"},
		{"Win_sync", 0, opaque, "win"},
	}},
	{Local, NoFlow, []row{
		{"Win_attach", 0, byRoles, "win exposed _"},
		{"Win_shared_query", 0, opaque, "win target _ _ _"},
		{"Win_detach Win_get_group Win_get_info Win_get_name Win_set_name", 0, unfollowed, unlisted},
	}},
}
