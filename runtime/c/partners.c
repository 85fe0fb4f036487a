/* Who shakes hands with this rank at a site, from the site's rules. */

static struct partner **partner_by_rank;

static struct partner *partner_of(int rank)
{
    struct partner *partner = partner_by_rank[rank];
    int i;

    if (partner)
        return partner;
    partner = partner_by_rank[rank] = allocate(1, sizeof *partner);
    partner->rank = rank;
    partner->listening = MPI_REQUEST_NULL;
    for (i = 0; i < WINDOW; i++)
        partner->offers[i].request = MPI_REQUEST_NULL;
    partner->next = partners;
    return partners = partner;
}

static int bound(int value)
{
    return value < 0 ? job.size + value : value;
}

static int run_holds(const struct run *run, int rank)
{
    return rank >= bound(run->first) && rank <= bound(run->last) && (rank - bound(run->first)) % run->step == 0;
}

static int sole_partner(const struct rule *rule)
{
    if (rule->form == FORM_OFFSET)
        return job.rank + rule->operand;
    if (rule->form == FORM_WRAPPED)
        return ((job.rank + rule->operand) % job.size + job.size) % job.size;
    return rule->form == FORM_XOR ? job.rank ^ rule->operand : job.size - 1 - job.rank;
}

static void add_link(struct site_state *state, int *capacity, const struct rule *rule, int rank)
{
    if (rank < 0 || rank >= job.size || rank == job.rank)
        return;
    state->links = reserve(state->links, capacity, state->link_count + 1, sizeof *state->links);
    state->links[state->link_count].partner = partner_of(rank);
    state->links[state->link_count++].rule = rule;
}

static void link_site(const struct site *site, struct site_state *state)
{
    const struct plan *plan = site->plans;
    int capacity = 0, rank, i;

    while (plan->size && plan->size != job.size)
        plan++;
    state->linked = 1;
    state->proved = plan->size != 0;
    state->once = plan->once;
    for (i = 0; i < site->rule_count; i++) {
        const struct rule *rule = &site->rules[i];

        if (rule->size != plan->rules_size || !run_holds(&rule->ranks, job.rank))
            continue;
        if (rule->form != FORM_RANGE)
            add_link(state, &capacity, rule, sole_partner(rule));
        else
            for (rank = bound(rule->partners.first); rank <= bound(rule->partners.last); rank += rule->partners.step)
                add_link(state, &capacity, rule, rank);
    }
}
