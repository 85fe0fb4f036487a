/* A whole report, and its notes on what led to the waits. */

enum { MOST_SIDES = 4, MOST_LETTERS = 3, MOST_NOTES = 6, MOST_HISTORIES = 3 };

static void append_signature(char *buffer, length size, const struct signature *signature)
{
    append(buffer, size, " called %s", calls[signature->call].name);
    if (signature->bytes != UNSIZED)
        append(buffer, size, " on %ld bytes", signature->bytes);
    if (signature->root != NO_ROOT)
        append(buffer, size, ", root %d", signature->root);
    if (signature->reduction)
        append(buffer, size, ", MPI_%s", reductions[signature->reduction]);
}

static void tell_side(const struct entry *group)
{
    char text[LINE_SIZE] = "the members of a collective differ: ";

    append_group(TEXT(text), group);
    append_signature(TEXT(text), ((const struct entry *)group->item)->item);
    tell("", text);
}

static void tell_mismatch(void)
{
    const struct team *team = team_at(mismatch.rank, mismatch.need->share);
    struct index sides = {0, 0, 0}, groups = {0, 0, 0};
    int i;

    for (i = 0; i < team->seat_count; i++) {
        const struct entry *seat = &board.seats.entries[team->first_seat + i];
        const struct signature *s = signature_in(seat->item, mismatch.need);

        if (s)
            add_alike(&sides, mix(mix(mix((word)s->call, (word)s->root), (word)s->bytes), s->reduction), 0, seat->rank, 0, s);
    }
    form_groups(&sides, &groups);
    for (i = 0; i < groups.count; i++)
        if (is_shown(&groups, i, MOST_SIDES))
            tell_side(&groups.entries[i]);
    clear_index(&sides);
    clear_index(&groups);
}

/* The seat that a letter is for, or null if the sender's wait tells of it, or a receive may take it. */
static const struct entry *addressee(const struct entry *letter, int *share)
{
    const struct message_flow *flow = letter->item;
    const struct statement *s = board.statements[letter->rank];
    const struct wait *wait = ITEMS(struct wait, s, WAITS);
    const struct entry *to;

    for (*share = 0; flow >= flows_of(letter->rank, share_at(letter->rank, *share)) + share_at(letter->rank, *share)->flow_count;)
        ++*share;
    to = seat_of(letter->rank, *share, peer_of_key(flow->traffic.key));
    if (!story.told[to->rank] || board.statements[to->rank]->activity < POLLING || letter->number == __INT_MAX__ ||
        !is_exact(to->rank, to->item) || count_takers(letter->keys[0], (int)letter->keys[1], flow->traffic.last_tag) >= letter->number)
        return 0;
    if (story.told[letter->rank] && s->activity == WAITING && needs_of(letter->rank, wait)->kind == OP_SEND && !calls[wait->call].source &&
        digest_spot(0, s, &flow->last_send) == digest_spot(0, s, stack_of(letter->rank, wait)))
        return 0;
    return to;
}

static void tell_letter(const struct entry *group)
{
    const struct entry *letter = ((const struct entry *)group->item)->item;
    const struct message_flow *flow = letter->item;
    char place[LINE_SIZE / 2] = "", text[LINE_SIZE] = "";
    int share, to = addressee(letter, &share)->rank;

    append(TEXT(text), "rank %d has sent rank %d ", letter->rank, to);
    if (letter->keys[3] == MIXED_TAGS)
        append(TEXT(text), "messages, the last with tag %d,", flow->traffic.last_tag);
    else
        append(TEXT(text), "a message with tag %d", flow->traffic.last_tag);
    append_scope(TEXT(text), letter->rank, share_at(letter->rank, share));
    append(TEXT(text), ", which no receive matches");
    if (group->number > 1)
        append(TEXT(text), " (and %d more from this line)", group->number - 1);
    append_spots(TEXT(place), board.statements[letter->rank], &flow->last_send, 1);
    tell(place, text);
}

static void tell_note(const struct entry *group)
{
    const struct entry *first = group->item;
    const struct note *note = first->item;
    char text[LINE_SIZE] = "";

    append(TEXT(text), "%s", TEXT_AT(board.statements[first->rank], note->text));
    if (note->names_ranks) {
        append(TEXT(text), " on ");
        append_group(TEXT(text), group);
    }
    tell(TEXT_AT(board.statements[first->rank], note->place), text);
}

