/* What each request stands for, from the call that makes it to the one that ends it. */

static struct request **request_slots, *spare_requests;
static word request_capacity, request_count;

HOT struct request **request_link(word handle)
{
    struct request **link = &request_slots[spread(handle) & (request_capacity - 1)];

    while (*link && (*link)->handle != handle)
        link = &(*link)->next;
    return link;
}

HOT struct request *find_request(MPI_Request handle)
{
    return request_capacity ? *request_link((word)handle) : 0;
}

static void unlist_request(struct request *request)
{
    if (request->listed) {
        *request_link(request->handle) = request->next;
        request_count--;
    }
    request->listed = 0;
}

static void clear_request(struct request *request)
{
    while (request->op_count)
        release_scope(request->ops[--request->op_count].scope);
}

static void drop_request(struct request *request)
{
    unlist_request(request);
    clear_request(request);
    request->next = spare_requests;
    spare_requests = request;
}

static int grow_requests(void)
{
    word capacity = request_capacity, i;
    struct request **old = request_slots, **grown = libc_calloc(capacity ? 2 * capacity : 64, sizeof *grown), *request;

    if (!grown)
        return 0;
    request_slots = grown;
    request_capacity = capacity ? 2 * capacity : 64;
    for (i = 0; i < capacity; i++) {
        while ((request = old[i]) != 0) {
            old[i] = request->next;
            request->next = 0;
            *request_link(request->handle) = request;
        }
    }
    libc_free(old);
    return 1;
}

/* Nobody will see whether its receive takes a message. */
static void lose_sight_of(const struct request *request)
{
    int i;

    for (i = 0; request->active && i < request->op_count; i++)
        if (request->ops[i].kind == OP_RECEIVE)
            request->ops[i].scope->inexact = 1;
}

/* Moves the ops of a call that has returned to the request that it made. */
static void add_request(struct frame *frame, const struct invocation *v)
{
    MPI_Request handle = *ARGUMENT(const MPI_Request *, v, request);
    struct request *request = find_request(handle);

    /* MPI gives one handle to all operations that were over at once. */
    if (request && !request->held && frame->op_count < 2 && (!frame->op_count || frame->ops[0].kind != OP_RECEIVE)) {
        lose_sight_of(request);
        clear_request(request);
        if (!frame->op_count || v->call->traits & PERSISTENT)
            drop_request(request);
        return;
    }
    /* Another thread has just completed the request that had this handle. */
    if (request && request->held) {
        unlist_request(request);
    } else if (request) {
        lose_sight_of(request);
        drop_request(request);
    }
    if (!frame->op_count)
        return;
    if ((request = spare_requests) != 0)
        spare_requests = request->next;
    if ((!request && !(request = libc_calloc(1, sizeof *request))) || (request_count >= request_capacity && !grow_requests())) {
        record.inexact = 1;
        return;
    }
    request->handle = (word)handle;
    for (; request->op_count < frame->op_count; request->op_count++)
        request->ops[request->op_count] = frame->ops[request->op_count];
    frame->op_count = 0;
    request->persistent = (v->call->traits & PERSISTENT) != 0;
    request->active = !request->persistent;
    request->held = request->cancelled = 0;
    request->listed = 1;
    request->next = 0;
    *request_link(request->handle) = request;
    request_count++;
}

static void begin_post(struct frame *frame, const struct invocation *v)
{
    describe_transfers(frame->ops, &frame->op_count, v);
    if (!(v->call->traits & PERSISTENT))
        count_send(&frame->ops[0], &frame->at);
}

/* MPI has accepted the types by now. */
static void end_post(struct frame *frame, const struct invocation *v)
{
    int i;

    for (i = 0; i < frame->op_count; i++) {
        if (frame->ops[i].kind == OP_SEND)
            frame->ops[i].bytes = bytes_of(v, v->call->scount, v->call->stype);
        else if (frame->ops[i].kind == OP_RECEIVE)
            frame->ops[i].bytes = bytes_of(v, v->call->rcount, v->call->rtype);
    }
}

HOT int count_of_requests(const struct invocation *v)
{
    if (!ARGUMENT(word, v, requests))
        return 0;
    return v->call->count ? ARGUMENT(int, v, count) : 1;
}

static void start_requests(const struct frame *frame, const struct invocation *v)
{
    int count = count_of_requests(v), i;

    for (i = 0; i < count; i++) {
        struct request *request = find_request(ARGUMENT(const MPI_Request *, v, requests)[i]);

        if (request && request->persistent) {
            request->active = 1;
            request->ops[0].ordinal = place_in_line();
            count_send(&request->ops[0], &frame->at);
        }
    }
}

