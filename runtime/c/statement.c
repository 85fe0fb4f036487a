/* Makes this rank's statement. The record is locked, and MPI is not called. */

enum { MOST_SHARES = 1024, MOST_FLOWS = 1 << 15, MOST_NEEDS = 1 << 17 };

/* The file that a mark named may have been unloaded. */
static int is_loaded(const void *address)
{
    struct location location;

    return locate(&location, (word)address);
}

static struct spot spot_of(struct origin at)
{
    struct spot spot = {0, 0, 0, 0, 0};
    struct location location;

    if (locate(&location, at.address)) {
        long size = location.path[0] ? 0 : libc_readlinkat(HERE, "/proc/self/exe", location.path, sizeof location.path - 1);

        if (size > 0)
            location.path[size] = 0;
        spot.object = add_text(location.path);
        spot.offset = at.address - 1 - location.base;
    }
    if (is_loaded(at.file)) {
        char file[256] = "";

        append_tail(TEXT(file), at.file);
        spot.file = add_text(file);
        spot.line = at.line;
    }
    return spot;
}

static const char *const reductions[] = {"", "MAX", "MIN", "SUM", "PROD", "LAND", "BAND", "LOR", "BOR", "LXOR", "BXOR", "MINLOC", "MAXLOC"};

static int by_key(const void *a, const void *b)
{
    const struct traffic *x = a, *y = b;

    return (x->key > y->key) - (x->key < y->key);
}

static void state_accounts(const struct scope *scope, struct share *share)
{
    const struct ledger_line *line;
    int i;

    share->first_account = draft[ACCOUNTS].count;
    for (i = 0; record.finished && i < LEDGER_SLOTS; i++) {
        for (line = scope->ledger[i]; line; line = line->next, share->account_count++) {
            struct stated_account *stated = add_item(ACCOUNTS, sizeof *stated);

            stated->account = line->account;
            stated->at = spot_of(line->at);
        }
    }
}

static void state_scope(struct scope *scope, int has_room)
{
    struct share *share;
    int i;

    scope->share = scope->member.id && has_room ? draft[SHARES].count : -1;
    if (scope->share < 0)
        return;
    share = add_item(SHARES, sizeof *share);
    share->kind = scope->kind;
    share->inexact = scope->inexact || draft[FLOWS].count + scope->channel_count > MOST_FLOWS;
    share->member = scope->member;
    share->made_at = spot_of(scope->made_at);
    share->collectives = scope->collectives;
    state_accounts(scope, share);
    share->lock_count = scope->lock_count;
    __builtin_memcpy(share->locks, scope->locks, sizeof share->locks);
    share->first_flow = draft[FLOWS].count;
    for (i = 0; !share->inexact && i < scope->capacity; i++) {
        if (scope->channels[i].traffic.key) {
            struct message_flow *flow = add_item(FLOWS, sizeof *flow);

            flow->traffic = scope->channels[i].traffic;
            flow->last_send = spot_of(scope->channels[i].last_send);
            share->flow_count++;
        }
    }
    if (share->flow_count)
        libc_qsort(draft[FLOWS].bytes + (length)share->first_flow * sizeof(struct message_flow), (length)share->flow_count,
                   sizeof(struct message_flow), by_key);
}

static struct need *state_op(enum section section, const struct op *op)
{
    struct need *need = add_item(section, sizeof *need);

    need->kind = op->kind;
    need->call = op->call;
    need->peer = op->peer;
    need->tag = op->tag;
    need->share = op->scope ? op->scope->share : -1;
    need->ordinal = op->ordinal;
    need->bytes = op->bytes;
    return need;
}

static void state_bare(enum op_kind kind, const struct call *call)
{
    struct op op;
    int count = 0;

    add_op(&op, &count, kind, call, 0)->kind = kind;
    state_op(NEEDS, &op);
}

/* MPI_Buffer_detach waits for the buffered sends, of which the last to each peer is known. */
static void state_buffered(const struct call *call)
{
    struct scope *scope;
    int i;

    for (scope = record.scopes; scope; scope = scope->next) {
        for (i = 0; i < scope->capacity; i++) {
            const struct channel *channel = &scope->channels[i];
            struct op op;

            op.kind = OP_SEND, op.call = (int)(call - calls), op.scope = scope, op.bytes = UNSIZED;
            op.peer = peer_of_key(channel->traffic.key), op.tag = channel->buffered_tag, op.ordinal = channel->buffered;
            if (channel->buffered)
                state_op(NEEDS, &op);
        }
    }
}

static void state_needs(const struct frame *frame)
{
    const struct call *call = frame->call;
    int i, j;

    if (call->handling == AS_DETACH)
        state_buffered(call);
    for (i = 0; !(call->traits & (NONBLOCKING | POLLED)) && call->handling != AS_POST && i < frame->op_count; i++)
        state_op(NEEDS, &frame->ops[i]);
    for (i = 0; !(call->traits & POLLED) && i < frame->held_count; i++) {
        const struct request *request = frame->held[i];

        if (request && (request->cancelled || !request->op_count))
            state_bare(request->cancelled ? OP_UNKNOWN : OP_DONE, call);
        for (j = 0; request && !request->cancelled && j < request->op_count; j++)
            state_op(NEEDS, &request->ops[j]);
    }
    if (frame->has_strangers)
        state_bare(OP_UNKNOWN, call);
}

static int is_in_libc(word address)
{
    struct location location;

    return locate(&location, address) && starts_with(base_name(location.path), "libc.so");
}

