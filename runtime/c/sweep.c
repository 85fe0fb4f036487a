/* A job that is killed cannot remove its folder, so a later one does. A rank takes back its
 * facts before it ends; one whose rank is gone shows that the job is too. */

enum { FORGOTTEN_AFTER = 7 * 24 * 3600 }; /* for a fact from another node */

static struct {
    long node;
    int has_dead;
} sweep;

/* Processes that have the same number for their node can see one another. */
static void write_byline(void)
{
    char boot[64], space[64] = "";

    read_start("/proc/sys/kernel/random/boot_id", TEXT(boot));
    if (boot[0] && libc_readlinkat(HERE, "/proc/self/ns/pid", space, sizeof space - 1) > 0)
        sweep.node = (long)(mix_text(mix_text(0, boot), space) >> 1);
    append(TEXT(byline), "%d %ld %ld", job.process, sweep.node, (long)read_clock(TIME_OF_DAY));
}

static void remove_if_dead(const char *name)
{
    char fact[FACT_SIZE], again[FACT_SIZE], *rest;
    const char *author = read_fact(name, fact), *still;
    long process, node, time;

    if (!author)
        return;
    process = libc_strtol(author, &rest, 10), node = libc_strtol(rest, &rest, 10), time = libc_strtol(rest, &rest, 10);
    if (node && node == sweep.node ? parent_of((int)process) >= 0 : !time || read_clock(TIME_OF_DAY) - (double)time < FORGOTTEN_AFTER)
        return;
    /* Its rank may have taken it back, and ended, since it was read. */
    if ((still = read_fact(name, again)) != 0 && libc_strcmp(author, still) == 0) {
        sweep.has_dead = 1;
        remove_file(name);
    }
}

static void remove_if_no_fact(const char *name)
{
    char fact[FACT_SIZE];

    if (!read_fact(name, fact))
        remove_file(name);
}

static void sweep_folder(const char *name)
{
    folder[base_name(folder) - folder] = 0;
    append(TEXT(folder), "%s", name);
    sweep.has_dead = 0;
    if (!is_own_folder())
        return;
    visit_files("", remove_if_dead);
    if (sweep.has_dead)
        visit_files("", remove_if_no_fact);
}

/* Borrows `folder`, so the watcher must not have started. */
static void sweep_folders(void)
{
    char own[sizeof folder], parent[sizeof folder], prefix[32] = "";

    __builtin_memcpy(own, folder, sizeof own);
    __builtin_memcpy(parent, folder, sizeof parent);
    parent[base_name(parent) - parent] = 0;
    append(TEXT(prefix), FOLDER_PREFIX, libc_geteuid());
    visit_entries(parent, prefix, sweep_folder);
    __builtin_memcpy(folder, own, sizeof own);
}
