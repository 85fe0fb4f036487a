/* What follows when two partners disagree. */

static void describe_disagreement(struct remark *sides, const struct offer *offer, const struct greeting *answer,
                                  const struct link *link)
{
    const struct site *site = &offer->table[offer->greeting.site];

    remark_on_site(&sides[0], site, offer->greeting.value, "is");
    append(TEXT(sides[0].text), " on rank %d", job.rank);
    remark_on_site(&sides[1], &offer->table[answer->site], answer->value, "is");
    append(TEXT(sides[1].text), " on rank %d, ", link->partner->rank);
    if (site->kind == SITE_TRIPS)
        append(TEXT(sides[1].text), "but the trips of ranks %d and %d must stand as %ld : %ld", job.rank,
               link->partner->rank, link->rule->period, link->rule->partner_period);
    else
        append(TEXT(sides[1].text), "its partner in this block%s",
               link->rule->opposite ? "; exactly one of the two must be true" : "");
    sides[0].rank = sides[1].rank = -1;
}

static void disagree(const struct offer *offer, const struct greeting *answer, const struct link *link)
{
    static struct remark sides[2];

    if (LOAD(job.retired))
        return;
    if (!offer->state->proved || greetings.ending) {
        if (!suspicious)
            describe_disagreement(suspicion, offer, answer, link);
        STORE(suspicious, 1);
    } else if (claim_report()) {
        describe_disagreement(sides, offer, answer, link);
        say_remark(&sides[0], "mpidl: a deadlock will occur here: ");
        say_remark(&sides[1], "mpidl: note: ");
        end_report();
    }
}

static int remark_on_unreceived(struct remark *remark, MPI_Comm comm)
{
    MPI_Status status;
    int found = 0, tries;

    /* One probe need not take in all that has arrived. */
    for (tries = 0; tries < 100 && !found; tries++)
        PMPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, comm, &found, &status);
    if (found && comm == MPI_COMM_WORLD)
        append(TEXT(remark->text), "rank %d has sent rank %d a message with tag %d on MPI_COMM_WORLD, which no receive matches",
               status.MPI_SOURCE, job.rank, status.MPI_TAG);
    else if (found)
        append(TEXT(remark->text), "rank %d was sent a message with tag %d, which no receive matches", job.rank, status.MPI_TAG);
    return found;
}

static int remark_on_any_unreceived(struct remark *remark)
{
#if WITH_WATCH
    const struct scope *scope;

    /* MPICH has freed MPI_COMM_SELF by now. */
    for (scope = record.scopes; scope; scope = scope->next)
        if (scope->kind == SCOPE_COMM && !scope->freed && (MPI_Comm)scope->handle != MPI_COMM_SELF &&
            remark_on_unreceived(remark, (MPI_Comm)scope->handle))
            return 1;
#endif
    return remark_on_unreceived(remark, MPI_COMM_WORLD);
}

/* With all ranks in MPI_Finalize, a message that is not received never will be.
 * Only buffering hid that deadlock, and it bears out a suspicion. Collective. */
static void settle_suspicion(void)
{
    static struct remark lost;
    int lowest[2];

    lowest[0] = suspicious && !LOAD(job.retired) ? job.rank : job.size;
    lowest[1] = remark_on_any_unreceived(&lost) ? job.rank : job.size;
    PMPI_Allreduce(MPI_IN_PLACE, lowest, 2, MPI_INT, MPI_MIN, greetings.comm);
    if (lowest[0] == job.size || lowest[1] == job.size)
        return;
    PMPI_Bcast(&lost, sizeof lost, MPI_BYTE, lowest[1], greetings.comm);
    if (job.rank == lowest[0]) {
        say_remark(&suspicion[0], "mpidl: a deadlock, hidden by MPI's buffering, began here: ");
        say_remark(&suspicion[1], "mpidl: note: ");
        say_remark(&lost, "mpidl: note: ");
        end_report();
    }
    PMPI_Barrier(greetings.comm);
}
