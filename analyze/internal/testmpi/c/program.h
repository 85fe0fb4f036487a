/* What a file of programs and the library know of each other. */
#include <stddef.h>

struct program {
    int (*main)(int, char **);
    struct { char *first, *past; } data, zeroed; /* its global variables lie between these */
};
extern const struct program programs[];

/* The functions of libc that have state, or end the process, once for each rank. */
void *rank_malloc(size_t);
void *rank_calloc(size_t, size_t);
void *rank_realloc(void *, size_t);
int rank_rand(void);
int rank_scanf(const char *, ...);
int rank_getchar(void);
char *rank_gets(char *, int);
char *rank_getenv(const char *);
char *rank_strtok(char *, const char *);
_Noreturn void rank_exit(int);
