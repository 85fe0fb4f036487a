/* The rest of the work on the job's folder, which needs Linux. */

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
        libc_rmdir(folder);
    return 0;
}

static int make_file(const char *path, const void *content, length size)
{
    void *file = libc_fopen(path, "wxe");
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

/* Counts the entries of a folder whose names have a prefix, and does something with each if asked. */
static int visit_entries(const char *path, const char *prefix, void (*visit)(const char *name))
{
    void *listing = libc_opendir(path);
    const struct folder_entry *entry;
    int count = 0;

    while (listing && (entry = libc_readdir(listing)) != 0) {
        if ((entry->name[0] == '.' && prefix[0] != '.') || !starts_with(entry->name, prefix))
            continue;
        count++;
        if (visit)
            visit(entry->name);
    }
    if (listing)
        libc_closedir(listing);
    return count;
}

static int visit_files(const char *prefix, void (*visit)(const char *name))
{
    return visit_entries(folder, prefix, visit);
}
