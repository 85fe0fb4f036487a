/* What every instrumented file shares with the runtime's body, which only a file
 * that starts MPI carries.
 *
 * The runtime includes no header but mpi.h, and every name in it gets the prefix
 * mpidl_ on its way into an output, so nothing of the user's can clash with it. */

#define PRIVATE static __attribute__((__unused__))

/* The tool puts this before each function, to keep it out of coverage reports and,
 * where the compiler can, out of a debugger's steps. */
#ifdef __has_attribute
#if __has_attribute(__no_profile_instrument_function__) && __has_attribute(__nodebug__)
#define UNCOUNTED __attribute__((__no_profile_instrument_function__, __nodebug__))
#elif __has_attribute(__no_profile_instrument_function__)
#define UNCOUNTED __attribute__((__no_profile_instrument_function__))
#endif
#endif
#ifndef UNCOUNTED
#define UNCOUNTED
#endif

/* For a thing that many files define, and that each executable or library keeps once. */
#define MERGED __attribute__((__weak__, __visibility__("hidden")))

/* Declares the C library's function `name` under a name of ours. */
#define QUOTE(text) #text
#define LABEL(prefix, name) __asm__(QUOTE(prefix) name)
#define LIBC(name) LABEL(__USER_LABEL_PREFIX__, name)

#define LOAD(variable) __atomic_load_n(&(variable), __ATOMIC_ACQUIRE)
#define STORE(variable, value) __atomic_store_n(&(variable), value, __ATOMIC_RELEASE)

__extension__ typedef long long wide;
__extension__ typedef unsigned long long uwide;
typedef char wide_has_64_bits[sizeof(wide) == 8 ? 1 : -1];

extern void *libc_fdopen(int, const char *) LIBC("fdopen");
extern int libc_fputs(const char *, void *) LIBC("fputs");
extern int libc_fflush(void *) LIBC("fflush");
extern char *libc_getenv(const char *) LIBC("getenv");
extern int libc_strcmp(const char *, const char *) LIBC("strcmp");

struct place {
    const char *file;
    int line;
};

struct site;
struct site_state;

/* What the body offers to the instrumented files of its process. */
struct services {
    void (*called_at)(const char *file, int line);
    void (*check)(const struct site *table, int index, struct site_state *state, uwide value);
    void (*adopt)(int stamp, int with_watch, int with_handshakes);
};

/* A file finds the body through MPI itself, since a linker may hide any symbol of
 * ours: the body answers a PMPI_Get_version whose two arguments are one inquiry.
 * The password changes with the form of anything in this file or in sites.h. */
enum { PASSWORD = 0x6d706432 };

struct inquiry {
    int password;
    const struct services *answer;
};

struct contact {
    const struct services *services;
    int given_up;
    const char *obstacle; /* why a body that is here has no hooks */
    void (*start)(void);  /* of a body that is here and has none */
};

extern MERGED struct contact contact;
MERGED struct contact contact;

/* How a body without hooks is found, once it has started. */
extern __attribute__((__weak__, __visibility__("default"))) const struct services *offered;
__attribute__((__weak__)) const struct services *offered;

#ifdef __ELF__
/* What objects of release 1 define: the state that they share, whose first member says
 * that their runtime has started, and a function of their body. */
extern __attribute__((__weak__)) int older_runtime LIBC("mpidl_shared");
extern __attribute__((__weak__)) int older_body(int) LIBC("mpidl_start_runtime");
#define OLDER_RUNTIME (&older_runtime)
#define HAS_OLDER_BODY (older_body != 0)
#else
#define OLDER_RUNTIME ((int *)0)
#define HAS_OLDER_BODY 0
#endif

PRIVATE void put_error(const char *text)
{
    static void *stream;

    if (!LOAD(stream))
        STORE(stream, libc_fdopen(2, "w"));
    if (stream) {
        libc_fputs(text, stream);
        libc_fflush(stream);
    }
}

PRIVATE const struct services *inquire(void)
{
    struct inquiry inquiry;

    inquiry.password = PASSWORD;
    inquiry.answer = 0;
    PMPI_Get_version(&inquiry.password, &inquiry.password);
    return inquiry.answer ? inquiry.answer : LOAD(offered);
}

PRIVATE void say_absence(void)
{
    put_error("mpidl-instrument: note: the run-time checks are off: ");
    put_error(contact.obstacle ? contact.obstacle
                               : "the file that calls MPI_Init is not instrumented; link with mpidl-cc, or start with mpidl-run");
    put_error("\n");
}

/* Says once that instrumented code runs with no body behind it. */
PRIVATE void note_absence(void)
{
    const char *mode = libc_getenv("MPIDL");
    int running = 0, ended = 0, rank = 0, *older = OLDER_RUNTIME;

    PMPI_Initialized(&running);
    PMPI_Finalized(&ended);
    if (!running || ended || __atomic_exchange_n(&contact.given_up, 1, __ATOMIC_RELAXED))
        return;
    PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
    if (rank != 0 || (mode && libc_strcmp(mode, "off") == 0))
        return;
    if (HAS_OLDER_BODY)
        put_error("mpidl-instrument: note: some files are not watched: an earlier release instrumented the one that calls MPI_Init\n");
    else if (!older || !*older)
        say_absence();
}

__attribute__((__noinline__)) PRIVATE const struct services *seek_services(void)
{
    if (!LOAD(contact.given_up)) {
        STORE(contact.services, inquire());
        if (!LOAD(contact.services))
            note_absence();
    }
    return LOAD(contact.services);
}

PRIVATE const struct services *find_services(void)
{
    const struct services *services = LOAD(contact.services);

    return services ? services : seek_services();
}
