/* The call stacks of a report, merged into a tree. */

enum { MOST_STACKS = 5, TREE_LINES = 24, STEP_SIZE = 320 };

/* The stack of a group of ranks, as text, the outermost first. */
struct branch {
    const struct entry *group;
    char steps[2 * MOST_FRAMES][STEP_SIZE];
    int count, is_told;
};

static void group_stacks(struct index *stacks, struct index *groups)
{
    int rank, i, j;

    for (rank = 0; rank < job.size; rank++) {
        const struct statement *s = board.statements[rank];

        for (i = 0; story.told[rank] && s->activity >= POLLING && i < NUMBER(s, WAITS); i++) {
            const struct wait *wait = &ITEMS(struct wait, s, WAITS)[i];
            word digest = digest_spot(0, s, stack_of(rank, wait));

            for (j = 1; j < wait->spot_count; j++)
                digest = mix(digest, stack_of(rank, wait)[j].offset);
            add_alike(stacks, digest, 0, rank, i, wait);
        }
    }
    form_groups(stacks, groups);
}

static void spell_branch(struct branch *branch, const struct entry *group)
{
    const struct entry *first = group->item;
    const struct statement *s = board.statements[first->rank];
    const struct wait *wait = first->item;
    int i, level;

    branch->group = group;
    for (i = wait->spot_count - 1; i >= 0; i--) {
        const struct spot *spot = &stack_of(first->rank, wait)[i];
        const struct meaning *meaning = meaning_of(s, spot);

        /* Room is kept for a step of each frame that is left. */
        for (level = meaning->count ? meaning->count - 1 : 0; level >= 0 && branch->count + i < COUNT(branch->steps); level--) {
            const struct source_line *line = &meaning->lines[level];
            char *step = branch->steps[branch->count++];

            append(step, STEP_SIZE, "%s%s%s", line->function, line->function[0] ? " at " : "", line->place);
            if (!line->place[0] && (level || !append_line(step, STEP_SIZE, s, spot, 1)))
                append_address(step, STEP_SIZE, s, spot);
        }
    }
}

static int share_steps(const struct branch *a, const struct branch *b, int count)
{
    int i;

    for (i = 0; i < count; i++)
        if (i >= a->count || i >= b->count || libc_strcmp(a->steps[i], b->steps[i]) != 0)
            return 0;
    return 1;
}

static int count_sharers(const struct branch *branches, int count, const struct branch *branch, int steps)
{
    int sharers = 0;

    while (count--)
        sharers += share_steps(&branches[count], branch, steps);
    return sharers;
}

/* Tells steps [from, to) of a branch. Of too many, those are kept that are next to a fork, or to MPI. */
static void tell_steps(const struct branch *branch, int from, int to, int indent, int most)
{
    int left_out = to - from > most ? to - from - most + 1 : 0, i;

    for (i = from; i < to; i++) {
        char line[LINE_SIZE] = "";

        if (left_out && i == from + most / 2) {
            append(TEXT(line), "%*s  ... %d more", indent, "", left_out);
            i += left_out - 1;
        } else {
            append(TEXT(line), "%*s%c %s", indent, "", i == from ? '+' : ' ', branch->steps[i]);
        }
        if (i == from) {
            append(TEXT(line), " [");
            append_ranks(TEXT(line), story.chosen);
            append(TEXT(line), "]");
        }
        say_line("", "", line);
    }
}

/* Tells what the branches that share the steps of one, up to and with `from`, have beyond. */
static void tell_fork(struct branch *branches, int count, struct branch *branch, int from, int indent)
{
    int sharers = count_sharers(branches, count, branch, from + 1), to = from + 1, most = TREE_LINES / (count + count / 2), i;

    while (count_sharers(branches, count, branch, to + 1) == sharers)
        to++;
    choose_none();
    for (i = 0; i < count; i++)
        if (share_steps(&branches[i], branch, to))
            choose_group(story.chosen, branches[i].group);
    tell_steps(branch, from, to, indent, most);
    for (i = 0; i < count; i++) {
        if (branches[i].is_told || !share_steps(&branches[i], branch, to))
            continue;
        if (branches[i].count > to)
            tell_fork(branches, count, &branches[i], to, indent + 2);
        branches[i].is_told = 1;
    }
}

static void tell_tree(const struct index *groups)
{
    struct branch *branches = allocate(MOST_STACKS, sizeof *branches);
    char text[LINE_SIZE] = "  + other stacks: ";
    int count = 0, is_deep = 0, i;

    for (i = 0; i < groups->count; i++) {
        if (is_shown(groups, i, MOST_STACKS)) {
            spell_branch(&branches[count], &groups->entries[i]);
            is_deep |= branches[count++].count > 1;
        }
    }
    if (is_deep && !story.is_rehearsal) {
        tell("", "call stacks, the callers first:");
        for (i = 0; i < count; i++)
            if (!branches[i].is_told)
                tell_fork(branches, count, &branches[i], 0, 2);
        choose_none();
        for (i = 0; i < groups->count; i++)
            if (!is_shown(groups, i, MOST_STACKS))
                choose_group(story.chosen, &groups->entries[i]);
        if (append_ranks(TEXT(text), story.chosen))
            say_line("", "", text);
    }
    libc_free(branches);
}
