/* The gate ahead of a window's collectives. */

static int window_key = MPI_KEYVAL_INVALID;

static int on_window_free(MPI_Win window, int key, void *value, void *extra)
{
    (void)window, (void)key, (void)extra;
    release_group(value);
    return MPI_SUCCESS;
}

static struct group *group_of_window(MPI_Win window)
{
    struct group *group;
    MPI_Group members;
    int found = 0;

    if (window_key == MPI_KEYVAL_INVALID)
        PMPI_Win_create_keyval(MPI_WIN_NULL_COPY_FN, on_window_free, &window_key, (void *)0);
    PMPI_Win_get_attr(window, window_key, &group, &found);
    if (!found) {
        PMPI_Win_get_group(window, &members);
        group = new_group(members, 0);
        group->digest = ~group->digest; /* it is not the communicator that it was made on */
        PMPI_Win_set_attr(window, window_key, group);
    }
    return group;
}

static void enter_window(MPI_Win window)
{
    struct collective c;

    if (gate.depth++ == 0 && !gate.off && window != MPI_WIN_NULL)
        meet(group_of_window(window), COLLECTIVE(c, MPI_COMM_NULL, UNSURE, NO_ROOT, 1, MPI_BYTE, MPI_OP_NULL));
}
