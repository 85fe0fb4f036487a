/* What a report can say of the checked conditions. */

/* The first disagreement at a size where it proves nothing. */
static struct remark suspicion[2];
static int suspicious;

/* `verb` is "is" or "was last". */
PRIVATE void remark_on_site(struct remark *remark, const struct site *site, uwide value, const char *verb)
{
    append_place(TEXT(remark->place), site->at);
    if (site->kind == SITE_TRIPS)
        append(TEXT(remark->text), "the loop on `%s` makes %.0Lf trip%s", site->text, (long double)value,
               value == 1 ? "" : "s");
    else
        append(TEXT(remark->text), "`%s` %s %s", site->text, verb, value ? "true" : "false");
}

/* Fills at most 2 + REMEMBERED blank remarks, and returns how many. */
PRIVATE int remark_on_conditions(struct remark *remarks)
{
    int count = 0, i;

    for (i = 0; suspicious && i < 2; i++)
        remarks[count++] = suspicion[i];
    for (i = 0; i < REMEMBERED && outcomes[i].site; i++) {
        remarks[count].rank = job.rank;
        remark_on_site(&remarks[count++], outcomes[i].site, outcomes[i].value, "was last");
    }
    return count;
}
