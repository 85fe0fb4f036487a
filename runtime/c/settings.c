/* The variables that steer the checks. */

static void complain_of(const char *name, const char *value, const char *remedy)
{
    char text[256] = "";

    append(TEXT(text), "%s=%.40s is ignored: %s", name, value, remedy);
    if (job.rank == 0)
        say_note(text);
}

static int variable_is(const char *name, const char *wanted)
{
    const char *value = libc_getenv(name);

    return value && libc_strcmp(value, wanted) == 0;
}

/* Returns null for a variable that is empty too. */
static const char *variable(const char *name)
{
    const char *value = libc_getenv(name);

    return value && *value ? value : 0;
}

/* Not by strtod, whose decimal point is that of the program's locale. */
static double read_seconds(const char *name, double otherwise)
{
    enum { LONGEST = 1000000000 };
    const char *value = variable(name), *c = value;
    double seconds = 0, unit = 1;
    int digits = 0;

    if (!value)
        return otherwise;
    for (; *c >= '0' && *c <= '9'; c++, digits++)
        seconds = 10 * seconds + (*c - '0');
    if (*c == '.')
        for (c++; *c >= '0' && *c <= '9'; c++, digits++)
            seconds += (unit /= 10) * (*c - '0');
    if (digits && !*c)
        return smaller(seconds, LONGEST);
    complain_of(name, value, "it must be a number of seconds, such as 10 or 0.5");
    return otherwise;
}

static void read_settings(void)
{
    enum { DEFAULT_PATIENCE = 10 };

    if (job.mode == MODE_OFF)
        return;
    if (job.mode == MODE_ABORT && variable("MPIDL") && !variable_is("MPIDL", "abort"))
        complain_of("MPIDL", variable("MPIDL"), "it must be abort, warn or off");
    job.patience = read_seconds("MPIDL_PATIENCE", DEFAULT_PATIENCE);
    job.stall_limit = read_seconds("MPIDL_STALL_LIMIT", 0);
}
