/* Communicators, windows and files, and the counts of their messages. */

/* Others may still wait on a scope that this rank has freed, so the last few are kept. */
enum { SCOPE_SLOTS = 256, KEPT_SCOPES = 16, MOST_CHANNELS = 1 << 14 };

static struct scope *scope_slots[SCOPE_SLOTS], *last_comm;

HOT word spread(word key)
{
    return key * 0x9e3779b97f4a7c15ul >> 40;
}

HOT struct scope *find_scope(enum scope_kind kind, word handle)
{
    struct scope *scope = scope_slots[spread(handle) % SCOPE_SLOTS];

    while (scope && (scope->handle != handle || scope->kind != kind))
        scope = scope->next_alike;
    return scope;
}

static word handle_at(enum scope_kind kind, word address)
{
    if (!address)
        return 0;
    if (kind == SCOPE_COMM)
        return (word)*(const MPI_Comm *)address;
    return kind == SCOPE_WINDOW ? (word)*(const MPI_Win *)address : (word)*(const MPI_File *)address;
}

INLINE struct scope *find_comm(word argument)
{
    word handle = (word)(MPI_Comm)argument;

    return last_comm && last_comm->handle == handle ? last_comm : (last_comm = find_scope(SCOPE_COMM, handle));
}

/* Returns null for a handle that was not seen to be made, so MPI is never asked about a bad one. */
HOT struct scope *scope_of(const struct invocation *v)
{
    enum scope_kind kind = (enum scope_kind)v->call->scope_kind;
    word argument = ARGUMENT(word, v, scope);

    if (v->call->traits & FREES)
        return find_scope(kind, handle_at(kind, argument));
    if (kind == SCOPE_COMM)
        return find_comm(argument);
    return find_scope(kind, kind == SCOPE_WINDOW ? (word)(MPI_Win)argument : (word)(MPI_File)argument);
}

static struct scope *add_scope(enum scope_kind kind, word handle, const struct membership *member)
{
    struct scope *scope = libc_calloc(1, sizeof *scope), **slot = &scope_slots[spread(handle) % SCOPE_SLOTS];

    if (!scope) {
        record.inexact = 1;
        return 0;
    }
    last_comm = 0; /* the handle may be that of one which is still being freed */
    scope->kind = kind;
    scope->handle = handle;
    scope->member = *member;
    scope->users = 1;
    scope->next_alike = *slot;
    *slot = scope;
    scope->next = record.scopes;
    if (scope->next)
        scope->next->newer = scope;
    return record.scopes = scope;
}

static void destroy_scope(struct scope *scope)
{
    struct ledger_line *line;
    int i;

    for (i = 0; i < LEDGER_SLOTS; i++)
        while ((line = scope->ledger[i]) != 0)
            scope->ledger[i] = line->next, libc_free(line);
    *(scope->newer ? &scope->newer->next : &record.scopes) = scope->next;
    if (scope->next)
        scope->next->newer = scope->newer;
    libc_free(scope->channels);
    libc_free(scope);
}

HOT void release_scope(struct scope *scope)
{
    if (scope && --scope->users == 0)
        destroy_scope(scope);
}

static void free_scope(struct scope *scope)
{
    static struct scope *kept[KEPT_SCOPES];
    static unsigned next;
    struct scope **link = &scope_slots[spread(scope->handle) % SCOPE_SLOTS];

    if (scope->freed)
        return;
    while (*link != scope)
        link = &(*link)->next_alike;
    *link = scope->next_alike;
    scope->freed = 1;
    last_comm = 0;
    release_scope(kept[next % KEPT_SCOPES]);
    kept[next++ % KEPT_SCOPES] = scope;
}

HOT long class_of(int tag)
{
    return (long)((unsigned)tag % TAG_CLASSES);
}

HOT long channel_key(int peer, int tag)
{
    return 1 + (long)peer * TAG_CLASSES + class_of(tag);
}

static int peer_of_key(long key)
{
    return (int)((key - 1) / TAG_CLASSES);
}

HOT struct channel *channel_slot(struct channel *channels, int capacity, long key)
{
    word mask = (word)capacity - 1, at = spread((word)key) & mask;

    while (channels[at].traffic.key != key && channels[at].traffic.key)
        at = (at + 1) & mask;
    return &channels[at];
}

static struct channel *add_channel(struct scope *scope, long key)
{
    struct channel *channel;
    int i;

    if (2 * scope->channel_count >= scope->capacity) {
        int capacity = scope->capacity ? 2 * scope->capacity : 8;
        struct channel *grown = scope->channel_count < MOST_CHANNELS ? libc_calloc((length)capacity, sizeof *grown) : 0;

        if (!grown) {
            scope->inexact = 1;
            return 0;
        }
        for (i = 0; i < scope->capacity; i++)
            if (scope->channels[i].traffic.key)
                *channel_slot(grown, capacity, scope->channels[i].traffic.key) = scope->channels[i];
        libc_free(scope->channels);
        scope->channels = grown;
        scope->capacity = capacity;
    }
    channel = channel_slot(scope->channels, scope->capacity, key);
    channel->traffic.key = key;
    scope->channel_count++;
    return channel;
}

/* The peer must not be negative. */
HOT struct channel *channel_of(struct scope *scope, int peer, int tag)
{
    long key = channel_key(peer, tag);
    struct channel *channel = scope->last_channel;

    if (channel && channel->traffic.key == key)
        return channel;
    channel = scope->capacity ? channel_slot(scope->channels, scope->capacity, key) : 0;
    return scope->last_channel = channel && channel->traffic.key ? channel : add_channel(scope, key);
}

HOT word tag_digest(int tag)
{
    word x = ((word)tag + 1) * 0xd6e8feb86659fd93ul;

    return (x ^ x >> 29) * 0x9e3779b97f4a7c15ul ^ x >> 7;
}

HOT struct op *add_op(struct op *ops, int *count, enum op_kind kind, const struct call *call, struct scope *scope)
{
    struct op *op = &ops[(*count)++];

    op->kind = scope ? kind : OP_UNKNOWN;
    op->call = (int)(call - calls);
    op->scope = scope;
    op->peer = op->tag = 0;
    op->ordinal = 0;
    op->bytes = 0;
    if (scope)
        scope->users++;
    return op;
}

/* A null type is MPI's to complain of. */
INLINE long bytes_in(long count, MPI_Datatype type)
{
    MPI_Count size = 0;

    if (count <= 0 || !type || type == MPI_DATATYPE_NULL)
        return count ? UNSIZED : 0;
    if (type == MPI_INT || type == MPI_DOUBLE)
        size = (MPI_Count)(type == MPI_INT ? sizeof(int) : sizeof(double));
    else if (PMPI_Type_size_x(type, &size) != MPI_SUCCESS)
        return UNSIZED;
    return (long)((word)count * (word)size);
}

/* The arguments must be significant on this rank. */
HOT long bytes_of(const struct invocation *v, int count_at, int type_at)
{
    long count = v->call->traits & LARGE ? (long)v->arguments[count_at] : (int)v->arguments[count_at];

    return count_at && type_at ? bytes_in(count, (MPI_Datatype)v->arguments[type_at]) : UNSIZED;
}
