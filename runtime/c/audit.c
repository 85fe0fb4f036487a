/* In MPI_Finalize, finds out whether the members of a communicator have made the same
 * collectives. The first to come states its digest, and the others read it. That is only a
 * hint: one that differs stays as a waiting rank would, and leaves the matter to the judge. */

enum { MOST_AUDITED = 16 };

static struct audited {
    char name[32], digest[32];
    int is_stated;
} audited[MOST_AUDITED];

/* The oldest communicators are the likeliest to be on every member's list. */
static int list_audited(void)
{
    const struct scope *scope;
    int count = 0;

    lock_slowly(0);
    for (scope = record.inexact ? 0 : oldest_scope(); scope && count < MOST_AUDITED; scope = scope->newer) {
        if (scope->kind != SCOPE_COMM || !scope->member.id || scope->inexact || scope->member.size + scope->member.other_size < 2)
            continue;
        append(TEXT(audited[count].name), "sum-%lx", scope->member.id);
        append(TEXT(audited[count].digest), "%lx", scope->collectives.digest);
        count++;
    }
    unlock_slowly();
    return count;
}

static int is_disputed(struct audited *own)
{
    char first[FACT_SIZE];

    if (!read_fact(own->name, first)) {
        own->is_stated = claim_fact(own->name, own->digest) == CLAIM_WON;
        if (own->is_stated || !read_fact(own->name, first))
            return 0;
    }
    return libc_strcmp(first, own->digest) != 0;
}

static void audit_collectives(void)
{
    int count = watcher.is_started && record.finished && !LOAD(job.retired) ? list_audited() : 0, disputes = 0, i;
    double limit = now() + 2 * job.patience + 15;

    for (i = 0; i < count; i++)
        disputes |= is_disputed(&audited[i]);
    STORE(watcher.disputes, disputes);
    while (disputes && now() < limit && !LOAD(job.retired))
        rest(0.01);
    if (disputes && LOAD(job.retired) && job.mode == MODE_ABORT && !others_abstain())
        rest(30); /* the reporter ends the job long before */
    STORE(watcher.disputes, 0);
}

static void remove_digests(void)
{
    int i;

    for (i = 0; i < MOST_AUDITED; i++)
        if (audited[i].is_stated)
            remove_file(audited[i].name), audited[i].is_stated = 0;
}
