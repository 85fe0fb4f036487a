/* A long wait at a gate.
 *
 * The gate must not hold a rank that the call would let go, and a member may make
 * the call from a plain file. A rank can therefore go in blind: it leaves a will,
 * makes the call, and finishes the gate afterwards. If that fails too, the ranks
 * no longer agree on which gate is which, and all gates are taken away. */

static enum firmness firmness_of(const struct collective *c, const struct op *op)
{
    if (op->bytes == 0 || c->flow == UNSURE)
        return ON_NOBODY;
    if (c->flow == ALL_TO_ALL)
        return MUTUAL;
    if (!job.whole) /* the others may have been through the call in a plain file */
        return ON_NOBODY;
    if (c->flow == TO_ROOT)
        return op->group->rank == c->root ? ON_ALL : ON_NOBODY;
    return op->group->rank == c->root ? ON_NOBODY : ON_ROOT;
}

static int is_predefined(MPI_Op op)
{
    return op == MPI_OP_NULL || op == MPI_SUM || op == MPI_MAX || op == MPI_MIN || op == MPI_PROD || op == MPI_LAND ||
           op == MPI_LOR || op == MPI_LXOR || op == MPI_BAND || op == MPI_BOR || op == MPI_BXOR || op == MPI_MAXLOC ||
           op == MPI_MINLOC;
}

/* In a program that is not seen whole, a member that does not answer may be in the
 * call already. This is how long it may be kept waiting there. */
static double grace(void)
{
    return smaller(job.patience, 2) * (1 + 0.25 * job.rank / job.size);
}

/* A member that has gone in blind passes nothing on, so the rest must follow. */
static int member_is_blind(void)
{
    const struct group *group = gate.op.group;
    int i;

    for (i = 0; look.wills && i < group->size; i++) {
        int rank = world_rank(group, i);

        if (contacts[rank].blind && first_need(rank)->signature == gate.op.signature &&
            may_be_same(first_need(rank)->digest, first_need(rank)->id, group->digest, group->id))
            return 1;
    }
    return 0;
}

static int must_go_in(void)
{
    if (!job.whole)
        hurry(gate.clashed ? smaller(grace(), 0.5) : grace());
    if (gate.off || member_is_blind())
        return 1;
    if (look.epoch != waiting.epoch || !look.finished || is_flushing())
        return 0;
    return look.open_gate || (!look.hold_gate && (!job.whole || gate.op.firm == ON_NOBODY));
}

/* A reduction of the user's may run for any time after a plain file's call has
 * returned, so the will then claims nothing. */
static void leave_will(const struct collective *c)
{
    struct statement *will;

    waiting.ops[0].kind = OP_BLIND;
    gate.will_epoch = ++waiting.epoch;
    will = make_statement();
    if (!job.whole && !is_predefined(c->reduction))
        will->pending = 0;
    post_to_others(WILL, will->epoch, will, (int)will->bytes);
    libc_free(will);
}

static void wait_at_gate(const struct collective *c)
{
    gate.op.firm = firmness_of(c, &gate.op);
    begin_wait(gate.op.call, gate.at, 0);
    *await_op(OP_GATE) = gate.op;
    while (!job.retired && !gate_is_passed()) {
        idle();
        if (waiting.polls % POLLS_PER_ATTENDANCE == 0 && !job.retired && must_go_in()) {
            leave_will(c);
            return;
        }
    }
}

static void read_gates_off(const struct letter *letter)
{
    (void)letter;
    if (!gate.off && job.rank == 0)
        say_note("collectives are watched no longer: not all members came to one through instrumented code in time");
    gate.off = 1;
}

/* After a call that waits for all, a member that has not come never will. Otherwise
 * it may be merely late, the more likely so if no plain file can be the reason. */
static double time_to_finish(void)
{
    if (job.whole)
        return 6 * larger(job.patience, 1);
    return larger(gate.op.firm == MUTUAL ? grace() : job.patience, 1);
}

static void finish_gate(void)
{
    double limit = time_to_finish();

    post_to_others(BACK, gate.will_epoch, (void *)0, 0);
    gate.will_epoch = 0;
    gate.op.firm = ON_NOBODY;
    begin_wait(gate.op.call, gate.at, 0);
    *await_op(OP_GATE) = gate.op;
    waiting.afterwards = 1;
    while (!gate.off && !job.retired && !gate_is_passed()) {
        idle();
        if (gate.clashed || waiting.now - waiting.began > limit || (look.epoch == waiting.epoch && look.open_gate)) {
            post_to_others(GATES_OFF, 0, (void *)0, 0);
            read_gates_off((void *)0);
        }
    }
}

static void open_gates(void)
{
    job.clock = world_group.id;
    gate.sending = gate.receiving = MPI_REQUEST_NULL;
    readers[GATES_OFF] = read_gates_off;
    shared.enter = enter_gate;
    shared.enter_window = enter_window;
    shared.leave = leave_gate;
}

static void close_gates(void)
{
    if (gate.receiving != MPI_REQUEST_NULL)
        withdraw(&gate.receiving);
    if (gate.sending != MPI_REQUEST_NULL)
        PMPI_Request_free(&gate.sending);
}
