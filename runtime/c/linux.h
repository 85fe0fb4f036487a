/* More of the C library, as it is on 64-bit Linux. */

struct stretch {
    word start, size;
};

struct signal_set {
    word bits[16];
};

/* Room for a pthread_attr_t, a struct sigaction or a posix_spawn_file_actions_t. */
struct opaque {
    word words[32];
};

struct folder_entry {
    word inode, offset;
    unsigned short size;
    unsigned char type;
    char name[256];
};

enum { CLOSE_ON_EXEC = 02000000 };
enum { TIME_OF_DAY = 0, MONOTONIC_CLOCK = 1, SET_MASK = 2, CHILD_SIGNAL = 17 };

extern void libc_qsort(void *, length, length, int (*)(const void *, const void *)) LIBC("qsort");
extern int *libc_errno(void) LIBC("__errno_location");

extern void *libc_stdout LIBC("stdout");
extern length libc_fwrite(const void *, length, length, void *) LIBC("fwrite");
extern int libc_fgetc(void *) LIBC("fgetc");
extern int libc_ftrylockfile(void *) LIBC("ftrylockfile");
extern void libc_funlockfile(void *) LIBC("funlockfile");

extern int libc_renameat(int, const char *, int, const char *) LIBC("renameat");
extern void *libc_opendir(const char *) LIBC("opendir");
extern struct folder_entry *libc_readdir(void *) LIBC("readdir");
extern int libc_closedir(void *) LIBC("closedir");

extern int libc_clock_gettime(int, struct moment *) LIBC("clock_gettime");
extern int libc_mprotect(void *, length, int) LIBC("mprotect");
extern int libc_getpagesize(void) LIBC("getpagesize");
extern long libc_read_memory(int, const struct stretch *, word, const struct stretch *, word, word) LIBC("process_vm_readv");
extern long libc_syscall(long, ...) LIBC("syscall");
extern int libc_prctl(int, ...) LIBC("prctl");
extern int libc_sigfillset(struct signal_set *) LIBC("sigfillset");
extern int libc_sigaddset(struct signal_set *, int) LIBC("sigaddset");
extern int libc_sigtimedwait(const struct signal_set *, void *, const struct moment *) LIBC("sigtimedwait");
extern int libc_sigaction(int, const struct opaque *, struct opaque *) LIBC("sigaction");

extern int libc_pipe2(int *, int) LIBC("pipe2");
extern int libc_waitpid(int, int *, int) LIBC("waitpid");
extern int libc_spawn(int *, const char *, const struct opaque *, const void *, const char *const *, const char *const *)
    LIBC("posix_spawnp");
extern int libc_actions_init(struct opaque *) LIBC("posix_spawn_file_actions_init");
extern int libc_actions_destroy(struct opaque *) LIBC("posix_spawn_file_actions_destroy");
extern int libc_actions_dup2(struct opaque *, int, int) LIBC("posix_spawn_file_actions_adddup2");
extern int libc_actions_open(struct opaque *, int, const char *, int, unsigned) LIBC("posix_spawn_file_actions_addopen");

/* Before glibc 2.34 these are in libraries that MPI loads, and the user need not link. */
#define LATE extern __attribute__((__weak__))
LATE void *libc_dlopen(const char *, int) LIBC("dlopen");
LATE int libc_thread_create(word *, const void *, void *(*)(void *), void *) LIBC("pthread_create");
LATE int libc_thread_join(word, void **, const struct moment *) LIBC("pthread_timedjoin_np");
LATE int libc_thread_kill(word, int) LIBC("pthread_kill");
LATE int libc_thread_mask(int, const struct signal_set *, struct signal_set *) LIBC("pthread_sigmask");
LATE int libc_thread_clock(word, int *) LIBC("pthread_getcpuclockid");
LATE int libc_key_create(unsigned *, void (*)(void *)) LIBC("pthread_key_create");
LATE int libc_key_set(unsigned, const void *) LIBC("pthread_setspecific");
LATE word libc_thread_self(void) LIBC("pthread_self");
