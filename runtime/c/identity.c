/* Gives a new scope an id on which its members agree without a word: a digest of
 * the scope that it came from, the ordinal of the call there, and who it is for. */

enum { WORLD_ID = 1, MOST_MEETINGS = 1024 };

#if MPI_VERSION >= 4
static MPI_Session first_session;
#endif

static word self_id(int rank)
{
    return mix(0, (word)rank);
}

/* The group in which processes have the numbers that reports give them. */
static int get_world(MPI_Group *world)
{
#if MPI_VERSION >= 4
    if (record.sessions) /* groups of two sessions cannot be compared */
        return record.sessions == 1 && !job.in_world &&
               PMPI_Group_from_session_pset(first_session, "mpi://WORLD", world) == MPI_SUCCESS;
#endif
    return job.in_world && PMPI_Comm_group(MPI_COMM_WORLD, world) == MPI_SUCCESS;
}

/* A digest of the ranks that the first members of a group have in another, or 0 if one has none. */
static word digest_group(MPI_Group group, int most, MPI_Group within)
{
    int size = 0, *ranks, i;
    word digest;

    PMPI_Group_size(group, &size);
    size = size < most ? size : most;
    if (size <= 0 || !(ranks = libc_calloc(2 * (length)size, sizeof *ranks)))
        return 0;
    for (i = 0; i < size; i++)
        ranks[i] = i;
    PMPI_Group_translate_ranks(group, size, ranks, within, ranks + size);
    for (digest = 1, i = 0; digest && i < size; i++)
        digest = ranks[size + i] == MPI_UNDEFINED ? 0 : mix(digest, (word)ranks[size + i]);
    libc_free(ranks);
    return digest;
}

static word digest_side(MPI_Comm comm, int is_remote, int most, MPI_Group within)
{
    MPI_Group group;
    word digest;

    (is_remote ? PMPI_Comm_remote_group : PMPI_Comm_group)(comm, &group);
    digest = digest_group(group, most, within);
    PMPI_Group_free(&group);
    return digest;
}

/* The communicators that one call makes are disjoint, so their first members tell them apart. */
static word digest_leader(MPI_Comm comm, MPI_Comm parent, int is_remote)
{
    MPI_Group within;
    word digest;

    (is_remote ? PMPI_Comm_remote_group : PMPI_Comm_group)(parent, &within);
    digest = digest_side(comm, is_remote, 1, within);
    PMPI_Group_free(&within);
    return digest;
}

static struct membership membership_in(MPI_Comm comm)
{
    struct membership member = {0, 0, 0, 0, 0};
    int is_inter = 0;

    PMPI_Comm_rank(comm, &member.rank);
    PMPI_Comm_size(comm, &member.size);
    PMPI_Comm_test_inter(comm, &is_inter);
    if (is_inter)
        PMPI_Comm_remote_size(comm, &member.other_size);
    return member;
}

/* Counts a meeting of those who share member->id. Without room, the count would start afresh. */
static struct scope *count_meeting(const struct membership *member)
{
    struct scope *scope = member->id ? find_scope(SCOPE_MEETING, member->id) : 0;

    if (!scope && member->id && record.meetings++ < MOST_MEETINGS)
        scope = add_scope(SCOPE_MEETING, member->id, member);
    if (scope)
        scope->collectives.count[0]++;
    return scope;
}

/* The key of MPI_Comm_create_group(comm, group, tag) or MPI_Comm_create_from_group(group, label).
 * It calls MPI, so the record must not be locked. */
static struct membership name_meeting(const struct invocation *v, word parent)
{
    struct membership member = {0, 0, 0, 0, 0};
    MPI_Group group = ARGUMENT(MPI_Group, v, group), within;

    if (!group || group == MPI_GROUP_NULL || group == MPI_GROUP_EMPTY)
        return member;
    if (v->call->scope ? !parent || PMPI_Comm_group(ARGUMENT(MPI_Comm, v, scope), &within) != MPI_SUCCESS : !get_world(&within))
        return member;
    PMPI_Group_rank(group, &member.rank);
    PMPI_Group_size(group, &member.size);
    if (member.rank != MPI_UNDEFINED && (member.id = digest_group(group, member.size, within)) != 0)
        member.id = v->call->scope ? mix(mix(member.id, parent), (word)(int)v->arguments[3])
                                   : mix_text(member.id, (const char *)v->arguments[2]);
    PMPI_Group_free(&within);
    return member;
}

