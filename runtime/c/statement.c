/* A rank's account of its wait, for the rank that looks for a deadlock. */

enum { ANY_MEMBER = -1, MOST_REMARKS = 6 };

/* An op in terms that another rank understands. */
struct need {
    enum op_kind kind;
    int awaited; /* else it is only under way, and may end another rank's wait */
    enum firmness firm;
    int peer, tag; /* a rank of MPI_COMM_WORLD, or ANY_MEMBER */
    wide id;
    unsigned digest, ordinal, signature;
    wide bytes;
    char call[28], comm[92];
};

/* It is followed by its needs, then by a bit for each rank that is a member of
 * a group that the wait depends on as a whole. */
struct statement {
    wide bytes; /* of it all; as wide as any field of a need, which keeps those aligned */
    wide clock;
    int need_count, remark_count;
    unsigned epoch;
    int any, pending;
    int doubtful; /* its needs may be those of earlier requests with the same handles */
    char call[32], place[256];
    struct remark remarks[MOST_REMARKS];
};

static const struct need *needs_of(const struct statement *s)
{
    return (const void *)(s + 1);
}

static int is_member(const struct statement *s, int rank)
{
    const unsigned char *bits = (const void *)(needs_of(s) + s->need_count);

    return bits[rank / 8] >> rank % 8 & 1;
}

static int is_under_way(const struct op *op)
{
    return op->request == MPI_REQUEST_NULL || !is_over(op->request);
}

static int count_pending(void)
{
    MPI_Errhandler handler = mute_errors();
    int pending = 0, i;

    for (i = 0; i < waiting.count; i++)
        pending += is_under_way(&waiting.ops[i]);
    restore_errors(handler);
    return pending;
}

/* A statement that is being written. */
static struct {
    struct need *needs;
    int count, capacity;
    unsigned char *members;
} draft;

static void add_need(const struct op *op, int awaited)
{
    static struct need blank;
    const struct group *group = op->group;
    int whole_group = op->peer == MPI_ANY_SOURCE, i;
    struct need *need;

    draft.needs = reserve(draft.needs, &draft.capacity, draft.count + 1, sizeof *need);
    need = &draft.needs[draft.count++];
    *need = blank;
    need->kind = group->foreign ? OP_NONE : op->kind;
    need->awaited = awaited;
    need->firm = op->firm;
    need->peer = op->peer >= 0 && op->peer < group->size ? world_rank(group, op->peer) : ANY_MEMBER;
    need->tag = op->tag;
    need->id = group->id;
    need->digest = group->digest;
    need->ordinal = op->ordinal;
    need->signature = op->signature;
    need->bytes = op->bytes;
    if (!awaited || group->foreign)
        return;
    if (op->kind == OP_STARTED && (group->inter || !job.whole))
        need->kind = OP_NONE;
    append(TEXT(need->call), "%s", op->call);
    if (group != &world_group)
        append_group(TEXT(need->comm), group);
    whole_group |= op->kind == OP_STARTED || op->kind == OP_GATE || op->kind == OP_BLIND;
    for (i = 0; whole_group && i < group->size; i++)
        draft.members[world_rank(group, i) / 8] |= (unsigned char)(1 << world_rank(group, i) % 8);
}

#if WITH_REQUESTS
/* Unless the program is seen whole, a plain file may have freed a request, so
 * that it cannot be asked. It then counts as under way for a generous while. */
static int may_be_under_way(const struct op *op)
{
    if (job.whole)
        return is_under_way(op);
    return waiting.now - waiting.began < 2 + (double)op->bytes / 2e7;
}

static void add_requests(void)
{
    int i;

    for (i = 0; i < tracked.capacity; i++) {
        const struct op *op = &tracked.slots[i];

        if (op->kind != OP_NONE && op->peer != MPI_PROC_NULL && may_be_under_way(op))
            add_need(op, 0);
    }
}
#endif

/* How far this rank has come with the collectives of each communicator. */
static void add_progress(void)
{
    static struct op progress;
    int i;

    progress.group = &world_group;
    do {
        progress.kind = OP_PASSED;
        progress.ordinal = progress.group->passed;
        add_need(&progress, 0);
        progress.kind = OP_STARTED;
        progress.ordinal = progress.group->started;
        for (i = 0; i < HISTORY && progress.ordinal; i++, progress.ordinal--) {
            progress.signature = progress.group->history[progress.ordinal % HISTORY];
            add_need(&progress, 0);
        }
    } while ((progress.group = progress.group->next) != &world_group);
}

/* A near miss: a message from the awaited sender if there is one, else any. */
static int remark_on_near_miss(struct remark *remark)
{
    int i;

    for (i = 0; i < waiting.count; i++) {
        const struct op *op = &waiting.ops[i];

        if (op->kind == OP_RECEIVE && op->peer >= 0 && remark_on_unreceived(remark, op->group, op->peer))
            return 1;
    }
    return remark_on_any_unreceived(remark);
}

/* Returns the statement of the present wait, which the caller frees. */
static struct statement *make_statement(void)
{
    int bitmap = job.size / 8 + 1, pending, needs, i;
    MPI_Errhandler handler = mute_errors();
    struct statement *s;

    draft.count = 0;
    draft.members = allocate(bitmap, 1);
    for (i = 0; i < waiting.count; i++)
        if (is_under_way(&waiting.ops[i]))
            add_need(&waiting.ops[i], 1);
    pending = draft.count;
#if WITH_REQUESTS
    add_requests();
#endif
    restore_errors(handler);
    add_progress();
    needs = draft.count * (int)sizeof(struct need);
    s = allocate((int)sizeof *s + needs + bitmap, 1);
    s->bytes = (int)sizeof *s + needs + bitmap;
    s->clock = job.clock;
    s->need_count = draft.count;
    s->epoch = waiting.epoch;
    s->any = waiting.any;
    s->pending = waiting.any && pending < waiting.count ? 0 : pending;
    s->doubtful = waiting.by_handle && !job.whole;
    append(TEXT(s->call), "%s", waiting.call);
    append_place(TEXT(s->place), waiting.at);
#if WITH_CONDITIONS
    s->remark_count = remark_on_conditions(s->remarks);
#endif
    s->remark_count += remark_on_near_miss(&s->remarks[s->remark_count]);
    __builtin_memcpy(s + 1, draft.needs, (length)needs);
    __builtin_memcpy((char *)(s + 1) + needs, draft.members, (length)bitmap);
    libc_free(draft.members);
    return s;
}
