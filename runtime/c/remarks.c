/* What a report can say of the checked conditions. */

/* The first disagreement at a size where it proves nothing. */
PRIVATE struct remark suspicion[2];
PRIVATE int suspicious;

/* `verb` is "is" or "was last". */
PRIVATE void remark_on_site(struct remark *remark, const struct site *site, uwide value, const char *verb)
{
    append_place(TEXT(remark->place), site->at);
    if (site->kind == SITE_TRIPS)
        append(TEXT(remark->text), "the loop on `%s` makes %.0f trip%s", site->text, (double)value, value == 1 ? "" : "s");
    else
        append(TEXT(remark->text), "`%s` %s %s", site->text, verb, value ? "true" : "false");
}
