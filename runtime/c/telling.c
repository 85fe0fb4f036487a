/* What the parts of a report have in common: ranks that are alike are told together. */

enum { MOST_RUNS = 6, LINE_SIZE = 1024 };

static struct {
    const char *told;     /* by rank: whom the report is about */
    char *chosen;         /* by rank: whom the next line is about */
    const char *headline; /* the kind of the first line */
    int is_rehearsal;
} story;

static void tell(const char *place, const char *text)
{
    if (!story.is_rehearsal)
        say_line(place, story.headline ? story.headline : "mpidl: note: ", text);
    story.headline = 0;
}

/* Adds "rank 3" or "ranks 0-5, 8, 10, ..., 20", and returns their number. */
static int append_ranks(char *buffer, length size, const char *chosen)
{
    int count = 0, runs = 0, named = 0, first, last, step;

    for (first = 0; first < job.size; first++)
        count += chosen[first];
    append(buffer, size, count == 1 ? "rank" : "ranks");
    for (first = 0; first < job.size && runs < MOST_RUNS; first++) {
        if (!chosen[first])
            continue;
        for (step = 1; first + step < job.size && !chosen[first + step];)
            step++;
        for (last = first; last + step < job.size && chosen[last + step];) {
            int between = last + 1;

            while (!chosen[between])
                between++;
            if (between != last + step)
                break;
            last = between;
        }
        append(buffer, size, "%s %d", runs++ ? "," : "", first);
        named++;
        if (last - first < (step == 1 ? 2 : 4 * step))
            continue;
        if (step == 1)
            append(buffer, size, "-%d", last);
        else
            append(buffer, size, ", %d, ..., %d", first + step, last);
        named += (last - first) / step;
        first = last;
    }
    if (named < count)
        append(buffer, size, " and %d more", count - named);
    return count;
}

static void choose_none(void)
{
    __builtin_memset(story.chosen, 0, (length)job.size);
}

/* Sorts entries, of which those with the same first key are alike, and lists their groups: by
 * the second key and then the smallest first, since the odd ranks are the likely culprits.
 * A group's item is its first entry, and its number their count. */
static void form_groups(struct index *entries, struct index *groups)
{
    int first, end;

    sort_index(entries);
    for (first = 0; first < entries->count; first = end) {
        const struct entry *entry = &entries->entries[first];
        struct entry *group;

        end = end_of_run(entries, first, 1);
        group = add_entry(groups, entry->keys[1], end - first, entry->rank, entry->number);
        group->item = entry;
        group->number = end - first;
    }
    sort_index(groups);
}

static void add_alike(struct index *entries, word digest, int order, int rank, int number, const void *item)
{
    struct entry *entry = add_entry(entries, (long)digest, order, rank, number);

    entry->rank = rank, entry->number = number, entry->item = item;
}

static void choose_group(char *chosen, const struct entry *group)
{
    int i;

    for (i = 0; i < group->number; i++)
        chosen[((const struct entry *)group->item)[i].rank] = 1;
}

static int append_group(char *buffer, length size, const struct entry *group)
{
    choose_none();
    choose_group(story.chosen, group);
    return append_ranks(buffer, size, story.chosen);
}

/* Of too many groups, the first and the very last are shown. */
static int is_shown(const struct index *groups, int i, int most)
{
    return i < most - 1 || i == groups->count - 1;
}

static const struct spot *stack_of(int rank, const struct wait *wait)
{
    return ITEMS(struct spot, board.statements[rank], SPOTS) + wait->first_spot;
}

static void append_scope(char *buffer, length size, int rank, const struct share *share)
{
    if (share->member.id == WORLD_ID) {
        append(buffer, size, " on MPI_COMM_WORLD");
    } else if (share->member.id == self_id(rank)) {
        append(buffer, size, " on MPI_COMM_SELF");
    } else if (share->kind != SCOPE_MEETING) {
        append(buffer, size, " on the %s at ",
               share->kind == SCOPE_COMM ? "communicator made" : share->kind == SCOPE_WINDOW ? "window made" : "file opened");
        append_spots(buffer, size, board.statements[rank], &share->made_at, 1);
    }
}