static void tell_history(const struct entry *group)
{
    const struct statement *s = board.statements[((const struct entry *)group->item)->rank];
    char text[LINE_SIZE] = "the last collectives of ";
    int i;

    append_group(TEXT(text), group);
    append(TEXT(text), NUMBER(s, RECENTS) ? ":" : ": none");
    for (i = 0; i < NUMBER(s, RECENTS); i++) {
        const struct spot *spot = &ITEMS(struct spot, s, RECENTS)[i];
        char place[LINE_SIZE / 2] = "";

        append_spots(TEXT(place), s, spot, 1);
        append(TEXT(text), "%s %s (%s)", i ? "," : "", calls[spot->call].name, base_name(place));
    }
    tell("", text);
}

/* The things of one kind that a report could tell, and their groups. */
struct topic {
    struct index entries, groups;
};

enum { OF_WAITS, OF_STACKS, OF_LETTERS, OF_NOTES, OF_HISTORIES, TOPICS };

static void list_past(struct topic *topics)
{
    int has_history = 0, rank, share, i;

    for (i = 0; i < board.letters.count; i++) {
        const struct entry *letter = &board.letters.entries[i];

        if (addressee(letter, &share))
            add_alike(&topics[OF_LETTERS].entries,
                      digest_spot(0, board.statements[letter->rank], &((const struct message_flow *)letter->item)->last_send), 0,
                      letter->rank, i, letter);
    }
    for (rank = 0; rank < job.size; rank++) {
        const struct statement *s = board.statements[rank];
        word digest = 0;

        if (!story.told[rank])
            continue;
        for (i = 0; i < NUMBER(s, NOTES); i++) {
            const struct note *note = &ITEMS(struct note, s, NOTES)[i];

            add_alike(&topics[OF_NOTES].entries, mix_text(mix_text(0, TEXT_AT(s, note->place)), TEXT_AT(s, note->text)),
                      note->names_ranks, rank, i, note);
        }
        for (i = 0; i < NUMBER(s, RECENTS); i++, has_history = 1)
            digest = digest_spot(digest, s, &ITEMS(struct spot, s, RECENTS)[i]);
        add_alike(&topics[OF_HISTORIES].entries, digest, 0, rank, 0, 0);
    }
    if (!has_history)
        clear_index(&topics[OF_HISTORIES].entries);
}

static void tell_some(const struct index *groups, int most, void (*tell_one)(const struct entry *))
{
    int i;

    for (i = 0; i < groups->count; i++)
        if (is_shown(groups, i, most))
            tell_one(&groups->entries[i]);
}

static void tell_unheard(void)
{
    char text[LINE_SIZE] = "no word from ";
    int rank;

    for (rank = 0; rank < job.size; rank++)
        story.chosen[rank] = !board.statements[rank];
    if (!append_ranks(TEXT(text), story.chosen))
        return;
    append(TEXT(text), ": not under the watch, stopped, or without this folder; MPIDL_WATCH_DIR can name one that all nodes share");
    tell("", text);
}

/* Tells of the ranks in `told`. `headline` is the kind of the first line. */
static void tell_story(const char *told, const char *headline, int is_ending)
{
    struct topic topics[TOPICS];
    int i;

    __builtin_memset(topics, 0, sizeof topics);
    story.told = told;
    story.chosen = allocate(job.size, 1);
    fold_waits(&topics[OF_WAITS].entries);
    list_past(topics);
    for (i = 0; i < TOPICS; i++)
        (i == OF_STACKS ? group_stacks : form_groups)(&topics[i].entries, &topics[i].groups);
    for (story.is_rehearsal = 1; story.is_rehearsal >= 0; story.is_rehearsal--) {
        story.headline = headline;
        tell_waits(&topics[OF_WAITS].groups);
        if (mismatch.need)
            tell_mismatch();
        tell_some(&topics[OF_LETTERS].groups, MOST_LETTERS, tell_letter);
        tell_some(&topics[OF_NOTES].groups, MOST_NOTES, tell_note);
        tell_some(&topics[OF_HISTORIES].groups, MOST_HISTORIES, tell_history);
        tell_tree(&topics[OF_STACKS].groups);
        if (story.is_rehearsal)
            look_up_meanings(is_ending);
    }
    story.is_rehearsal = 0;
    if (!headline)
        tell_unheard();
    for (i = 0; i < TOPICS; i++) {
        clear_index(&topics[i].entries);
        clear_index(&topics[i].groups);
    }
    forget_meanings();
    libc_free(story.chosen);
}
