/* MPIDL and MPIDL_PATIENCE. */

static void complain_of(const char *name, const char *value, const char *remedy)
{
    char text[256] = "";

    append(TEXT(text), "%s=%.40s is ignored: %s", name, value, remedy);
    if (job.rank == 0)
        say_note(text);
}

static enum mode read_mode(void)
{
    const char *value = libc_getenv("MPIDL");

    if (value && libc_strcmp(value, "off") == 0)
        return MODE_OFF;
    if (value && libc_strcmp(value, "warn") == 0)
        return MODE_WARN;
    if (value && *value && libc_strcmp(value, "abort") != 0)
        complain_of("MPIDL", value, "it must be abort, warn or off");
    return MODE_ABORT;
}

/* Not by strtod, whose decimal point is that of the program's locale. */
static double read_patience(void)
{
    enum { DEFAULT_PATIENCE = 10 };
    const char *value = libc_getenv("MPIDL_PATIENCE"), *c = value;
    double seconds = 0, unit = 1;
    int digits = 0;

    if (!value || !*value)
        return DEFAULT_PATIENCE;
    for (; *c >= '0' && *c <= '9'; c++, digits++)
        seconds = 10 * seconds + (*c - '0');
    if (*c == '.')
        for (c++; *c >= '0' && *c <= '9'; c++, digits++)
            seconds += (unit /= 10) * (*c - '0');
    if (digits && !*c)
        return seconds;
    complain_of("MPIDL_PATIENCE", value, "it must be a number of seconds, such as 10 or 0.5");
    return DEFAULT_PATIENCE;
}
