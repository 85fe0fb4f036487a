/* This stands ahead of the programs, in the place of their #include lines. */
#include <ctype.h>
#include <math.h>
#include <signal.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "mpi.h"
#include "program.h"

#define malloc rank_malloc
#define calloc rank_calloc
#define realloc rank_realloc
#define free(pointer) ((void)(pointer))
#define rand rank_rand
#define srand(seed) ((void)(seed))
#define scanf rank_scanf
#undef getchar
#define getchar rank_getchar
#define fgets(line, size, stream) rank_gets(line, size)
#define getenv rank_getenv
#define strtok rank_strtok
#define exit rank_exit
#define abort() rank_exit(1)
#define raise rank_exit
#define assert(...) ((__VA_ARGS__) ? (void)0 : rank_exit(1))
