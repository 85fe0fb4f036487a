/* Byte strings that never change, each kept once: messages, plans and whole states. */
#include <stdint.h>

#include "world.h"

enum { BUCKETS = 1 << 14, ARENA_BYTES = 1 << 26 };

struct blob {
    struct blob *next;
    uint64_t hash;
    size_t size;
    int mark;
    _Alignas(16) char bytes[];
};

static struct blob *buckets[BUCKETS];
static _Alignas(16) char arena[ARENA_BYTES];
static size_t used;

static size_t footprint(size_t size) { return sizeof(struct blob) + (size + 15) / 16 * 16; }

static uint64_t hash_of(const char *bytes, size_t size) {
    uint64_t hash = size, word;
    size_t i = 0;
    for (; i + sizeof word <= size; i += sizeof word) {
        memcpy(&word, bytes + i, sizeof word);
        hash = (hash << 5 | hash >> 59) + word * 0x9e3779b97f4a7c15;
    }
    for (; i < size; i++) hash = hash * 131 + bytes[i];
    return hash ^ hash >> 32;
}

const void *intern(const void *bytes, size_t size) {
    uint64_t hash = hash_of(bytes, size);
    struct blob **bucket = &buckets[hash % BUCKETS], *b;
    for (b = *bucket; b; b = b->next)
        if (b->hash == hash && b->size == size && !memcmp(b->bytes, bytes, size)) return b->bytes;
    if (used + footprint(size) > sizeof arena) give_up(CUT);
    b = (struct blob *)(arena + used);
    used += footprint(size);
    *b = (struct blob){.next = *bucket, .hash = hash, .size = size};
    *bucket = b;
    return memcpy(b->bytes, bytes, size);
}

static struct blob *blob_of(const void *interned) { return (struct blob *)interned - 1; }

size_t size_of(const void *interned) { return interned ? blob_of(interned)->size : 0; }

/* The mark starts at zero, and is the caller's to use. */
int *mark_of(const void *interned) { return &blob_of(interned)->mark; }

void forget_interned(void) {
    for (size_t at = 0; at < used;) {
        struct blob *b = (struct blob *)(arena + at);
        buckets[b->hash % BUCKETS] = NULL;
        at += footprint(b->size);
    }
    used = 0;
}
