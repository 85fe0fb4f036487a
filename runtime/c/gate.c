/* The gate ahead of each blocking collective.
 *
 * A rank inside the collective cannot answer, and a non-blocking one in its place
 * might round otherwise or fail to match a plain file's. So the members first meet
 * on the private communicator, where they can answer, and then make the user's call. */

/* What members pass on, in rounds of doubling distance. */
struct pass {
    unsigned digest, signature;
    wide id, clock;
};

static struct {
    int off;
    int depth; /* MPI may call back into the program */

    struct op op;
    struct place at;
    int distance; /* of the round that is under way; 0 if there is no gate */
    int clashed;  /* a member is at another gate */
    unsigned will_epoch;
    struct pass mine, theirs;
    MPI_Request sending, receiving;
} gate;

static void wait_at_gate(const struct collective *c);
static void finish_gate(void);

static void begin_round(void)
{
    const struct group *group = gate.op.group;
    int to = world_rank(group, (group->rank + gate.distance) % group->size);
    int from = world_rank(group, (group->rank + group->size - gate.distance) % group->size);

    PMPI_Isend(&gate.mine, sizeof gate.mine, MPI_BYTE, to, TAG_GATE, job.comm, &gate.sending);
    PMPI_Irecv(&gate.theirs, sizeof gate.theirs, MPI_BYTE, from, TAG_GATE, job.comm, &gate.receiving);
    job.sent[to]++;
}

/* Polls once, and says whether all members have come. */
static int gate_is_passed(void)
{
    while (gate.distance < gate.op.group->size) {
        int sent = 1, received = 0;

        if (gate.sending != MPI_REQUEST_NULL)
            PMPI_Test(&gate.sending, &sent, MPI_STATUS_IGNORE);
        if (sent && !gate.clashed)
            PMPI_Test(&gate.receiving, &received, MPI_STATUS_IGNORE);
        if (!received)
            return 0;
        job.received++;
        gate.clashed = gate.theirs.signature != gate.mine.signature ||
                       !may_be_same(gate.mine.digest, gate.mine.id, gate.theirs.digest, gate.theirs.id);
        if (gate.clashed)
            return 0;
        if (gate.theirs.clock > gate.mine.clock)
            gate.mine.clock = gate.theirs.clock;
        gate.distance *= 2;
        if (gate.distance < gate.op.group->size)
            begin_round();
    }
    return 1;
}

static void meet(struct group *group, const struct collective *c)
{
    int polls;

    if (group->inter || group->foreign)
        return;
    group->users++; /* the call may be the one that frees it */
    describe_collective(&gate.op, OP_GATE, group, c);
    gate.op.ordinal = group->passed;
    gate.at = shared.here;
    gate.mine.digest = group->digest;
    gate.mine.signature = gate.op.signature;
    gate.mine.id = group->id;
    gate.mine.clock = job.clock;
    gate.distance = 1;
    if (group->size > 1)
        begin_round();
    for (polls = 0; polls < QUICK_POLLS; polls++)
        if (gate_is_passed())
            return;
    wait_at_gate(c);
}

static void enter_gate(const struct collective *c)
{
    if (gate.depth++ == 0 && !gate.off && c->comm != MPI_COMM_NULL)
        meet(group_of(c->comm), c);
}

static void leave_gate(MPI_Comm made)
{
    if (--gate.depth > 0 || !gate.distance)
        return;
    if (gate.will_epoch)
        finish_gate();
    if (gate.distance >= gate.op.group->size) {
        job.clock = gate.mine.clock + 1;
        gate.op.group->passed++;
        if (made != MPI_COMM_NULL) {
            group_of(made)->id = job.clock;
            group_of(made)->made_at = gate.at;
        }
    }
    gate.distance = 0;
    release_group(gate.op.group);
}
