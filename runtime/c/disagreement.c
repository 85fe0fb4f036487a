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

    if (job.retired)
        return;
    if (!offer->state->proved || job.ending) {
        if (!suspicious)
            describe_disagreement(suspicion, offer, answer, link);
        suspicious = 1;
    } else if (claim_report()) {
        describe_disagreement(sides, offer, answer, link);
        say_remark(&sides[0], "mpidl: a deadlock will occur here: ");
        say_remark(&sides[1], "mpidl: note: ");
        end_report();
    }
}

/* With all ranks in MPI_Finalize, a message that is not received never will be.
 * Only buffering hid that deadlock, and it bears out a suspicion. Collective. */
static void settle_suspicion(void)
{
    static struct remark lost;
    int lowest[2];

    lowest[0] = suspicious && !job.retired ? job.rank : job.size;
    lowest[1] = remark_on_any_unreceived(&lost) ? job.rank : job.size;
    PMPI_Allreduce(MPI_IN_PLACE, lowest, 2, MPI_INT, MPI_MIN, job.comm);
    if (lowest[0] == job.size || lowest[1] == job.size)
        return;
    PMPI_Bcast(&lost, sizeof lost, MPI_BYTE, lowest[1], job.comm);
    if (job.rank == lowest[0]) {
        say_remark(&suspicion[0], "mpidl: a deadlock, hidden by MPI's buffering, began here: ");
        say_remark(&suspicion[1], "mpidl: note: ");
        say_remark(&lost, "mpidl: note: ");
        end_report();
    }
    PMPI_Barrier(job.comm);
}
