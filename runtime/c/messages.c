/* Blocking sends, receives and probes, as their non-blocking twins and a wait. */

/* A transfer that has been posted. */
struct posting {
    enum op_kind kind;
    const struct transfer *transfer;
    MPI_Request request;
};

/* Completes the first of `count` postings, all of which the call waits for. */
static int poll_posting(struct posting *postings, int count, MPI_Status *status)
{
    int done = 0, polls = 0, result, i;

    while ((result = PMPI_Test(&postings->request, &done, status)) == MPI_SUCCESS && !done) {
        if (polls > QUICK_POLLS) {
            idle();
        } else if (polls++ == QUICK_POLLS) {
            begin_wait(shared.call, shared.here, 0);
            for (i = 0; i < count; i++)
                describe_transfer(await_op(OP_NONE), postings[i].kind, postings[i].transfer, postings[i].request);
        }
    }
    return result;
}

static int complete_posting(struct posting *postings, int count, MPI_Status *status)
{
    MPI_Comm comm = postings->transfer->comm;
    MPI_Errhandler handler;
    int result;

    if (comm == MPI_COMM_WORLD)
        return poll_posting(postings, count, status);
    handler = mute_errors();
    result = poll_posting(postings, count, status);
    restore_errors(handler);
    if (result != MPI_SUCCESS && handler != MPI_ERRHANDLER_NULL)
        PMPI_Comm_call_errhandler(comm, result);
    return result;
}

static int post_send(struct posting *p, enum send_mode mode, const void *buffer, const struct transfer *t)
{
    p->kind = OP_SEND;
    p->transfer = t;
    if (mode == STANDARD)
        return PMPI_Isend(buffer, t->count, t->type, t->peer, t->tag, t->comm, &p->request);
    if (mode == SYNCHRONOUS)
        return PMPI_Issend(buffer, t->count, t->type, t->peer, t->tag, t->comm, &p->request);
    return PMPI_Irsend(buffer, t->count, t->type, t->peer, t->tag, t->comm, &p->request);
}

static int post_receive(struct posting *p, void *buffer, const struct transfer *t)
{
    p->kind = OP_RECEIVE;
    p->transfer = t;
    return PMPI_Irecv(buffer, t->count, t->type, t->peer, t->tag, t->comm, &p->request);
}

static int watch_send(enum send_mode mode, const void *buffer, const struct transfer *t)
{
    struct posting p;
    int result = post_send(&p, mode, buffer, t);

    return result == MPI_SUCCESS ? complete_posting(&p, 1, MPI_STATUS_IGNORE) : result;
}

static int watch_receive(void *buffer, const struct transfer *t, MPI_Status *status)
{
    struct posting p;
    int result;

    /* MPICH's request for such a receive has another status than the call. */
    if (t->peer == MPI_PROC_NULL)
        return PMPI_Recv(buffer, t->count, t->type, t->peer, t->tag, t->comm, status);
    result = post_receive(&p, buffer, t);
    return result == MPI_SUCCESS ? complete_posting(&p, 1, status) : result;
}

static int watch_exchange(const void *out, const struct transfer *s, void *in, const struct transfer *r,
                          MPI_Status *status)
{
    struct posting both[2];
    int sent, received;

    if (r->peer == MPI_PROC_NULL) {
        received = watch_receive(in, r, status);
        return received == MPI_SUCCESS ? watch_send(STANDARD, out, s) : received;
    }
    if ((received = post_receive(&both[1], in, r)) != MPI_SUCCESS)
        return received;
    if ((sent = post_send(&both[0], STANDARD, out, s)) != MPI_SUCCESS) {
        PMPI_Cancel(&both[1].request);
        PMPI_Wait(&both[1].request, MPI_STATUS_IGNORE);
        return sent;
    }
    sent = complete_posting(both, 2, MPI_STATUS_IGNORE);
    received = complete_posting(both + 1, 1, status);
    return received == MPI_SUCCESS ? sent : received;
}

static int watch_replace(void *buffer, const struct transfer *s, const struct transfer *r, MPI_Status *status)
{
    enum { LARGEST_PACKED = 0x7fff0000 };
    struct transfer packed = *s;
    int room = 0, result;
    void *copy;

    if (bytes_of(s->count, s->type) > LARGEST_PACKED)
        return DECLINED;
    if ((result = PMPI_Pack_size(s->count, s->type, s->comm, &room)) != MPI_SUCCESS)
        return result;
    if (!(copy = libc_malloc((length)room + 1)))
        return DECLINED;
    packed.count = 0;
    packed.type = MPI_PACKED;
    result = s->count ? PMPI_Pack(buffer, s->count, s->type, copy, room, &packed.count, s->comm) : MPI_SUCCESS;
    if (result == MPI_SUCCESS)
        result = watch_exchange(copy, &packed, buffer, r, status);
    libc_free(copy);
    return result;
}

/* Returns when the message has come, so that the user's own call will not block.
 * Arguments that MPI must refuse are left for that call. */
static void await_message(const struct transfer *t)
{
    int found = 0;

    if (t->comm == MPI_COMM_NULL || (t->tag < 0 && t->tag != MPI_ANY_TAG))
        return;
    if (t->peer != MPI_ANY_SOURCE && (t->peer < 0 || t->peer >= group_of(t->comm)->size))
        return;
    begin_wait(shared.call, shared.here, 0);
    describe_transfer(await_op(OP_NONE), OP_RECEIVE, t, MPI_REQUEST_NULL);
    while (PMPI_Iprobe(t->peer, t->tag, t->comm, &found, MPI_STATUS_IGNORE) == MPI_SUCCESS && !found)
        idle();
}

static void open_messages(void)
{
    shared.send = watch_send;
    shared.receive = watch_receive;
    shared.exchange = watch_exchange;
    shared.replace = watch_replace;
    shared.await_message = await_message;
}
