/* Sends, receives and probes. A call that is given no request waits. */
#include "world.h"

static struct op *post_message(enum kind kind, int peer, int tag, MPI_Comm comm) {
    bool listens = kind > BSEND;
    if (tag < 0 && !(listens && tag == MPI_ANY_TAG)) give_up(INVALID);
    if (peer != MPI_PROC_NULL && !(listens && peer == MPI_ANY_SOURCE)) check_rank(comm, peer);
    struct op *op = post(kind, comm);
    op->peer = peer < 0 ? peer : peers_of(comm).first + peer;
    op->matched = op->complete = peer == MPI_PROC_NULL;
    op->tag = op->matched ? MPI_ANY_TAG : tag;
    return op;
}

/* Starts a send or a receive of MPI's own, which none of the program's can match. */
struct op *post_own(enum kind kind, int place, int tag, MPI_Comm comm) {
    struct op *op = post(kind, comm);
    op->peer = place;
    op->tag = own_tag(tag);
    op->type = MPI_BYTE;
    return op;
}

static int send(enum kind kind, const void *buffer, int count, MPI_Datatype type, int to, int tag, MPI_Comm comm,
                MPI_Request *request) {
    struct op *op = post_message(kind, to, tag, comm);
    op->data = pack(buffer, count, type);
    op->complete |= kind == BSEND || (kind == SEND && job.buffering >= INFINITE_BUFFERING);
    return hand_over(op, request, NULL);
}

#define SEND_IN_MODE(kind, blocking, nonblocking)                                                                         \
    int blocking(const void *buffer, int count, MPI_Datatype type, int to, int tag, MPI_Comm comm) {                      \
        return send(kind, buffer, count, type, to, tag, comm, NULL);                                                      \
    }                                                                                                                     \
    int nonblocking(const void *buffer, int count, MPI_Datatype type, int to, int tag, MPI_Comm comm, MPI_Request *out) { \
        return send(kind, buffer, count, type, to, tag, comm, out);                                                       \
    }
SEND_IN_MODE(SEND, MPI_Send, MPI_Isend)
SEND_IN_MODE(SSEND, MPI_Ssend, MPI_Issend)
SEND_IN_MODE(BSEND, MPI_Bsend, MPI_Ibsend)

int MPI_Irecv(void *buffer, int count, MPI_Datatype type, int from, int tag, MPI_Comm comm, MPI_Request *request) {
    struct op *op = post_message(RECEIVE, from, tag, comm);
    op->buffer = buffer;
    op->count = count;
    op->type = type;
    return hand_over(op, request, NULL);
}

int MPI_Recv(void *buffer, int count, MPI_Datatype type, int from, int tag, MPI_Comm comm, MPI_Status *status) {
    MPI_Request request;
    MPI_Irecv(buffer, count, type, from, tag, comm, &request);
    return MPI_Wait(&request, status);
}

int MPI_Sendrecv(const void *out, int out_count, MPI_Datatype out_type, int to, int out_tag, void *in, int in_count,
                 MPI_Datatype in_type, int from, int in_tag, MPI_Comm comm, MPI_Status *status) {
    MPI_Request request;
    MPI_Isend(out, out_count, out_type, to, out_tag, comm, &request);
    int error = MPI_Recv(in, in_count, in_type, from, in_tag, comm, status);
    MPI_Wait(&request, NULL);
    return error;
}

int MPI_Sendrecv_replace(void *buffer, int count, MPI_Datatype type, int to, int out_tag, int from, int in_tag, MPI_Comm comm,
                         MPI_Status *status) {
    return MPI_Sendrecv(buffer, count, type, to, out_tag, buffer, count, type, from, in_tag, comm, status);
}

int MPI_Isendrecv(const void *out, int out_count, MPI_Datatype out_type, int to, int out_tag, void *in, int in_count,
                  MPI_Datatype in_type, int from, int in_tag, MPI_Comm comm, MPI_Request *request) {
    MPI_Request twin;
    MPI_Isend(out, out_count, out_type, to, out_tag, comm, &twin);
    MPI_Irecv(in, in_count, in_type, from, in_tag, comm, request);
    op_of(*request)->twin = twin;
    return MPI_SUCCESS;
}

/* A message's handle has the communicator, the sender's place and the id of its send. */
int MPI_Improbe(int from, int tag, MPI_Comm comm, int *flag, MPI_Message *message, MPI_Status *status) {
    struct op *op = post_message(PROBE, from, tag, comm);
    op->aside = true;
    MPI_Request request = op->id;
    MPI_Test(&request, flag, status);
    op = &me->ops[--me->open];
    if (!flag || *flag) *message = op->peer == MPI_PROC_NULL ? MPI_MESSAGE_NO_PROC : (op->twin * MAX_RANKS + op->peer) * MAX_COMMS + comm;
    return MPI_SUCCESS;
}

int MPI_Mprobe(int from, int tag, MPI_Comm comm, MPI_Message *message, MPI_Status *status) {
    return MPI_Improbe(from, tag, comm, NULL, message, status);
}

int MPI_Imrecv(void *buffer, int count, MPI_Datatype type, MPI_Message *message, MPI_Request *request) {
    MPI_Message m = *message;
    *message = MPI_MESSAGE_NULL;
    MPI_Irecv(buffer, count, type, MPI_PROC_NULL, 0, m == MPI_MESSAGE_NO_PROC ? MPI_COMM_SELF : m % MAX_COMMS, request);
    if (m == MPI_MESSAGE_NO_PROC) return MPI_SUCCESS;
    struct op *receive = op_of(*request), *send = ranks[receive->group->members[m / MAX_COMMS % MAX_RANKS]].ops;
    while (send->id != m / MAX_COMMS / MAX_RANKS) send++;
    match(receive, send);
    return MPI_SUCCESS;
}

int MPI_Mrecv(void *buffer, int count, MPI_Datatype type, MPI_Message *message, MPI_Status *status) {
    MPI_Request request;
    MPI_Imrecv(buffer, count, type, message, &request);
    return MPI_Wait(&request, status);
}

int MPI_Iprobe(int from, int tag, MPI_Comm comm, int *flag, MPI_Status *status) {
    MPI_Request request = post_message(PROBE, from, tag, comm)->id;
    MPI_Test(&request, flag, status);
    me->open--; /* a probe is the last operation, and leaves no trace */
    return MPI_SUCCESS;
}

int MPI_Probe(int from, int tag, MPI_Comm comm, MPI_Status *status) { return MPI_Iprobe(from, tag, comm, NULL, status); }

int MPI_Buffer_attach(void *buffer, int size) {
    (void)buffer, (void)size;
    return MPI_SUCCESS;
}

/* Makes the rank's next wait last until its buffered sends are received. */
void await_buffered_sends(void) {
    for (struct op *op = me->ops; op < me->ops + me->open; op++)
        if (op->kind == BSEND && !op->matched) {
            op->complete = false;
            op->awaited = 1;
        }
}

int MPI_Buffer_detach(void *buffer, int *size) {
    (void)buffer, (void)size;
    await_buffered_sends();
    return MPI_Waitall(0, NULL, NULL);
}