/* For MPI_Cancel and MPI_Request_free, before the call. */
static void give_up_request(const struct invocation *v)
{
    struct request *request = count_of_requests(v) ? find_request(*ARGUMENT(const MPI_Request *, v, requests)) : 0;

    if (!request)
        return;
    if (v->call->handling == AS_CANCEL) {
        request->cancelled = request->active;
        if (request->op_count && request->ops[0].kind == OP_SEND)
            request->ops[0].scope->inexact = 1;
    } else if (!request->held) {
        lose_sight_of(request);
        drop_request(request);
    }
}

/* Returns statuses of our own, to be freed, if the program ignores some that we need. */
static MPI_Status *begin_completion(struct frame *frame, struct invocation *v, MPI_Status *spare)
{
    const MPI_Request *handles = ARGUMENT(const MPI_Request *, v, requests);
    int count = count_of_requests(v), needs_status = 0, has_many = v->call->count && (!v->call->which || v->call->indices);
    MPI_Status *statuses = 0;

    if (count > frame->held_capacity) {
        struct request **grown = libc_realloc(frame->held, (length)count * sizeof *grown);

        if (!grown) {
            record.inexact = frame->has_strangers = 1;
            return 0;
        }
        frame->held = grown;
        frame->held_capacity = count;
    }
    for (; frame->held_count < count; frame->held_count++) {
        MPI_Request handle = handles[frame->held_count];
        struct request *request = handle == MPI_REQUEST_NULL ? 0 : find_request(handle);

        frame->has_strangers |= !request && handle != MPI_REQUEST_NULL;
        if (request && (request->held || !request->active))
            request = 0;
        if ((frame->held[frame->held_count] = request) != 0) {
            request->held = 1;
            needs_status |= request->cancelled || (request->op_count == 1 && is_wild(&request->ops[0]));
        }
    }
    if (!needs_status || ARGUMENT(MPI_Status *, v, status) != (has_many ? MPI_STATUSES_IGNORE : MPI_STATUS_IGNORE))
        return 0;
    if (has_many && count > 1 && !(spare = statuses = libc_calloc((length)count, sizeof *statuses)))
        record.inexact = 1;
    else
        v->arguments[v->call->status] = (word)spare;
    return statuses;
}

static int complete_request(struct frame *frame, int index, MPI_Status *status)
{
    struct request *request = index >= 0 && index < frame->held_count ? frame->held[index] : 0;
    int cancelled = 0;

    if (!request)
        return 0;
    frame->held[index] = 0;
    if (request->cancelled && status)
        PMPI_Test_cancelled(status, &cancelled);
    if (request->cancelled && !status)
        lose_sight_of(request);
    else if (!cancelled && request->op_count && request->ops[request->op_count - 1].kind == OP_RECEIVE)
        count_receipt(&request->ops[request->op_count - 1], request->op_count == 1 ? status : 0);
    request->active = request->held = request->cancelled = 0;
    if (!request->persistent)
        drop_request(request);
    return 1;
}

/* Returns whether the call completed anything. */
static int end_completion(struct frame *frame, const struct invocation *v)
{
    MPI_Status *statuses = ARGUMENT(MPI_Status *, v, status);
    int which = v->call->which ? *ARGUMENT(const int *, v, which) : frame->held_count, completed = 0, i;

    if (statuses == MPI_STATUS_IGNORE || statuses == MPI_STATUSES_IGNORE)
        statuses = 0;
    if (which == MPI_UNDEFINED)
        return 0;
    if (v->call->which && !v->call->indices)
        return complete_request(frame, which, statuses) || frame->has_strangers;
    for (i = 0; i < which; i++)
        completed |= complete_request(frame, v->call->indices ? ARGUMENT(const int *, v, indices)[i] : i, statuses ? &statuses[i] : 0);
    return completed || (which && frame->has_strangers);
}

/* Lets go of the requests that are still open. After an error, MPI may have freed some. */
static void release_requests(struct frame *frame, const struct invocation *v, int failed)
{
    while (frame->held_count) {
        struct request *request = frame->held[--frame->held_count];

        if (!request)
            continue;
        request->held = 0;
        if (failed && request->op_count && request->ops[request->op_count - 1].scope)
            request->ops[request->op_count - 1].scope->inexact = 1;
        if (!request->listed || (failed && ARGUMENT(const MPI_Request *, v, requests)[frame->held_count] == MPI_REQUEST_NULL))
            drop_request(request);
    }
}
