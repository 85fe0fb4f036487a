/* One report for the job: who gives it, and what happens after. */

#define REPORTED "reported"
#define ABSTAINED "off"

static int has_reported, has_abstained;

/* Output that waits in a buffer would be lost with the job. */
static void flush_output(void)
{
#if WITH_HOOKS
    if (libc_ftrylockfile(libc_stdout) == 0) {
        libc_fflush(libc_stdout);
        libc_funlockfile(libc_stdout);
    }
#else
    libc_fflush(0);
#endif
}

/* A launcher may pass MPIDL=off to only some ranks, and it holds for all. */
static void abstain(void)
{
    char fact[FACT_SIZE];

    has_abstained = job.size > 1 && !read_fact(ABSTAINED, fact) && claim_fact(ABSTAINED, "yes") == CLAIM_WON;
}

static void retire_for_abstainers(void)
{
    STORE(job.retired, 1);
    if (claim_fact(REPORTED, "yes") == CLAIM_WON) {
        STORE(has_reported, 1);
        say_note("the run-time checks are off: some ranks have MPIDL=off");
    }
}

PRIVATE int others_abstain(void)
{
    char fact[FACT_SIZE];

    if (!read_fact(ABSTAINED, fact))
        return 0;
    retire_for_abstainers();
    return 1;
}

/* Says whether this rank is to report what it has found. */
PRIVATE int claim_report(void)
{
    enum claim claim = claim_fact(REPORTED, "yes");

    STORE(job.retired, 1);
    if (claim == CLAIM_WON)
        STORE(has_reported, 1);
    if (claim != CLAIM_LOST)
        return 1;
    if (job.mode == MODE_WARN)
        return 0;
    flush_output();
    rest(30); /* the reporter ends the job long before */
    return 1;
}

static void say_line(const char *place, const char *kind, const char *text)
{
    char line[1536] = "";

    append(TEXT(line), "%s%s%s%s\n", place, place[0] ? ": " : "", kind, text);
    put_error(line);
}

PRIVATE void say_remark(const struct remark *remark, const char *kind)
{
    say_line(remark->place, kind, remark->text);
}

#if WITH_HOOKS
/* The new thread takes none of the program's signals. */
static int start_thread(word *thread, void *(*run)(void *))
{
    struct signal_set all, before;
    int failed;

    if (!libc_thread_create || !libc_thread_mask)
        return 0;
    libc_sigfillset(&all);
    libc_thread_mask(SET_MASK, &all, &before);
    failed = libc_thread_create(thread, 0, run, 0);
    libc_thread_mask(SET_MASK, &before, 0);
    return !failed;
}

static void *exit_soon(void *unused)
{
    rest(3);
    libc_exit_now(ABORT_CODE);
    return unused;
}

/* MPI_Abort gives the launcher our code. But another thread may be inside MPI, and
 * if that holds it up, the process ends by itself. */
static void end_job(void)
{
    word thread;
    int may_abort = !LOAD(job.shuns_abort) && start_thread(&thread, exit_soon);

    flush_output();
    rest(0.1); /* a launcher may drop the output of a job that it ends */
    visit_files("", remove_file);
    if (may_abort)
        PMPI_Abort(MPI_COMM_WORLD, ABORT_CODE);
    libc_exit_now(ABORT_CODE);
}
#else
static void end_job(void)
{
    flush_output();
    rest(0.1);
    remove_file(REPORTED);
    PMPI_Abort(MPI_COMM_WORLD, ABORT_CODE);
    libc_exit_now(ABORT_CODE);
}
#endif

PRIVATE void end_report(void)
{
    if (job.mode == MODE_WARN)
        say_line("", "mpidl: note: ", "MPIDL=warn: the program goes on, with no more checks");
    else
        end_job();
}
