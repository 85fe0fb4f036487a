/* Members of a communicator that have finished, and have not made the same collectives. */

enum { MOST_ACCOUNTS = 3 };

static word digest_at(const struct entry *seat)
{
    return ((const struct share *)seat->item)->collectives.digest;
}

static int has_finished(const struct entry *seat, const char *trusted)
{
    const struct share *share = seat->item;

    return trusted[seat->rank] && board.statements[seat->rank]->activity == FINISHED && share->kind == SCOPE_COMM &&
           is_exact(seat->rank, share);
}

static const struct team *find_discord(const char *trusted)
{
    const struct team *team;

    for (team = board.teams; team < board.teams + board.team_count; team++) {
        const struct entry *seat = &board.seats.entries[team->first_seat], *end = seat + team->seat_count, *first = 0;

        for (; seat < end; seat++) {
            if (!has_finished(seat, trusted))
                continue;
            if (first && digest_at(first) != digest_at(seat))
                return team;
            first = seat;
        }
    }
    return 0;
}

static const struct stated_account *accounts_of(const struct entry *seat, const struct stated_account **end)
{
    const struct share *share = seat->item;
    const struct stated_account *first = ITEMS(struct stated_account, board.statements[seat->rank], ACCOUNTS) + share->first_account;

    *end = first + share->account_count;
    return first;
}

/* Members may make a collective in different places, so accounts are matched by their digests. */
static int has_account(const struct entry *seat, word digest)
{
    const struct stated_account *end, *stated = accounts_of(seat, &end);

    while (stated < end && stated->account.digest != digest)
        stated++;
    return stated < end;
}

static const struct entry *seat_in(const struct entry *group)
{
    return ((const struct entry *)group->item)->item;
}

static void tell_account(const struct entry *group, const struct stated_account *stated)
{
    const struct entry *seat = seat_in(group);
    char place[LINE_SIZE / 2] = "", text[LINE_SIZE] = "";

    append(TEXT(text), "%s", story.headline ? "the members of a collective differ: " : "");
    append_group(TEXT(text), group);
    append_signature(TEXT(text), &stated->account.signature);
    if (stated->account.count > 1)
        append(TEXT(text), " (%lu calls%s)", stated->account.count, stated->account.has_others ? ", some with other arguments" : "");
    append_spots(TEXT(place), board.statements[seat->rank], &stated->at, 1);
    tell(place, text);
}

/* Tells the earliest accounts of one group that another lacks. */
static void tell_accounts(const struct entry *group, const struct entry *other)
{
    const struct stated_account *end, *stated = accounts_of(seat_in(group), &end);
    struct index odd = {0, 0, 0};
    int i;

    for (; stated < end; stated++)
        if (!has_account(seat_in(other), stated->account.digest))
            add_entry(&odd, (long)stated->account.first, 0, 0, 0)->item = stated;
    sort_index(&odd);
    for (i = 0; i < odd.count && i < MOST_ACCOUNTS; i++)
        tell_account(group, odd.entries[i].item);
    clear_index(&odd);
}

static word calls_made(const struct entry *group)
{
    const struct share *share = seat_in(group)->item;

    return share->collectives.count[0] + share->collectives.count[1];
}

static void tell_totals(const struct entry *few, const struct entry *many)
{
    char text[LINE_SIZE] = "MPI let them through";

    append_scope(TEXT(text), seat_in(few)->rank, seat_in(few)->item);
    append(TEXT(text), ", and this was found in MPI_Finalize");
    if (calls_made(few) != calls_made(many)) {
        append(TEXT(text), ". Collectives there: %lu on ", calls_made(few));
        append_group(TEXT(text), few);
        append(TEXT(text), ", and %lu on ", calls_made(many));
        append_group(TEXT(text), many);
    }
    tell("", text);
}

/* Holds the smallest group of members against the largest. */
static void tell_discord(const struct team *team, const char *trusted, int is_ending)
{
    struct index sides = {0, 0, 0}, groups = {0, 0, 0};
    const struct entry *seat = &board.seats.entries[team->first_seat], *end = seat + team->seat_count, *few, *many;

    for (; seat < end; seat++)
        if (has_finished(seat, trusted))
            add_alike(&sides, digest_at(seat), 0, seat->rank, 0, seat);
    form_groups(&sides, &groups);
    few = groups.entries, many = few + groups.count - 1;
    story.chosen = allocate(job.size, 1);
    for (story.is_rehearsal = 1; story.is_rehearsal >= 0; story.is_rehearsal--) {
        story.headline = "mpidl: deadlock or wrong data: ";
        tell_accounts(few, many);
        tell_accounts(many, few);
        if (story.headline) /* the ledgers were full */
            tell("", "the members of a collective differ");
        tell_totals(few, many);
        if (story.is_rehearsal)
            look_up_meanings(is_ending);
    }
    story.is_rehearsal = 0;
    forget_meanings();
    libc_free(story.chosen);
    clear_index(&sides);
    clear_index(&groups);
}
