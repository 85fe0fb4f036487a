/* Where every hook and every check comes in. */

#if WITH_HOOKS
static int attend_life(struct invocation *v);

static int intercept(struct invocation *v)
{
    if (v->call->handling >= AS_INIT)
        return attend_life(v);
#if WITH_WATCH
    if (LOAD(record.is_on) && !is_ours)
        return record_call(v);
#endif
    return forward(v);
}
#endif

static void check_condition(const struct site *table, int index, struct site_state *state, uwide value)
{
#if WITH_HANDSHAKES
    if (greetings.open && table[index].kind != SITE_RECORD && !LOAD(job.retired)) {
        is_ours = 1;
        shake_hands(table, index, state, value);
        is_ours = 0;
    }
#endif
#if WITH_WATCH
    remember(&table[index], value);
#endif
    (void)table, (void)index, (void)state, (void)value;
}
