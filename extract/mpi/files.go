package mpi

import "mpidl/extract/m0"

const (
	read    = "file rbuf rcount rtype"
	write   = "file sbuf scount stype"
	readAt  = "file _ rbuf rcount rtype"
	writeAt = "file _ sbuf scount stype"
)

// M0 takes a file for a communicator of its own.
var files = []section{
	{Collective, NoFlow, []row{
		{"File_open", Waits, as(m0.Dup), "comm _ _ _ made"},
		{"File_close", Waits, as(m0.FreeComm), "file+freed"},
		{"File_set_size File_preallocate File_set_info File_set_atomicity", Waits, as(m0.Barrier), "file _"},
		{"File_set_view", Waits, as(m0.Barrier), "file _ _ _ _ _"},
		{"File_seek_shared", Waits, as(m0.Barrier), "file _ _"},
		{"File_sync", Waits, as(m0.Barrier), "file"},

		{"File_read_all File_read_ordered", Waits, as(m0.Barrier), read + " status"},
		{"File_write_all File_write_ordered", Waits, as(m0.Barrier), write + " status"},
		{"File_read_at_all", Waits, as(m0.Barrier), readAt + " status"},
		{"File_write_at_all", Waits, as(m0.Barrier), writeAt + " status"},
		{"File_iread_all", 0, as(m0.Barrier).with(nonblocking), read + " request"},
		{"File_iwrite_all", 0, as(m0.Barrier).with(nonblocking), write + " request"},
		{"File_iread_at_all", 0, as(m0.Barrier).with(nonblocking), readAt + " request"},
		{"File_iwrite_at_all", 0, as(m0.Barrier).with(nonblocking), writeAt + " request"},

		// Either half of a split collective may do the whole of it.
		{"File_read_all_begin File_read_ordered_begin", Waits, as(m0.Barrier), read},
		{"File_write_all_begin File_write_ordered_begin", Waits, as(m0.Barrier), write},
		{"File_read_at_all_begin", Waits, as(m0.Barrier), readAt},
		{"File_write_at_all_begin", Waits, as(m0.Barrier), writeAt},
		{"File_read_all_end File_read_at_all_end File_read_ordered_end", Waits, as(m0.Barrier), "file rbuf status"},
		{"File_write_all_end File_write_at_all_end File_write_ordered_end", Waits, as(m0.Barrier), "file sbuf status"},
	}},
	// By the standard, these depend on the calling process alone.
	{File, NoFlow, []row{
		{"File_read File_read_shared", 0, byRoles, read + " status"},
		{"File_write File_write_shared", 0, byRoles, write + " status"},
		{"File_read_at", 0, byRoles, readAt + " status"},
		{"File_write_at", 0, byRoles, writeAt + " status"},
		{"File_iread File_iread_shared", 0, as(m0.Background).with(nonblocking), read + " request"},
		{"File_iwrite File_iwrite_shared", 0, as(m0.Background).with(nonblocking), write + " request"},
		{"File_iread_at", 0, as(m0.Background).with(nonblocking), readAt + " request"},
		{"File_iwrite_at", 0, as(m0.Background).with(nonblocking), writeAt + " request"},
		{"File_get_size File_get_position_shared", 0, byRoles, "file result"},
		{"File_delete", 0, byRoles, unlisted},
	}},
	{Local, NoFlow, []row{
		{"File_seek", 0, byRoles, "file _ _"},
		{"File_get_amode File_get_atomicity File_get_position", 0, byRoles, "file result"},
		{"File_get_group", 0, as(m0.GroupOf), "file result"},
		{"File_get_byte_offset File_get_type_extent", 0, byRoles, "file _ result"},
		{"File_get_view", 0, unfollowed, "file _ _ _ _"},
		{"File_get_info", 0, unfollowed, unlisted},
		{"Register_datarep", 0, opaque, "_ callback callback callback callback"},
	}},
}
