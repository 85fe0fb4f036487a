/* Datatypes. A handle holds a vector's whole description, a byte to each number. */
#include "world.h"

enum { MAX_MESSAGE = 1 << 12 };

struct layout {
    int item, blocks, length, stride; /* item in bytes; length and stride in items */
};

static struct layout layout_of(MPI_Datatype type) {
    static const int sizes[] = {[MPI_BYTE] = 1, [MPI_CHAR] = 1, [MPI_SHORT] = sizeof(short), [MPI_INT] = sizeof(int),
                                [MPI_UNSIGNED] = sizeof(int), [MPI_LONG] = sizeof(long), [MPI_DOUBLE] = sizeof(double)};
    if (type <= MPI_DOUBLE) return (struct layout){sizes[type], 1, 1, 1};
    return (struct layout){sizes[type & 0xff], type >> 8 & 0xff, type >> 16 & 0xff, type >> 24};
}

int MPI_Type_vector(int blocks, int length, int stride, MPI_Datatype basic, MPI_Datatype *type) {
    if (basic > MPI_DOUBLE || blocks < 1 || length < 0 || stride < length) give_up(INVALID);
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
    struct layout l = layout_of(type);
    if (count < 0) give_up(INVALID);
    return count * l.blocks * l.length * l.item;
}

int extent_of(MPI_Datatype type) {
    struct layout l = layout_of(type);
    return ((l.blocks - 1) * l.stride + l.length) * l.item;
}

/* Returns where in a buffer the n-th byte of its message lies. */
static int offset_of(int n, MPI_Datatype type) {
    if (type <= MPI_DOUBLE) return n;
    struct layout l = layout_of(type);
    int block = l.length * l.item;
    return n / block / l.blocks * extent_of(type) + n / block % l.blocks * l.stride * l.item + n % block;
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

void reduce(const void *data, void *buffer, int count, MPI_Datatype type, MPI_Op op) {
    switch (type) {
    case MPI_SHORT: REDUCE(short); break;
    case MPI_INT: REDUCE(int); break;
    case MPI_UNSIGNED: REDUCE(unsigned); break;
    case MPI_LONG: REDUCE(long); break;
    case MPI_DOUBLE: REDUCE(double); break;
    default: give_up(INVALID);
    }
}
