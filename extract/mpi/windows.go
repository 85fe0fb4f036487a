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
		{"Win_allocate_shared", Waits, as(m0.Dup), "_ _ _ comm rbuf made"},
		{"Win_create_dynamic", Waits, as(m0.Dup), "_ comm made"},
		// One that ends no epoch, as under MPI_MODE_NOPRECEDE, need not be a barrier.
		{"Win_fence", Waits, as(m0.Barrier), "_ win"},
		{"Win_set_info", Waits, as(m0.Barrier), "win _"},
		{"Win_free", Waits, as(m0.FreeComm), "win+freed"},
	}},
	// An access may wait in place of the call that opened its epoch. The model lets
	// that call wait instead.
	{Access, NoFlow, []row{
		{"Put", Waits, byRoles, put + "win"},
		{"Accumulate", Waits, byRoles, put + "op win"},
		{"Get", Waits, byRoles, get},
		{"Get_accumulate", Waits, byRoles, getAccumulate},
		{"Fetch_and_op", Waits, byRoles, "sbuf rbuf+exposed stype+rtype target _ op win"},
		{"Compare_and_swap", Waits, byRoles, "sbuf _ rbuf+exposed stype+rtype target _ win"},
		{"Rput", Waits, as(m0.Background).with(nonblocking), put + "win request"},
		{"Raccumulate", Waits, as(m0.Background).with(nonblocking), put + "op win request"},
		{"Rget", Waits, as(m0.Background).with(nonblocking), get + " request"},
		{"Rget_accumulate", Waits, as(m0.Background).with(nonblocking), getAccumulate + " request"},
	}},
	{Epoch, NoFlow, []row{
		{"Win_post", 0, as(m0.Post), "a+peers _ win"},
		{"Win_start", Waits, as(m0.StartAccess), "a+peers _ win"},
		{"Win_complete", Waits, as(m0.EndAccess), "win"},
		{"Win_wait", Waits, as(m0.WaitAccesses), "win"},
		{"Win_test", 0, as(m0.WaitAccesses).with(polled), "win flag"},
		// A lock may be taken late, by any call up to its release.
		{"Win_lock", Waits, as(m0.Lock), "a b+target _ win"},
		{"Win_lock_all", Waits, as(m0.Lock), "_ win"},
		{"Win_unlock", Waits, as(m0.Unlock), "b+target win"},
		{"Win_unlock_all", Waits, as(m0.Unlock), "win"},
		{"Win_flush Win_flush_local", Waits, as(m0.Flush), "target win"},
		{"Win_flush_all Win_flush_local_all", Waits, as(m0.Flush), "win"},
		{"Win_sync", 0, as(m0.Flush), "win"},
	}},
	{Local, NoFlow, []row{
		{"Win_attach", 0, byRoles, "win exposed _"},
		{"Win_shared_query", 0, special, "win target result result rbuf"},
		{"Win_get_group", 0, as(m0.GroupOf), "win result"},
		{"Win_detach Win_get_info Win_get_name Win_set_name", 0, unfollowed, unlisted},
	}},
}