static void begin_meeting(struct thread *thread, struct frame *frame, const struct invocation *v)
{
    const struct scope *parent = v->call->scope ? scope_of(v) : 0;
    word id = parent && !parent->member.other_size ? parent->member.id : 0;
    struct membership member;
    struct op *op;

    unlock_record(thread);
    member = name_meeting(v, id);
    lock_record(thread);
    op = add_op(frame->ops, &frame->op_count, OP_MEETING, v->call, count_meeting(&member));
    op->ordinal = op->scope ? op->scope->collectives.count[0] : 0;
}

/* The two sides of a new intercommunicator know only who they are. */
static word name_bridge(MPI_Comm comm, struct membership *member)
{
    MPI_Group world;
    word ours, theirs;

    if (!get_world(&world))
        return 0;
    ours = digest_side(comm, 0, member->size, world);
    theirs = digest_side(comm, 1, member->other_size, world);
    PMPI_Group_free(&world);
    member->side = ours > theirs;
    return ours && theirs ? ours + theirs : 0;
}

static word name_child(MPI_Comm comm, struct membership *member, const struct op *op)
{
    const struct membership *parent = &op->scope->member;
    word id = mix(mix(parent->id, (word)op->tag), op->ordinal), side = (word)parent->side;

    if (member->other_size) {
        member->side = parent->side;
        return id + mix(side, digest_leader(comm, (MPI_Comm)op->scope->handle, 0)) +
               mix(!side, digest_leader(comm, (MPI_Comm)op->scope->handle, 1));
    }
    if (op->kind == OP_MEETING || parent->other_size || parent->size == member->size)
        return id;
    return mix(id, digest_leader(comm, (MPI_Comm)op->scope->handle, 0));
}

/* Enters what a call has made. Other threads may use the record meanwhile. */
static void add_made(struct thread *thread, const struct frame *frame, const struct invocation *v)
{
    enum scope_kind kind = (enum scope_kind)v->call->made_kind;
    word handle = handle_at(kind, ARGUMENT(word, v, made));
    const struct op *op = &frame->ops[0];
    int is_named = frame->op_count && op->scope && op->scope->member.id && !op->scope->is_out_of_step && !(v->call->traits & FOREIGN);
    struct membership member = {0, 0, 0, 0, 0};
    struct scope *scope;

    if (kind == SCOPE_COMM && (!handle || (MPI_Comm)handle == MPI_COMM_NULL))
        return;
    if (kind != SCOPE_COMM || v->call->traits & NONBLOCKING) {
        /* It has the members of its parent. MPI may not be asked about an unfinished copy. */
        if (is_named) {
            member = op->scope->member;
            member.id = mix(mix(member.id, (word)op->tag), op->ordinal);
        }
    } else {
        unlock_record(thread);
        member = membership_in((MPI_Comm)handle);
        if (v->call->handling == AS_BRIDGE)
            member.id = name_bridge((MPI_Comm)handle, &member);
        else if (is_named)
            member.id = name_child((MPI_Comm)handle, &member, op);
        lock_record(thread);
    }
    if (v->call->handling == AS_BRIDGE) {
        scope = count_meeting(&member);
        /* Two threads may finish two of them in any order. */
        member.id = scope && !record.threads->next ? mix(member.id, scope->collectives.count[0]) : 0;
    }
    if ((scope = add_scope(kind, handle, &member)) != 0)
        scope->made_at = frame->at;
}

static void add_predefined(void)
{
    struct membership world = membership_in(MPI_COMM_WORLD), self = membership_in(MPI_COMM_SELF);

    world.id = WORLD_ID;
    self.id = self_id(job.rank);
    lock_slowly(0);
    add_scope(SCOPE_COMM, (word)MPI_COMM_WORLD, &world);
    add_scope(SCOPE_COMM, (word)MPI_COMM_SELF, &self);
    unlock_slowly();
}
