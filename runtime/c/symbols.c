/* Functions and lines for addresses, from the addr2line of the system. It is started
 * once for each object, so a report is first rehearsed to learn which it needs. */

enum { MOST_SYMBOLS = 512, MOST_INLINED = 8 };

struct source_line {
    char function[96], place[200]; /* empty if not known */
};

struct meaning {
    const char *object;
    word offset;
    int is_asked, count;
    struct source_line lines[MOST_INLINED]; /* the innermost first */
};

static struct {
    struct meaning *list;
    int count;
} meanings;

static const struct meaning *meaning_of(const struct statement *s, const struct spot *spot)
{
    static struct meaning none;
    const char *object = TEXT_AT(s, spot->object);
    int i;

    for (i = 0; i < meanings.count; i++)
        if (meanings.list[i].offset == spot->offset && libc_strcmp(meanings.list[i].object, object) == 0)
            return &meanings.list[i];
    if (!object[0] || meanings.count == MOST_SYMBOLS)
        return &none;
    if (!meanings.list)
        meanings.list = allocate(MOST_SYMBOLS, sizeof *meanings.list);
    meanings.list[i].object = object;
    meanings.list[i].offset = spot->offset;
    return &meanings.list[meanings.count++];
}

/* Reads a line without its end, and drops what does not fit. */
static int read_line(void *stream, char *line, int size)
{
    int used = 0, c;

    while ((c = libc_fgetc(stream)) >= 0 && c != '\n')
        if (used < size - 1)
            line[used++] = (char)c;
    line[used] = 0;
    return c >= 0;
}

/* From "file:line (discriminator 2)". Without a line, the file is only a guess. */
static void take_place(struct source_line *line, char *text)
{
    char here[PATH_SIZE], *c, *colon = 0;

    for (c = text; *c && !starts_with(c, " (discriminator"); c++)
        if (*c == ':')
            colon = c;
    *c = 0;
    if (!colon || libc_strtol(colon + 1, 0, 10) <= 0)
        return;
    if (libc_getcwd(TEXT(here)) && starts_with(text, here) && text[__builtin_strlen(here)] == '/')
        text += __builtin_strlen(here) + 1;
    append_tail(TEXT(line->place), text);
}

/* Each address is echoed, and followed by a function and a place for each level of inlining. */
static void read_meanings(void *stream, struct meaning **asked, int count)
{
    char function[512], place[PATH_SIZE];
    int at = -1;

    while (read_line(stream, function, sizeof function)) {
        struct source_line *line;

        if (starts_with(function, "0x")) {
            at++;
        } else if (read_line(stream, place, sizeof place) && at >= 0 && at < count) {
            /* Of too many levels, the outermost are kept, and the innermost. */
            if (asked[at]->count == MOST_INLINED)
                __builtin_memmove(asked[at]->lines + 1, asked[at]->lines + 2, (length)(--asked[at]->count - 1) * sizeof *line);
            line = &asked[at]->lines[asked[at]->count++];
            line->function[0] = line->place[0] = 0;
            if (function[0] != '?')
                append(TEXT(line->function), "%s", function);
            take_place(line, place);
        }
    }
}

static void ask_about(const char *object)
{
    enum { OPTIONS = 3, WRITE_ONLY = 1 };
    static const char *const no_variables[] = {"LC_ALL=C", 0};
    const char *words[OPTIONS + MOST_SYMBOLS + 1] = {"addr2line", "-afiCe"};
    char numbers[MOST_SYMBOLS][20];
    struct meaning *asked[MOST_SYMBOLS];
    struct opaque actions;
    void *from, *to;
    int ends[2], count = 0, child, failed, i;

    words[2] = object;
    for (i = 0; i < meanings.count; i++) {
        if (libc_strcmp(meanings.list[i].object, object) == 0) {
            meanings.list[i].is_asked = 1;
            numbers[count][0] = 0;
            append(TEXT(numbers[count]), "%lx", meanings.list[i].offset);
            words[OPTIONS + count] = numbers[count];
            asked[count++] = &meanings.list[i];
        }
    }
    if (libc_pipe2(ends, CLOSE_ON_EXEC) != 0)
        return;
    from = insist(libc_fdopen(ends[0], "r"));
    to = insist(libc_fdopen(ends[1], "w"));
    libc_actions_init(&actions);
    failed = libc_actions_dup2(&actions, ends[1], 1) || libc_actions_open(&actions, 2, "/dev/null", WRITE_ONLY, 0) ||
             libc_spawn(&child, words[0], &actions, 0, words, no_variables);
    libc_actions_destroy(&actions);
    libc_fclose(to);
    if (!failed) {
        read_meanings(from, asked, count);
        libc_waitpid(child, 0, 0);
    }
    libc_fclose(from);
}

/* A program that goes on must not hear of a child that is not its own. */
static void look_up_meanings(int is_ending)
{
    struct opaque action;
    int i;

    if (!is_ending && (libc_sigaction(CHILD_SIGNAL, 0, &action) != 0 || action.words[0] > 1))
        return;
    for (i = 0; i < meanings.count; i++)
        if (!meanings.list[i].is_asked)
            ask_about(meanings.list[i].object);
}

static void forget_meanings(void)
{
    libc_free(meanings.list);
    meanings.list = 0;
    meanings.count = 0;
}

/* Adds file:line of the first of some spots that has them, and says whether one has. */
static int append_line(char *buffer, length size, const struct statement *s, const struct spot *spots, int count)
{
    for (; count; count--, spots++) {
        const char *place = spots->file ? "" : meaning_of(s, spots)->lines[0].place;

        if (spots->file)
            append(buffer, size, "%s:%d", TEXT_AT(s, spots->file), spots->line);
        append(buffer, size, "%s", place);
        if (spots->file || place[0])
            return 1;
    }
    return 0;
}

static void append_address(char *buffer, length size, const struct statement *s, const struct spot *spot)
{
    if (spot->object)
        append(buffer, size, "%s+0x%lx", base_name(TEXT_AT(s, spot->object)), spot->offset);
    else
        append(buffer, size, "an unloaded library");
}

static void append_spots(char *buffer, length size, const struct statement *s, const struct spot *spots, int count)
{
    if (!append_line(buffer, size, s, spots, count))
        append_address(buffer, size, s, spots);
}

static word digest_spot(word digest, const struct statement *s, const struct spot *spot)
{
    return spot->file ? mix(mix_text(digest, TEXT_AT(s, spot->file)), (word)spot->line)
                      : mix(mix_text(digest, base_name(TEXT_AT(s, spot->object))), spot->offset);
}
