/* Follows the runtime's text, and judges generated statements: judge SHAPE RANKS [timed].
 *   ring       each rank receives from the next, having sent it a message with another tag
 *   scattered  the same with far peers, from many lines and callers
 *   barrier    all are in a barrier but the last, which receives from rank 0
 *   free       the ring, in which the last rank has a message that it can take
 *   epochs     all have returned from MPI_Win_lock on one target, and wait in MPI_Win_unlock */

extern int libc_printf(const char *, ...) LIBC("printf");
extern int judge_main(int, char **) LIBC("main");

static int call_named(const char *name)
{
    int i = 0;

    while (libc_strcmp(calls[i].name, name) != 0)
        i++;
    return i;
}

static void add_spot(enum section section, int line, int call)
{
    struct spot *spot = add_item(section, sizeof *spot);

    spot->file = add_text("solver.c"), spot->line = line, spot->offset = (word)line, spot->call = call;
}

static struct statement *generate(int rank, char shape, int receive, int barrier)
{
    static struct statement heading;
    int is_last = rank == job.size - 1, in_barrier = shape == 'b' && !is_last, i;
    struct share *share = add_item(SHARES, sizeof *share);
    struct need *need = add_item(NEEDS, sizeof *need);
    struct wait *wait = add_item(WAITS, sizeof *wait);
    struct message_flow *flow = add_item(FLOWS, sizeof *flow);

    share->kind = SCOPE_COMM, share->flow_count = 1;
    share->member.id = WORLD_ID, share->member.rank = rank, share->member.size = job.size;
    share->collectives.count[0] = (word)in_barrier;
    share->collectives.last[0][1].call = barrier;
    need->kind = in_barrier ? OP_COLLECTIVE : OP_RECEIVE;
    need->call = wait->call = in_barrier ? barrier : receive;
    need->peer = in_barrier ? NO_ROOT : shape == 's' ? (int)(mix(0, (word)rank) % (word)job.size) : (rank + 1) % job.size;
    need->ordinal = 1;
    if (!in_barrier)
        *(struct need *)add_item(RECEIVES, sizeof *need) = *need;
    flow->traffic.last_tag = shape == 'f' && rank == 0 ? 0 : 5;
    flow->traffic.key = channel_key((rank + job.size - 1) % job.size, flow->traffic.last_tag);
    flow->traffic.sent.count = 1, flow->traffic.sent.tags = tag_digest(flow->traffic.last_tag);
    flow->last_send.file = add_text("solver.c"), flow->last_send.line = shape == 's' ? rank % 50 : 7;
    wait->need_count = 1, wait->spot_count = 12;
    for (i = 0; i < wait->spot_count; i++)
        add_spot(SPOTS, 100 * i + in_barrier + (shape == 's' && i < 8 ? rank % (50 - 6 * i) : 0), 0);
    for (i = 0; i < RECENT; i++)
        add_spot(RECENTS, shape == 's' ? rank % 50 : i, barrier);
    if (shape == 'e') {
        need->kind = OP_LOCK, need->peer = 0, need->tag = 1;
        share->locks[share->lock_count++].exclusive = 1;
        heading.is_settled = 1;
    }
    heading.rank = rank, heading.activity = WAITING;
    heading.is_exact = heading.is_alone = 1;
    return close_draft(&heading);
}

int judge_main(int count, char **words)
{
    int receive = call_named("MPI_Recv"), barrier = call_named("MPI_Barrier"), rank;
    char *trusted, *stuck;
    double began;

    job.size = (int)libc_strtol(words[2], 0, 10);
    for (rank = 0; rank < job.size; rank++)
        pin_statement(generate(rank, words[1][0], receive, barrier));
    began = now();
    trusted = allocate(job.size, 1), stuck = allocate(job.size, 1);
    lay_out_board();
    if (find_knot(__builtin_memset(trusted, 1, (length)job.size), stuck))
        tell_story(stuck, "mpidl: deadlock: ", 1);
    if (count > 3)
        libc_printf("%f", now() - began);
    return 0;
}
