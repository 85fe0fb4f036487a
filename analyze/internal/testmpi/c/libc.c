/* What each rank has of libc for itself. All the rest is the real thing. */
#include <stdarg.h>
#include <stdio.h>

#include "world.h"

enum { HEADER = 16 }; /* ahead of each block, for its size */

void *rank_malloc(size_t size) {
    char *block = allocate(HEADER + size);
    memcpy(block, &size, sizeof size);
    return block + HEADER;
}

void *rank_calloc(size_t count, size_t size) { return rank_malloc(count * size); }

void *rank_realloc(void *old, size_t size) {
    size_t old_size;
    if (!old) return rank_malloc(size);
    memcpy(&old_size, (char *)old - HEADER, sizeof old_size);
    return memcpy(rank_malloc(size), old, old_size < size ? old_size : size);
}

static struct input *input(void) { return &job.inputs[me - ranks]; }

int rank_rand(void) { return input()->random; }

int rank_scanf(const char *format, ...) {
    va_list args;
    va_start(args, format);
    int items = vsscanf(input()->stdin_text, format, args);
    va_end(args);
    return items;
}

int rank_getchar(void) { return *input()->stdin_text ? *input()->stdin_text : EOF; }

char *rank_gets(char *line, int size) { return *input()->stdin_text && snprintf(line, size, "%s", input()->stdin_text) ? line : NULL; }

char *rank_getenv(const char *name) {
    (void)name;
    return *input()->variable ? input()->variable : NULL;
}

char *rank_strtok(char *text, const char *separators) { return strtok_r(text, separators, &me->token); }

void rank_exit(int status) {
    (void)status;
    for (;;) yield(ENDED, false);
}
