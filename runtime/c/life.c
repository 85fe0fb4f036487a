/* The runtime's start, when it is loaded and in MPI_Init, and its end. */

#if WITH_WATCH
static int is_watching;
#else
static void called_at(const char *file, int line)
{
    (void)file, (void)line;
}
#endif

/* A process may hold several bodies. The first to be loaded serves all. */
static void adopt(int stamp, int with_watch, int with_handshakes)
{
    job.with_watch |= WITH_WATCH && with_watch;
    if (WITH_HANDSHAKES && with_handshakes) {
        job.with_handshakes = 1;
        job.stamp = stamp;
    }
}

static const struct services services = {called_at, check_condition, adopt};

static void join_job(MPI_Group world)
{
    job.process = libc_getpid();
    PMPI_Group_rank(world, &job.rank);
    PMPI_Group_size(world, &job.size);
    PMPI_Group_free(&world);
    read_settings();
    choose_folder();
#if WITH_HOOKS
    write_byline();
#endif
}

/* Runs after the program's own callbacks in MPI_Finalize, which may communicate. */
static int on_last_callback(MPI_Comm comm, int key, void *value, void *extra)
{
    (void)comm, (void)key, (void)value, (void)extra;
    is_ours = 1;
#if WITH_WATCH
    lock_slowly(0);
    record.finished = !record.sessions;
    COUNT_ONE(events);
    unlock_slowly();
    audit_collectives();
#endif
#if WITH_HANDSHAKES
    if (greetings.open)
        close_handshakes();
#endif
    STORE(job.shuns_abort, 1);
    is_ours = 0;
    return MPI_SUCCESS;
}

/* Attributes are deleted in reverse order: those of MPI_COMM_SELF, and in MPICH then those of MPI_COMM_WORLD. */
static void await_last_callback(void)
{
    int key;

    PMPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, on_last_callback, &key, (void *)0);
#ifdef MPICH
    PMPI_Comm_set_attr(MPI_COMM_WORLD, key, (void *)0);
#else
    PMPI_Comm_set_attr(MPI_COMM_SELF, key, (void *)0);
#endif
    PMPI_Comm_free_keyval(&key);
}

static void open_world(void)
{
    MPI_Group world;
    int level = MPI_THREAD_MULTIPLE, is_first = !job.process;

    job.in_world = 1;
    if (is_first && PMPI_Comm_group(MPI_COMM_WORLD, &world) == MPI_SUCCESS)
        join_job(world);
    if (job.mode == MODE_OFF) {
        STORE(job.retired, 1);
        abstain();
    } else {
        await_last_callback();
    }
#if WITH_WATCH
    PMPI_Query_thread(&level);
    record.threaded |= level == MPI_THREAD_MULTIPLE;
    add_predefined();
#endif
#if WITH_HANDSHAKES
    if (job.with_handshakes)
        open_handshakes();
#endif
    (void)level;
#if WITH_HOOKS
    /* After the roll: one that a killed job has left under this name must read the same for all. */
    if (job.rank == 0 && is_first)
        sweep_folders();
#endif
}

/* Called after MPI_Init by the file that calls it, where no hook does. */
static void start_unhooked(void)
{
    char note[256] = "";

    if (job.in_world)
        return;
    open_world();
    if (LOAD(job.retired))
        return;
    STORE(offered, &services);
    append(TEXT(note), "the watch is off: %s", contact.obstacle);
    if (WANTS_WATCH && job.rank == 0)
        say_note(note);
}

__attribute__((__destructor__)) static void leave_job(void)
{
    if (job.process != libc_getpid())
        return;
#if WITH_WATCH
    stop_watcher();
    remove_digests();
#endif
#if WITH_HANDSHAKES
    remove_roll();
#endif
    if (LOAD(has_reported))
        remove_file(REPORTED);
    if (has_abstained)
        remove_file(ABSTAINED);
}

