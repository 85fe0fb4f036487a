package mpi

const (
	read    = "file rbuf rcount rtype"
	write   = "file sbuf scount stype"
	readAt  = "file _ rbuf rcount rtype"
	writeAt = "file _ sbuf scount stype"
)

var files = []section{
	{Collective, NoFlow, []row{
		{"File_open", Waits, opaque, "comm _ _ _ made"},
		{"File_close", Waits, opaque, "file+freed"},
		{"File_set_size File_preallocate File_set_info File_set_atomicity", Waits, opaque, "file _"},
		{"File_set_view", Waits, opaque, "file _ _ _ _ _"},
		{"File_seek_shared", Waits, opaque, "file _ _"},
		{"File_sync", Waits, opaque, "file"},

		{"File_read_all File_read_ordered", Waits, opaque, read + " status"},
		{"File_write_all File_write_ordered", Waits, opaque, write + " status"},
		{"File_read_at_all", Waits, opaque, readAt + " status"},
		{"File_write_at_all", Waits, opaque, writeAt + " status"},
		{"File_iread_all", 0, opaque.with(nonblocking), read + " request"},
		{"File_iwrite_all", 0, opaque.with(nonblocking), write + " request"},
		{"File_iread_at_all", 0, opaque.with(nonblocking), readAt + " request"},
		{"File_iwrite_at_all", 0, opaque.with(nonblocking), writeAt + " request"},

		// Either half of a split collective may do the whole of it.
		{"File_read_all_begin File_read_ordered_begin", Waits, opaque, read},
		{"File_write_all_begin File_write_ordered_begin", Waits, opaque, write},
		{"File_read_at_all_begin", Waits, opaque, readAt},
		{"File_write_at_all_begin", Waits, opaque, writeAt},
		{"File_read_all_end File_read_at_all_end File_read_ordered_end", Waits, opaque, "file rbuf status"},
		{"File_write_all_end File_write_at_all_end File_write_ordered_end", Waits, opaque, "file sbuf status"},
	}},
	// By the standard, these depend on the calling process alone.
	{File, NoFlow, []row{
		{"File_read File_read_shared", 0, opaque, read + " status"},
		{"File_write File_write_shared", 0, opaque, write + " status"},
		{"File_read_at", 0, opaque, readAt + " status"},
		{"File_write_at", 0, opaque, writeAt + " status"},
		{"File_iread File_iread_shared", 0, opaque.with(nonblocking), read + " request"},
		{"File_iwrite File_iwrite_shared", 0, opaque.with(nonblocking), write + " request"},
		{"File_iread_at", 0, opaque.with(nonblocking), readAt + " request"},
		{"File_iwrite_at", 0, opaque.with(nonblocking), writeAt + " request"},
		{"File_get_size File_get_position_shared", 0, opaque, "file result"},
		{"File_delete", 0, opaque, unlisted},
	}},
	{Local, NoFlow, []row{
		{"File_seek", 0, opaque, "file _ _"},
		{"File_get_amode File_get_atomicity File_get_group File_get_position", 0, opaque, "file result"},
		{"File_get_byte_offset File_get_type_extent", 0, opaque, "file _ result"},
		{"File_get_view", 0, opaque, "file _ _ _ _"},
		{"File_get_info", 0, unfollowed, unlisted},
		{"Register_datarep", 0, opaque, "_ callback callback callback callback"},
	}},
}
