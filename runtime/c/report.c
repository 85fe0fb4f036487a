/* One report for the job: who gives it, and what happens after. */

/* The lowest rank that has claimed the report, or -1. */
static int reporter = -1;

static void read_claim(const struct letter *letter)
{
    if (reporter < 0 || letter->from < reporter)
        reporter = letter->from;
    if (job.mode == MODE_WARN)
        retire();
}

/* Says whether this rank is to report what it has found. No rank is sure to be
 * listening, so finders tell all, and the lowest that is heard in time wins. */
static int claim_report(void)
{
    retire();
    read_mail_for(0.001);
    if (reporter < 0) {
        reporter = job.rank;
        post_to_others(CLAIM, 0, (void *)0, 0);
        read_mail_for(0.2);
    }
    if (reporter == job.rank)
        return 1;
    if (job.mode == MODE_WARN)
        return 0;
    libc_fflush((void *)0);
    read_mail_for(10); /* the reporter ends the job long before */
    return 1;
}

static void say_line(const char *place, const char *kind, const char *text)
{
    char line[1280] = "";

    append(TEXT(line), "%s%s%s%s\n", place, place[0] ? ": " : "", kind, text);
    put_error(line);
}

static void say_remark(const struct remark *remark, const char *kind)
{
    say_line(remark->place, kind, remark->text);
}

static void end_report(void)
{
    if (job.mode == MODE_WARN) {
        say_line("", "mpidl: note: ", "MPIDL=warn: the program goes on, with no more checks");
        return;
    }
    libc_fflush((void *)0);
    read_mail_for(0.1); /* a launcher may drop the output of a job that it ends */
    PMPI_Abort(MPI_COMM_WORLD, ABORT_CODE);
}
