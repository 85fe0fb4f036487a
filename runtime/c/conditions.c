/* The values that the checked conditions had last. */

enum { REMEMBERED = 3 };

struct outcome {
    const struct site *site;
    uwide value;
};

/* The sites that this rank passed last, the latest first. */
static struct outcome outcomes[REMEMBERED];

static void remember(const struct site *site, uwide value)
{
    int i = 0;

    while (i < REMEMBERED - 1 && outcomes[i].site != site)
        i++;
    for (; i > 0; i--)
        outcomes[i] = outcomes[i - 1];
    outcomes[0].site = site;
    outcomes[0].value = value;
}

PRIVATE void record(const struct site *table, int index, struct site_state *state, uwide value)
{
    (void)state;
    remember(&table[index], value);
}
