/* The C library, as far as it is the same on every POSIX system. A user's file may define
 * `write` or `remove` for itself, so only functions with unlikely names are used. */

typedef unsigned long word; /* holds any argument of an MPI function */
typedef __SIZE_TYPE__ length;

struct moment {
    long seconds, nanoseconds;
};

enum { HERE = -100 }; /* Linux's AT_FDCWD. Elsewhere it comes only with absolute paths, and is ignored */

extern void *libc_calloc(length, length) LIBC("calloc");
extern void *libc_realloc(void *, length) LIBC("realloc");
extern void libc_free(void *) LIBC("free");
extern int libc_vsnprintf(char *, length, const char *, __builtin_va_list) LIBC("vsnprintf");
extern long libc_strtol(const char *, char **, int) LIBC("strtol");
extern void libc_exit_now(int) LIBC("_Exit");

extern void *libc_fopen(const char *, const char *) LIBC("fopen");
extern int libc_fclose(void *) LIBC("fclose");
extern length libc_fread(void *, length, length, void *) LIBC("fread");

extern int libc_mkdirat(int, const char *, unsigned) LIBC("mkdirat");
extern int libc_unlinkat(int, const char *, int) LIBC("unlinkat");
extern int libc_symlinkat(const char *, int, const char *) LIBC("symlinkat");
extern long libc_readlinkat(int, const char *, char *, length) LIBC("readlinkat");
extern int libc_lchown(const char *, unsigned, unsigned) LIBC("lchown");
extern int libc_fchmodat(int, const char *, unsigned, int) LIBC("fchmodat");
extern char *libc_getcwd(char *, length) LIBC("getcwd");

#ifdef __linux__
#define libc_rmdir(path) libc_unlinkat(HERE, path, 0x200)
#else
extern int libc_rmdir(const char *) LIBC("rmdir");
#endif

extern int libc_getpid(void) LIBC("getpid");
extern int libc_getppid(void) LIBC("getppid");
extern unsigned libc_geteuid(void) LIBC("geteuid");
extern int libc_nanosleep(const struct moment *, struct moment *) LIBC("nanosleep");
extern int libc_sched_yield(void) LIBC("sched_yield");
