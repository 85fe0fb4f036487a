package mpi

import "mpidl/extract/m0"

var environment = []section{
	{Begin, NoFlow, []row{
		{"Init", Waits, special, unlisted},
		{"Init_thread", Waits, special, "_ _ _ result"},
	}},
	{End, NoFlow, []row{
		{"Finalize", Waits, as(m0.Finalize), ""},
		// It is collective over the communicators that came of the session.
		{"Session_finalize", Waits, special, "session+freed"},
		{"Abort", 0, special, unlisted},
	}},
	{Service, NoFlow, []row{
		{"Comm_join", Waits, opaque, "_ made"},
		{"Open_port Close_port", 0, opaque, unlisted},
		{"Publish_name Unpublish_name Lookup_name", Waits, opaque, unlisted},
		{"MPIX_Comm_revoke", 0, opaque, "comm"},
	}},

	// Communicators, groups and topologies.
	{Local, NoFlow, []row{
		{"Comm_rank", 0, as(m0.RankIn), "comm result"},
		{"Comm_size", 0, as(m0.SizeOf), "comm result"},
		{"Comm_group", 0, as(m0.GroupOf), "comm result"},
		{"Group_rank", 0, as(m0.RankIn), "group result"},
		{"Group_size", 0, as(m0.SizeOf), "group result"},
		{"Group_incl", 0, as(m0.Include), "group a in result"},
		{"Group_excl", 0, as(m0.Exclude), "group a in result"},
		{"Group_range_incl", 0, as(m0.Include).with(m0.Triplets), "group a in result"},
		{"Group_range_excl", 0, as(m0.Exclude).with(m0.Triplets), "group a in result"},
		{"Group_union", 0, as(m0.Union), "group a result"},
		{"Group_intersection", 0, as(m0.Intersect), "group a result"},
		{"Group_difference", 0, as(m0.Difference), "group a result"},
		{"Group_translate_ranks", 0, as(m0.Translate), "group a in b out"},
		{"Dims_create", 0, as(m0.DimsCreate), "a b in+out"},
		{"Cartdim_get", 0, as(m0.CartDims), "comm result"},
		{"Cart_coords", 0, as(m0.CartCoords), "comm a _ out"},
		{"Cart_get", 0, as(m0.CartGet), "comm _ out out2 out3"},
		{"Cart_rank", 0, as(m0.CartRank), "comm in result"},
		{"Cart_shift", 0, as(m0.CartShift), "comm a b result result2"},
		{`Comm_compare Comm_get_parent Comm_get_info Comm_get_name Comm_set_name
			Group_compare Group_free Topo_test Cart_map`, 0, unfollowed, unlisted},
		{"Comm_test_inter", 0, as(m0.IsInter), "comm result"},
		{"Comm_remote_size", 0, as(m0.RemoteSize), "comm result"},
		{"Comm_remote_group", 0, as(m0.RemoteGroup), "comm result"},
		{"MPIX_Comm_failure_get_acked", 0, opaque, "comm result"},
		{"MPIX_Comm_failure_ack", 0, opaque, "comm"},
		{"Graph_neighbors_count", 0, as(m0.Degrees), "comm a result"},
		{"Graph_neighbors", 0, as(m0.Neighbours), "comm a b out"},
		{"Dist_graph_neighbors_count", 0, as(m0.Degrees), "comm result result2 weights"},
		{"Dist_graph_neighbors", 0, as(m0.Neighbours), "comm b out weights count out2 weights"},
		{"Graphdims_get Graph_get Graph_map", 0, unfollowed, unlisted},
	}},

	// Sessions.
	{Local, NoFlow, []row{
		{"Session_init", 0, special, "_ handler made"},
		{"Group_from_session_pset", 0, special, "session _ result"},
		{"Session_get_info Session_get_num_psets Session_get_pset_info Session_get_nth_pset", 0, unfollowed, unlisted},
	}},

	// Datatypes, statuses and reductions.
	{Local, NoFlow, []row{
		{"Type_dup", 0, byRoles, "oldtype newtype"},
		{"Type_create_resized", 0, byRoles, "oldtype offsets offsets newtype"},
		{"Type_vector Type_hvector Type_create_hvector", 0, byRoles, "factor factor offsets oldtype newtype"},
		{"Type_create_indexed_block Type_create_hindexed_block", 0, byRoles, "factor factor offsets oldtype newtype"},
		{"Type_indexed Type_hindexed Type_create_hindexed", 0, byRoles, "count lengths offsets oldtype newtype"},
		{"Type_struct Type_create_struct", 0, byRoles, "count lengths offsets oldtypes newtype"},
		{"Type_create_subarray", 0, byRoles, "count _ sides _ _ oldtype newtype"},
		{"Type_contiguous Get_count", 0, special, "_ _ result"},
		{"Type_size Get_address Address Test_cancelled", 0, special, "_ result"},
		{"Type_commit", 0, byRoles, unlisted},
		{`Type_create_darray Type_create_f90_complex Type_create_f90_integer Type_create_f90_real Type_match_size
			Type_free Type_size_x Type_extent Type_lb Type_ub Type_get_extent Type_get_extent_x Type_get_true_extent
			Type_get_true_extent_x Type_get_envelope Type_get_contents Type_get_value_index Type_get_name Type_set_name
			Pack_size Pack_external Pack_external_size Unpack_external
			Get_elements Get_elements_x Status_set_cancelled Status_set_elements Status_set_elements_x
			Status_get_source Status_get_tag Status_get_error Status_set_source Status_set_tag Status_set_error
			Op_free Op_commutative Reduce_local`, 0, unfollowed, unlisted},
		{"Op_create", 0, unfollowed, "callback _ _"},
		{"Pack Unpack", 0, special, "_ _ _ _ _ _ _"},
		{"Aint_add Aint_diff", Answers, special, "_ _"},
	}},

	// Attributes and hints.
	{Local, NoFlow, []row{
		{"Comm_create_keyval Type_create_keyval Win_create_keyval Keyval_create", 0, unfollowed, "callback callback _ callback"},
		{"Comm_set_attr Type_set_attr Win_set_attr Attr_put", 0, unfollowed, "_ _ callback+attribute"},
		{"Info_set", 0, special, "_ _ _"},
		{`Comm_get_attr Type_get_attr Win_get_attr Attr_get Comm_delete_attr Type_delete_attr Win_delete_attr Attr_delete
			Comm_free_keyval Type_free_keyval Win_free_keyval Keyval_free
			Info_create Info_create_env Info_delete Info_dup Info_free
			Info_get Info_get_nkeys Info_get_nthkey Info_get_string Info_get_valuelen`, 0, unfollowed, unlisted},
	}},

	// Errors.
	{Local, NoFlow, []row{
		{`Comm_create_errhandler Win_create_errhandler File_create_errhandler Session_create_errhandler
			Errhandler_create`, 0, unfollowed, "callback _"},
		{`Comm_set_errhandler Win_set_errhandler File_set_errhandler Session_set_errhandler
			Errhandler_set`, 0, unfollowed, "_ handler"},
		{"Comm_call_errhandler Win_call_errhandler", 0, special, unlisted},
		{`File_call_errhandler Session_call_errhandler
			Comm_get_errhandler Win_get_errhandler File_get_errhandler Session_get_errhandler Errhandler_get
			Errhandler_free Error_class Error_string Add_error_class Add_error_code Add_error_string`, 0, unfollowed, unlisted},
		{"MPIX_Delete_error_class MPIX_Delete_error_code MPIX_Delete_error_string", 0, opaque, unlisted},
	}},

	// The library itself.
	{Local, NoFlow, []row{
		{"Initialized Finalized", 0, special, "result"},
		{"Alloc_mem", 0, special, "_ _ result"},
		{"Buffer_attach", 0, special, "_ _"},
		{"Free_mem Pcontrol", 0, byRoles, unlisted},
		{"Wtime", Answers, special, unlisted},
		{"Wtick", Answers, unfollowed, unlisted},
		{"Get_processor_name", 0, special, "_ _"},
		{"Query_thread Is_thread_main Get_version Get_library_version Get_hw_resource_info", 0, unfollowed, unlisted},
		{"MPIX_GPU_query_support MPIX_Query_cuda_support MPIX_Query_hip_support MPIX_Query_ze_support", Answers, opaque, unlisted},
	}},

	// Fortran's handles.
	{Local, NoFlow, []row{
		{`Comm_c2f Comm_f2c Errhandler_c2f Errhandler_f2c File_c2f File_f2c Group_c2f Group_f2c Info_c2f Info_f2c
			Message_c2f Message_f2c Op_c2f Op_f2c Request_c2f Request_f2c Session_c2f Session_f2c Type_c2f Type_f2c
			Win_c2f Win_f2c`, Answers, unfollowed, unlisted},
		{"Status_c2f Status_f2c Status_c2f08 Status_f082c Status_f082f Status_f2f08", 0, unfollowed, unlisted},
	}},

	// The tool interface, whose errors are returned and never end the job.
	{Local, NoFlow, []row{
		{"T_event_register_callback", Answers, unfollowed, "_ _ _ callback callback"},
		{"T_event_handle_free", Answers, unfollowed, "_ callback callback"},
		{"T_event_set_dropped_handler", Answers, unfollowed, "_ callback"},
		{`T_init_thread T_finalize T_enum_get_info T_enum_get_item
			T_category_changed T_category_get_categories T_category_get_cvars T_category_get_events T_category_get_index
			T_category_get_info T_category_get_num T_category_get_num_events T_category_get_pvars
			T_cvar_get_index T_cvar_get_info T_cvar_get_num T_cvar_handle_alloc T_cvar_handle_free T_cvar_read T_cvar_write
			T_pvar_get_index T_pvar_get_info T_pvar_get_num T_pvar_handle_alloc T_pvar_handle_free T_pvar_read
			T_pvar_readreset T_pvar_reset T_pvar_session_create T_pvar_session_free T_pvar_start T_pvar_stop T_pvar_write
			T_event_callback_get_info T_event_callback_set_info T_event_copy T_event_get_index T_event_get_info
			T_event_get_num T_event_get_source T_event_get_timestamp T_event_handle_alloc T_event_handle_get_info
			T_event_handle_set_info T_event_read
			T_source_get_info T_source_get_num T_source_get_timestamp`, Answers, unfollowed, unlisted},
	}},
}
