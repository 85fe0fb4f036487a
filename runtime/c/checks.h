/* What the tool wraps around a condition. The tables are reached only through
 * functions, which an OpenMP region need not list among its variables. */

PRIVATE void check(int index, uwide value)
{
    const struct services *services = states[index].done ? 0 : find_services();

    if (services)
        services->check(sites, index, &states[index], value);
}

/* Notes whether a counted loop is under way, and says whether it was. */
PRIVATE int set_looping(int index, int looping)
{
    int before = states[index].looping;

    states[index].looping = looping;
    return before;
}

/* The number of k >= 0 with low + k * step < high, or <= if inclusive. */
PRIVATE uwide trip_count(wide low, wide high, wide step, int inclusive)
{
    if (low > high || (low == high && !inclusive))
        return 0;
    return ((uwide)high - (uwide)low - (inclusive ? 0u : 1u)) / (uwide)step + 1;
}

/* c  becomes  (c) ? TRUE(0) : FALSE(0), from which the compiler still sees that
 * the branch follows c. */
#define TRUE(index) ((void)check(index, 1), 1)
#define FALSE(index) ((void)check(index, 0), 0)

/* i < n  becomes  FIRST(0, (i), (n), 1, 0), (i < n) ? 1 : LAST(0) */
#define FIRST(index, low, high, step, inclusive) \
    (set_looping(index, 1) ? (void)0 : check(index, trip_count((wide)low, (wide)high, step, inclusive)))
#define LAST(index) ((void)set_looping(index, 0), 0)