/* Leaves out what the C library does before main, or before a thread's function. */
static void state_stack(struct wait *wait, struct origin at, const struct stack *stack)
{
    int depth = stack->depth, i;

    if (depth > 2 && is_in_libc(stack->addresses[depth - 2]))
        depth--;
    while (depth > 1 && is_in_libc(stack->addresses[depth - 1]))
        depth--;
    wait->first_spot = draft[SPOTS].count;
    wait->spot_count = depth;
    for (i = 0; i < depth; i++, at.file = 0) {
        at.address = stack->addresses[i];
        *(struct spot *)add_item(SPOTS, sizeof(struct spot)) = spot_of(at);
    }
}

/* Of nested calls the innermost is the one that waits, unless it is MPI's own way of working on a file. */
static const struct frame *waiting_frame(const struct thread *thread)
{
    const struct call *outer = thread->frames[0].call;

    if (!thread->depth || record.finished || outer->scope_kind == SCOPE_FILE || outer->made_kind == SCOPE_FILE)
        return &thread->frames[0];
    return &thread->frames[thread->depth - 1];
}

static int is_waiting(const struct thread *thread)
{
    return thread->depth && !(waiting_frame(thread)->call->traits & POLLED);
}

static void state_thread(const struct thread *thread)
{
    const struct frame *frame = waiting_frame(thread);
    struct wait *wait = add_item(WAITS, sizeof *wait);
    struct recent shown;
    struct stack stack;

    shown.call = frame->call, shown.at = frame->at;
    stack.addresses[0] = frame->at.address, stack.depth = 1;
    wait->is_for_any = frame->call->handling == AS_COMPLETE && frame->call->which;
    wait->first_need = draft[NEEDS].count;
    if (is_waiting(thread)) {
        unwind(frame, &stack);
        state_needs(frame);
    } else if (thread->poll.call && thread->described_at == record.events) {
        const struct scope *scope = record.scopes;

        while (scope && scope->member.id != thread->poll_scope)
            scope = scope->next;
        shown = thread->poll, stack = thread->poll_stack;
        if (scope && thread->poll_scope)
            state_op(NEEDS, &thread->poll_op)->share = scope->share;
    }
    if (draft[NEEDS].count == wait->first_need)
        state_bare(OP_UNKNOWN, shown.call);
    wait->call = (int)(shown.call - calls);
    wait->need_count = draft[NEEDS].count - wait->first_need;
    state_stack(wait, shown.at, &stack);
}

static void state_receives(const struct op *ops, int count, int is_cancelled)
{
    while (count--)
        if (ops[count].kind == OP_RECEIVE || (ops[count].kind == OP_PROBE && calls[ops[count].call].made))
            state_op(RECEIVES, &ops[count])->ordinal *= !is_cancelled;
}

static void state_all_receives(void)
{
    const struct thread *thread;
    const struct request *request;
    word slot;
    int i;

    for (thread = record.threads; thread; thread = thread->next)
        for (i = 0; i < thread->depth; i++)
            state_receives(thread->frames[i].ops, thread->frames[i].op_count, 0);
    for (slot = 0; slot < request_capacity; slot++)
        for (request = request_slots[slot]; request; request = request->next)
            state_receives(request->ops, request->active ? request->op_count : 0, request->cancelled);
}

static void state_remark(const struct remark *remark)
{
    struct note *note = add_item(NOTES, sizeof *note);

    note->place = add_text(remark->place);
    note->text = add_text(remark->text);
    note->names_ranks = remark->rank >= 0;
}

static void state_past(void)
{
    static struct remark blank;
    word n;
    int i;

    for (n = record.recent_count < RECENT ? 0 : record.recent_count - RECENT; n < record.recent_count; n++) {
        struct spot spot = spot_of(record.recent[n % RECENT].at);

        spot.call = (int)(record.recent[n % RECENT].call - calls);
        *(struct spot *)add_item(RECENTS, sizeof spot) = spot;
    }
    for (i = 0; LOAD(suspicious) && i < 2; i++)
        state_remark(&suspicion[i]);
    for (i = 0; i < REMEMBERED; i++) {
        const struct site *site = LOAD(outcomes[i].site);
        struct remark remark = blank;

        if (is_loaded(site) && is_loaded(site->text) && is_loaded(site->at.file)) {
            remark_on_site(&remark, site, LOAD(outcomes[i].value), "was last");
            state_remark(&remark);
        }
    }
}

static struct scope *oldest_scope(void)
{
    struct scope *scope = record.scopes;

    while (scope && scope->next)
        scope = scope->next;
    return scope;
}

/* The heading has the watcher's part filled in. */
static struct statement *make_statement(struct statement *heading)
{
    const struct thread *thread;
    struct scope *scope;
    int left = 0;

    heading->rank = job.rank;
    heading->mode = job.mode;
    heading->events = record.events;
    for (scope = record.scopes; scope; scope = scope->next)
        left++;
    /* A program that leaks scopes still uses the oldest, such as MPI_COMM_WORLD, and the newest. */
    for (scope = oldest_scope(); scope; scope = scope->newer, left--)
        state_scope(scope, draft[SHARES].count < MOST_SHARES / 2 || left <= MOST_SHARES / 2);
    for (thread = record.threads; thread; thread = thread->next)
        if (is_waiting(thread) || (heading->activity == POLLING && thread->poll.call && thread->described_at == record.events))
            state_thread(thread);
    if (!draft[WAITS].count && record.latest)
        state_thread(record.latest);
    heading->is_exact = !record.inexact && request_count <= MOST_NEEDS;
    if (heading->is_exact)
        state_all_receives();
    state_past();
    return close_draft(heading);
}
