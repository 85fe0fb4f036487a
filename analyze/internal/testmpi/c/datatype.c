/* Datatypes. A handle holds a vector's whole description, a byte to each number, or is minus the address of a map. */
#include <stdint.h>

#include "world.h"

enum { MAX_MESSAGE = 1 << 12, MAX_MAPPED = 64, LAST_BASIC = MPI_DOUBLE_INT };

struct layout {
    int item, blocks, length, stride; /* item in bytes; length and stride in items */
};

/* Where each byte of a struct lies. It is interned, and the executable is linked at low addresses. */
struct map {
    int size, extent, offsets[MAX_MAPPED];
};

static const struct map *map_of(MPI_Datatype type) { return (const struct map *)-(intptr_t)type; }

static struct layout layout_of(MPI_Datatype type) {
    static const int sizes[] = {[MPI_BYTE] = 1, [MPI_CHAR] = 1, [MPI_SHORT] = sizeof(short), [MPI_INT] = sizeof(int),
                                [MPI_UNSIGNED] = sizeof(int), [MPI_LONG] = sizeof(long), [MPI_DOUBLE] = sizeof(double),
                                [MPI_PACKED] = 1, [MPI_2INT] = 2 * sizeof(int), [MPI_DOUBLE_INT] = 2 * sizeof(double)};
    if (type <= LAST_BASIC) return (struct layout){sizes[type], 1, 1, 1};
    return (struct layout){sizes[type & 0xff], type >> 8 & 0xff, type >> 16 & 0xff, type >> 24};
}

int MPI_Type_vector(int blocks, int length, int stride, MPI_Datatype basic, MPI_Datatype *type) {
    if (basic < 0 || basic > LAST_BASIC || blocks < 1 || length < 0 || stride < length) give_up(INVALID);
    *type = basic | blocks << 8 | length << 16 | stride << 24;
    return MPI_SUCCESS;
}

int MPI_Type_contiguous(int count, MPI_Datatype basic, MPI_Datatype *type) { return MPI_Type_vector(1, count, count, basic, type); }

int MPI_Type_commit(MPI_Datatype *type) {
    (void)type;
    return MPI_SUCCESS;
}

int MPI_Type_size(MPI_Datatype type, int *size) {
    *size = bytes_of(1, type);
    return MPI_SUCCESS;
}

int MPI_Get_count(const MPI_Status *status, MPI_Datatype type, int *count) {
    int size = bytes_of(1, type);
    *count = !size ? 0 : status->bytes % size ? MPI_UNDEFINED : status->bytes / size;
    return MPI_SUCCESS;
}

int bytes_of(int count, MPI_Datatype type) {
    if (count < 0) give_up(INVALID);
    if (type < 0) return count * map_of(type)->size;
    struct layout l = layout_of(type);
    return count * l.blocks * l.length * l.item;
}

int extent_of(MPI_Datatype type) {
    if (type < 0) return map_of(type)->extent;
    struct layout l = layout_of(type);
    return ((l.blocks - 1) * l.stride + l.length) * l.item;
}

/* Returns where in a buffer the n-th byte of its message lies. */
static int offset_of(int n, MPI_Datatype type) {
    if (type < 0) return n / map_of(type)->size * extent_of(type) + map_of(type)->offsets[n % map_of(type)->size];
    if (type <= LAST_BASIC) return n;
    struct layout l = layout_of(type);
    int block = l.length * l.item;
    return n / block / l.blocks * extent_of(type) + n / block % l.blocks * l.stride * l.item + n % block;
}

static int make_map(int count, const int *lengths, const MPI_Aint *offsets, const MPI_Datatype *types, int extent, MPI_Datatype *type) {
    struct map map = {.extent = extent};
    for (int i = 0; i < count; i++)
        for (int n = 0; n < bytes_of(lengths[i], types[i]); n++) {
            if (map.size == MAX_MAPPED) give_up(CUT);
            map.offsets[map.size++] = offsets[i] + offset_of(n, types[i]);
        }
    *type = -(intptr_t)intern(&map, sizeof map);
    return MPI_SUCCESS;
}

/* A program must resize a struct before it sends more than one at a time. */
int MPI_Type_create_struct(int count, const int *lengths, const MPI_Aint *offsets, const MPI_Datatype *types, MPI_Datatype *type) {
    return make_map(count, lengths, offsets, types, 0, type);
}

int MPI_Type_create_resized(MPI_Datatype old, MPI_Aint lower, MPI_Aint extent, MPI_Datatype *type) {
    (void)lower;
    return make_map(1, &(int){1}, &(MPI_Aint){0}, &old, extent, type);
}

int MPI_Pack(const void *items, int count, MPI_Datatype type, void *room, int size, int *position, MPI_Comm comm) {
    int bytes = bytes_of(count, type);
    if (!comm || *position + bytes > size) give_up(INVALID);
    unpack(pack(items, count, type), (char *)room + *position, bytes, MPI_BYTE);
    *position += bytes;
    return MPI_SUCCESS;
}

int MPI_Unpack(const void *room, int size, int *position, void *items, int count, MPI_Datatype type, MPI_Comm comm) {
    int bytes = bytes_of(count, type);
    if (!comm || *position + bytes > size) give_up(INVALID);
    unpack(pack((const char *)room + *position, bytes, MPI_BYTE), items, count, type);
    *position += bytes;
    return MPI_SUCCESS;
}

const void *pack(const void *buffer, int count, MPI_Datatype type) {
    static char data[MAX_MESSAGE];
    int size = bytes_of(count, type);
    if (size > MAX_MESSAGE) give_up(CUT);
    for (int n = 0; n < size; n++) data[n] = ((const char *)buffer)[offset_of(n, type)];
    return size ? intern(data, size) : NULL;
}

void unpack(const void *data, void *buffer, int count, MPI_Datatype type) {
    int room = bytes_of(count, type), size = size_of(data);
    for (int n = 0; n < size && n < room; n++) ((char *)buffer)[offset_of(n, type)] = ((const char *)data)[n];
}

#define REDUCE(T)                                                                                                        \
    for (T *a = buffer, *b = (T *)data; count--; a++, b++)                                                               \
        *a = op == MPI_SUM ? *a + *b : op == MPI_LOR ? *a || *b : op == MPI_LAND ? *a && *b : (*a < *b) == (op == MPI_MIN) ? *a : *b

#define LOCATE(T)                                                                                  \
    for (struct { T value; int place; } *a = buffer, *b = (void *)data; count--; a++, b++)         \
        if (a->value == b->value ? b->place < a->place : (b->value < a->value) == (op == MPI_MINLOC)) *a = *b

void reduce(const void *data, void *buffer, int count, MPI_Datatype type, MPI_Op op) {
    switch (type) {
    case MPI_SHORT: REDUCE(short); break;
    case MPI_INT: REDUCE(int); break;
    case MPI_UNSIGNED: REDUCE(unsigned); break;
    case MPI_LONG: REDUCE(long); break;
    case MPI_DOUBLE: REDUCE(double); break;
    case MPI_2INT: LOCATE(int); break;
    case MPI_DOUBLE_INT: LOCATE(double); break;
    default: give_up(INVALID);
    }
}