#if WITH_HOOKS
static void open_session(const struct invocation *v)
{
#if WITH_WATCH && MPI_VERSION >= 4
    MPI_Session session = *ARGUMENT(const MPI_Session *, v, made);
    MPI_Group world;

    lock_slowly(0);
    if (!record.sessions++)
        first_session = session;
    record.threaded = 1;
    record.finished = 0;
    unlock_slowly();
    if (!job.process && PMPI_Group_from_session_pset(session, "mpi://WORLD", &world) == MPI_SUCCESS)
        join_job(world);
#endif
    (void)v;
}

static int start_mpi(const struct invocation *v)
{
    int result, saved;
#if WITH_WATCH
    int was_alone = !is_watching && count_own_threads(0) == 1;
#endif

    result = forward(v);
    if (result != MPI_SUCCESS || contact.obstacle || is_ours)
        return result;
    saved = *libc_errno();
    is_ours = 1;
    if (v->call->handling == AS_OPEN_SESSION)
        open_session(v);
    else if (!job.in_world)
        open_world();
#if WITH_WATCH
    if (job.with_watch && job.process && !is_watching) {
        static struct thread starter; /* for a report on a rank that has made no other call */

        starter.frames[0].call = v->call;
        record.latest = &starter;
        is_watching = 1;
        start_watcher(was_alone);
    }
#endif
    is_ours = 0;
    *libc_errno() = saved;
    return result;
}

static int end_mpi(struct invocation *v)
{
#if WITH_WATCH
    int result = LOAD(record.is_on) ? record_call(v) : forward(v);

    job.in_world = 0;
    if (record.sessions)
        return result;
#else
    int result = forward(v);
#endif
    leave_job();
    return result;
}

static int attend_life(struct invocation *v)
{
    struct inquiry *inquiry = (struct inquiry *)v->arguments[1];

    if (v->call->handling == AS_FINALIZE)
        return end_mpi(v);
    if (v->call->handling != AS_INQUIRY)
        return start_mpi(v);
    if (v->arguments[1] != v->arguments[2] || !inquiry || *(const int *)v->arguments[1] != PASSWORD)
        return forward(v);
    inquiry->answer = contact.obstacle ? 0 : &services;
    return MPI_SUCCESS;
}

/* Returns the services of the body that has the hooks: this one, or one that was loaded earlier. */
static const struct services *hook_in(void)
{
    const struct services *first;
    int started = 0, saved = *libc_errno();

    PMPI_Initialized(&started);
    if ((first = inquire()) == 0) {
        contact.obstacle = started ? "MPI was started before the runtime was loaded; start with mpidl-run" : install_hooks();
        first = contact.obstacle ? 0 : &services;
    }
    *libc_errno() = saved;
    return first;
}
#else
static const struct services *hook_in(void)
{
    contact.obstacle = "the system is not 64-bit Linux";
    return 0;
}
#endif

/* Before the program's own constructors, which may start MPI. */
__attribute__((__constructor__(101))) static void on_load(void)
{
    const struct services *first;
    int *older = OLDER_RUNTIME;

#if WITH_HANDSHAKES
    bare.send = PMPI_Isend, bare.receive = PMPI_Irecv, bare.test = PMPI_Test;
#endif
    job.mode = variable_is("MPIDL", "off") ? MODE_OFF : variable_is("MPIDL", "warn") ? MODE_WARN : MODE_ABORT;
    first = job.mode == MODE_OFF ? 0 : hook_in();
    if (!first && !STANDS_ALONE)
        contact.start = start_unhooked;
    (first ? first : &services)->adopt(STAMP, WANTS_WATCH, WANTS_HANDSHAKES && !older); /* older objects would not greet their partners */
    /* Older objects then make their plain calls, without a word. */
    if (first && older && !HAS_OLDER_BODY)
        *older = 1;
    /* No instrumented file may be there to say it. */
    if (STANDS_ALONE && contact.obstacle && (variable_equals("PMI_RANK", 0) || variable_equals("PMIX_RANK", 0) || !(variable("PMI_RANK") || variable("PMIX_RANK"))))
        say_absence();
}
