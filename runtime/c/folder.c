/* The job's private folder, through which ranks speak without MPI. It exists only
 * while something is in it. A short fact is kept as the target of a symbolic link,
 * which one system call makes whole or not at all, on NFS too. */

enum { PATH_SIZE = 1024, FACT_SIZE = 96 };

/* Empty if the ranks have no name for their job. */
static char folder[PATH_SIZE - 64];

static int variable_equals(const char *name, int number)
{
    return variable(name) && libc_strtol(variable(name), 0, 10) == number;
}

static int parent_of(int process)
{
    char path[64] = "", text[512];
    length end;

    append(TEXT(path), "/proc/%d/stat", process);
    for (end = read_start(path, TEXT(text)); end > 0 && text[end - 1] != ')';)
        end--;
    return end ? (int)libc_strtol(text + end + 2, 0, 10) : 0; /* "pid (name) state parent" */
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
    return 0;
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

    if (variable("MPIDL_JOB"))
        return mix_text(0, variable("MPIDL_JOB"));
    if (job.size == 1)
        return mix((word)libc_getpid(), (word)(now() * 1000000));
    if (variable_equals("PMI_RANK", job.rank) || variable_equals("PMI_ID", job.rank))
        name = name_from_hydra();
    for (i = 0; !name && i < COUNT(launchers); i++)
        if (variable_equals(launchers[i][0], job.rank) && variable(launchers[i][1]))
            name = mix_text(mix_text(0, variable(launchers[i][1])), variable(launchers[i][2]));
    return name;
}

static void choose_folder(void)
{
    const char *parent = variable("MPIDL_WATCH_DIR");
    word name = name_job();

    if (!parent && !is_on_one_node())
        parent = variable("HOME");
    if (!parent)
        parent = variable("TMPDIR") ? variable("TMPDIR") : "/tmp";
    if (!name || __builtin_strlen(parent) > sizeof folder / 2)
        return;
    /* The program may change its working folder. */
    if (parent[0] != '/' && libc_getcwd(folder, sizeof folder / 3))
        append(TEXT(folder), "/");
    name = mix(mix(mix(name, (word)job.size), libc_geteuid()), PASSWORD);
    append(TEXT(folder), "%s/.mpidl-%016lx", parent, name);
}

static const char *path_of(char *path, const char *name)
{
    path[0] = 0;
    append(path, PATH_SIZE, "%s/%s", folder, name);
    return path;
}

/* Only its owner can give a folder to this user, so nobody else's is accepted. */
static int make_folder(void)
{
    char target[1];

    if (!folder[0] || (libc_mkdirat(HERE, folder, 0700) != 0 && *libc_errno() != EXISTS))
        return 0;
    return libc_readlinkat(HERE, folder, TEXT(target)) < 0 &&
           libc_fchownat(HERE, folder, libc_geteuid(), ~0u, NO_FOLLOW) == 0 && libc_fchmodat(HERE, folder, 0700, 0) == 0;
}

enum claim { CLAIM_FAILED, CLAIM_LOST, CLAIM_WON };

/* States a fact, unless there is one of that name. */
static enum claim claim_fact(const char *name, const char *fact)
{
    char path[PATH_SIZE];
    int tries;

    /* Another rank may remove the folder while it is empty. */
    for (tries = 0; tries < 4; tries++) {
        if (!make_folder())
            continue;
        if (libc_symlinkat(fact, HERE, path_of(path, name)) == 0)
            return CLAIM_WON;
        if (*libc_errno() == EXISTS)
            return CLAIM_LOST;
    }
    return CLAIM_FAILED;
}

static int read_fact(const char *name, char *fact)
{
    char path[PATH_SIZE];
    long size = folder[0] ? libc_readlinkat(HERE, path_of(path, name), fact, FACT_SIZE - 1) : 0;

    fact[size > 0 ? size : 0] = 0;
    return size > 0;
}

/* The last file takes the folder with it. */
static void remove_file(const char *name)
{
    char path[PATH_SIZE];

    if (folder[0] && libc_unlinkat(HERE, path_of(path, name), 0) == 0)
        libc_unlinkat(HERE, folder, AS_FOLDER);
}

/* Puts a rank's own file in the place of another, so that a reader sees the whole of either. */
static int replace_file(const char *name, int (*make)(const char *path, const void *content, length size), const void *content, length size)
{
    char own[FACT_SIZE] = "", from[PATH_SIZE], to[PATH_SIZE];
    int tries;

    append(TEXT(own), "new-%d", job.rank);
    for (tries = 0; tries < 4; tries++) {
        if (make_folder() && make(path_of(from, own), content, size) && libc_renameat(HERE, from, HERE, path_of(to, name)) == 0)
            return 1;
        remove_file(own);
    }
    if (folder[0])
        libc_unlinkat(HERE, folder, AS_FOLDER);
    return 0;
}

static int make_link(const char *path, const void *fact, length unused)
{
    (void)unused;
    return libc_symlinkat(fact, HERE, path) == 0;
}

static int make_file(const char *path, const void *content, length size)
{
    void *file = libc_fopen(path, "we");
    int is_written = file && libc_fwrite(content, size, 1, file) == 1;

    return file && libc_fclose(file) == 0 && is_written;
}

PRIVATE void restate_fact(const char *name, const char *fact)
{
    replace_file(name, make_link, fact, 0);
}

PRIVATE int write_file(const char *name, const void *content, length size)
{
    return replace_file(name, make_file, content, size);
}

/* Counts the files whose names have a prefix, and does something with each if asked. */
static int visit_files(const char *prefix, void (*visit)(const char *name))
{
    void *listing = folder[0] ? libc_opendir(folder) : 0;
    const struct folder_entry *entry;
    int count = 0;

    while (listing && (entry = libc_readdir(listing)) != 0) {
        if (entry->name[0] == '.' || !starts_with(entry->name, prefix))
            continue;
        count++;
        if (visit)
            visit(entry->name);
    }
    if (listing)
        libc_closedir(listing);
    return count;
}
