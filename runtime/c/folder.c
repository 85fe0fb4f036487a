/* The job's private folder, through which ranks speak without MPI. It exists only
 * while something is in it. A short fact is kept as the target of a symbolic link,
 * which one system call makes whole or not at all, on NFS too. */

enum { PATH_SIZE = 1024, FACT_SIZE = 128 };

#define FOLDER_PREFIX ".mpidl-%u-" /* with the user's id */

/* Empty if the ranks have no name for their job. */
static char folder[PATH_SIZE - 64];

/* Follows each fact, and tells a later job whether it was left behind. */
static char byline[64];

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
    append(TEXT(folder), "%s/" FOLDER_PREFIX "%016lx", parent, libc_geteuid(), mix(mix(name, (word)job.size), PASSWORD));
}

static const char *path_of(char *path, const char *name)
{
    path[0] = 0;
    append(path, PATH_SIZE, "%s/%s", folder, name);
    return path;
}

/* Only its owner can give a folder to this user, so nobody else's is accepted. */
static int is_own_folder(void)
{
    char target[1];

    return libc_readlinkat(HERE, folder, TEXT(target)) < 0 && libc_lchown(folder, libc_geteuid(), ~0u) == 0 &&
           libc_fchmodat(HERE, folder, 0700, 0) == 0;
}

static int make_folder(void)
{
    return folder[0] && (libc_mkdirat(HERE, folder, 0700), is_own_folder());
}

static int make_link(const char *path, const void *fact, length unused)
{
    char target[FACT_SIZE] = "";

    (void)unused;
    append(TEXT(target), "%s %s", (const char *)fact, byline);
    return libc_symlinkat(target, HERE, path) == 0;
}

/* Returns the byline, which then follows the fact's final null; or null if there is no such fact. */
static const char *read_fact(const char *name, char *fact)
{
    char path[PATH_SIZE], *end = fact;
    long size = folder[0] ? libc_readlinkat(HERE, path_of(path, name), fact, FACT_SIZE - 2) : 0;

    fact[size > 0 ? size : 0] = fact[size > 0 ? size + 1 : 1] = 0;
    while (*end && *end != ' ')
        end++;
    *end = 0;
    return size > 0 ? end + 1 : 0;
}

enum claim { CLAIM_FAILED, CLAIM_LOST, CLAIM_WON };

/* States a fact, unless there is one of that name. */
static enum claim claim_fact(const char *name, const char *fact)
{
    char path[PATH_SIZE], other[FACT_SIZE];
    int tries;

    /* Another rank may remove the folder while it is empty. */
    for (tries = 0; tries < 4; tries++) {
        if (!make_folder())
            continue;
        if (make_link(path_of(path, name), fact, 0))
            return CLAIM_WON;
        if (read_fact(name, other))
            return CLAIM_LOST;
    }
    if (folder[0])
        libc_rmdir(folder);
    return CLAIM_FAILED;
}

/* The last file takes the folder with it. */
static void remove_file(const char *name)
{
    char path[PATH_SIZE];

    if (folder[0] && libc_unlinkat(HERE, path_of(path, name), 0) == 0)
        libc_rmdir(folder);
}
