/* The user's communicators. Each gets its record when it is first needed, as an
 * attribute, so MPI tells us when it is freed, whichever file frees it. */

static int group_key = MPI_KEYVAL_INVALID;

PRIVATE void release_group(struct group *group)
{
    if (--group->users > 0)
        return;
    group->previous->next = group->next;
    group->next->previous = group->previous;
    libc_free(group->world_ranks);
    libc_free(group);
}

static int on_comm_free(MPI_Comm comm, int key, void *value, void *extra)
{
    struct group *group = value;

    (void)comm, (void)key, (void)extra;
    group->handle = MPI_COMM_NULL;
    recent_group = &world_group;
    release_group(group);
    return MPI_SUCCESS;
}

/* The two sides of an intercommunicator have different members, so it has none. */
static void take_digest(struct group *group)
{
    int i;

    for (i = 0; i < group->size; i++) {
        group->foreign |= world_rank(group, i) == MPI_UNDEFINED;
        if (!group->inter)
            group->digest = (group->digest ^ (unsigned)(world_rank(group, i) + 1)) * 16777619u;
    }
}

/* Makes the record of a group that has no handle yet, and frees `members`. */
static struct group *new_group(MPI_Group members, int inter)
{
    struct group *group = allocate(1, sizeof *group);
    MPI_Group world;
    int *ranks, i;

    PMPI_Comm_group(job.comm, &world);
    PMPI_Group_rank(members, &group->rank);
    PMPI_Group_size(members, &group->size);
    ranks = allocate(group->size, sizeof *ranks);
    group->world_ranks = allocate(group->size, sizeof *ranks);
    for (i = 0; i < group->size; i++)
        ranks[i] = i;
    PMPI_Group_translate_ranks(members, group->size, ranks, world, group->world_ranks);
    PMPI_Group_free(&members);
    PMPI_Group_free(&world);
    libc_free(ranks);

    group->handle = MPI_COMM_NULL;
    group->inter = inter;
    group->users = 1;
    take_digest(group);
    group->previous = world_group.previous;
    group->next = &world_group;
    return group->previous->next = group->next->previous = group;
}

PRIVATE struct group *find_group(MPI_Comm comm)
{
    struct group *group;
    MPI_Group members;
    int found = 0, inter = 0;

    PMPI_Comm_get_attr(comm, group_key, &group, &found);
    if (!found) {
        PMPI_Comm_test_inter(comm, &inter);
        (inter ? PMPI_Comm_remote_group : PMPI_Comm_group)(comm, &members);
        group = new_group(members, inter);
        group->handle = comm;
        PMPI_Comm_set_attr(comm, group_key, group);
    }
    return recent_group = group;
}

PRIVATE void append_group(char *buffer, length size, const struct group *group)
{
    char place[64] = "";

    append_place(TEXT(place), group->made_at);
    if (group == &world_group)
        append(buffer, size, "MPI_COMM_WORLD");
    else if (place[0])
        append(buffer, size, "the communicator made at %s", place);
    else
        append(buffer, size, "a %s of size %d", group->handle == MPI_COMM_NULL ? "group" : "communicator", group->size);
}

/* Looks for a message from source that has come on group and is not received. */
PRIVATE int remark_on_unreceived(struct remark *remark, const struct group *group, int source)
{
    MPI_Status status;
    int found = 0;

    if (group->handle != MPI_COMM_NULL && !group->foreign)
        PMPI_Iprobe(source, MPI_ANY_TAG, group->handle, &found, &status);
    if (!found)
        return 0;
    remark->rank = -1;
    append(TEXT(remark->text), "rank %d has sent rank %d a message with tag %d on ",
           world_rank(group, status.MPI_SOURCE), job.rank, status.MPI_TAG);
    append_group(TEXT(remark->text), group);
    append(TEXT(remark->text), ", which no receive matches");
    return 1;
}

/* The same, for any sender and any communicator that we know. */
PRIVATE int remark_on_any_unreceived(struct remark *remark)
{
    struct group *group = &world_group, *next;
    int found;

    do {
        group->users++; /* MPI may free a communicator in any call that makes progress */
        found = remark_on_unreceived(remark, group, MPI_ANY_SOURCE);
        next = group->next;
        release_group(group);
    } while (!found && (group = next) != &world_group);
    return found;
}

static void open_groups(void)
{
    world_group.handle = MPI_COMM_WORLD;
    world_group.size = job.size;
    world_group.rank = job.rank;
    world_group.id = world_group.users = 1;
    world_group.previous = world_group.next = &world_group;
    take_digest(&world_group);
    PMPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, on_comm_free, &group_key, (void *)0);
}
