/* The values that the checked conditions had last. */

enum { REMEMBERED = 3 };

struct outcome {
    const struct site *site;
    uwide value;
};

/* The sites that this rank passed last, the latest first. The watcher reads them without a lock. */
static struct outcome outcomes[REMEMBERED];

static void remember(const struct site *site, uwide value)
{
    int i = 0;

    while (i < REMEMBERED - 1 && LOAD(outcomes[i].site) != site)
        i++;
    for (; i > 0; i--) {
        STORE(outcomes[i].site, LOAD(outcomes[i - 1].site));
        STORE(outcomes[i].value, LOAD(outcomes[i - 1].value));
    }
    STORE(outcomes[0].site, site);
    STORE(outcomes[0].value, value);
}
