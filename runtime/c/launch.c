/* What the launcher tells of the job. */

static int variable_equals(const char *name, int number)
{
    return variable(name) && libc_strtol(variable(name), 0, 10) == number;
}

enum { STATUS_SIZE = 512 };

/* Returns "state parent ..." for a process or thread, or an empty text. */
static const char *read_status(int process, char *text)
{
    char path[64] = "";
    length end;

    append(TEXT(path), "/proc/%d/task/%d/stat", process, process);
    for (end = read_start(path, text, STATUS_SIZE); end > 0 && text[end - 1] != ')';)
        end--;
    return end ? text + end + 1 : "";
}

/* Returns -1 if the process has ended, or there is no /proc. */
static int parent_of(int process)
{
    char text[STATUS_SIZE];
    const char *status = read_status(process, text);

    return *status && *status != 'Z' ? (int)libc_strtol(status + 1, 0, 10) : -1;
}

static int is_on_one_node(void)
{
    return job.size == 1 || variable_equals("MPI_LOCALNRANKS", job.size) ||
           variable_equals("OMPI_COMM_WORLD_LOCAL_SIZE", job.size) ||
           (variable_equals("SLURM_STEP_NUM_NODES", 1) && variable_equals("SLURM_STEP_NUM_TASKS", job.size));
}

/* Hydra puts no name of the job in the environment. But on every node, its proxy
 * has the address of mpiexec and the number of the group on its command line. */
static word name_from_hydra(void)
{
    int process;

    for (process = parent_of(libc_getpid()); process > 0; process = parent_of(process)) {
        char path[64] = "", words[4096];
        const char *port = 0, *group = 0;
        length size, at, next;

        append(TEXT(path), "/proc/%d/cmdline", process);
        size = read_start(path, TEXT(words));
        for (at = 0; (next = at + __builtin_strlen(words + at) + 1) < size; at = next) {
            if (libc_strcmp(words + at, "--control-port") == 0)
                port = words + next;
            if (libc_strcmp(words + at, "--pgid") == 0)
                group = words + next;
        }
        if (port && group)
            return mix_text(mix_text(is_on_one_node() ? (word)process : 0, port), group);
    }
    return is_on_one_node() && parent_of(libc_getpid()) < 0 ? mix(0, (word)libc_getppid()) : 0; /* there is no /proc */
}

/* A job that another has spawned inherits its variables. */
static int is_spawned(void)
{
    MPI_Comm parent = MPI_COMM_NULL;

    return job.in_world && PMPI_Comm_get_parent(&parent) == MPI_SUCCESS && parent != MPI_COMM_NULL;
}

/* Returns what the ranks of this job share with no other job that runs, or 0. A
 * launcher's variables count only if they give this rank its number: they may
 * have been inherited from an outer job. */
static word name_job(void)
{
    static const char *const launchers[][3] = {
        {"PMIX_RANK", "PMIX_NAMESPACE", "OMPI_MCA_orte_precondition_transports"},
        {"PALS_RANKID", "PALS_APID", "PALS_APID"},
        {"FLUX_TASK_RANK", "FLUX_JOB_ID", "FLUX_KVS_NAMESPACE"},
        {"SLURM_PROCID", "SLURM_STEP_ID", "SLURM_JOB_ID"}};
    word name = 0;
    int i;

    if (variable("MPIDL_JOB") && !is_spawned())
        return mix_text(0, variable("MPIDL_JOB"));
    if (job.size == 1)
        return mix((word)libc_getpid(), (word)(now() * 1000000));
    if (variable_equals("PMI_RANK", job.rank) || variable_equals("PMI_ID", job.rank))
        name = name_from_hydra();
    for (i = 0; !name && i < COUNT(launchers); i++)
        if (variable_equals(launchers[i][0], job.rank) && variable(launchers[i][1]))
            name = mix_text(mix_text(0, variable(launchers[i][1])), variable(launchers[i][2]));
    return name && variable("SLURM_RESTART_COUNT") ? mix_text(name, variable("SLURM_RESTART_COUNT")) : name;
}
