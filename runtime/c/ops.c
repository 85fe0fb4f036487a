/* From the arguments of a call to an op. */

static struct group world_group;

/* The communicator that was looked up last. */
static struct group *recent_group = &world_group;

PRIVATE struct group *group_of(MPI_Comm comm)
{
    if (comm == MPI_COMM_WORLD)
        return &world_group;
    return comm == recent_group->handle ? recent_group : find_group(comm);
}

PRIVATE int world_rank(const struct group *group, int rank)
{
    return group->world_ranks ? group->world_ranks[rank] : rank;
}

/* Whether two ranks may mean the same communicator. */
PRIVATE int may_be_same(unsigned digest, wide id, unsigned other_digest, wide other_id)
{
    return digest == other_digest && (id == other_id || !id || !other_id);
}

PRIVATE wide bytes_of(int count, MPI_Datatype type)
{
    MPI_Count size = 0;

    if (count > 0 && type != MPI_DATATYPE_NULL)
        PMPI_Type_size_x(type, &size);
    return count * (wide)size;
}

PRIVATE void describe_transfer(struct op *op, enum op_kind kind, const struct transfer *t, MPI_Request request)
{
    op->kind = kind;
    op->call = shared.call;
    op->group = group_of(t->comm);
    op->peer = t->peer;
    op->tag = t->tag;
    op->bytes = bytes_of(t->count, t->type);
    op->firm = ON_NOBODY;
    op->ordinal = op->signature = 0;
    op->request = request;
}

PRIVATE void describe_collective(struct op *op, enum op_kind kind, struct group *group, const struct collective *c)
{
    const char *letter;

    op->kind = kind;
    op->call = shared.call;
    op->group = group;
    op->peer = c->root == NO_ROOT ? 0 : c->root;
    op->tag = c->root == NO_ROOT ? 0 : ROOTED;
    op->firm = ON_NOBODY;
    op->bytes = bytes_of(c->count, c->type);
    op->ordinal = 0;
    op->signature = (unsigned)c->root;
    for (letter = shared.call; *letter; letter++)
        op->signature = op->signature * 16777619u ^ (unsigned)*letter;
    op->request = MPI_REQUEST_NULL;
}
