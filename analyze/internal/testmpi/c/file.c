/* Files, as communicators whose collectives need not wait. No call fails, and a file is always empty. */
#include "world.h"

#pragma GCC diagnostic ignored "-Wunused-parameter"

static int meet(const char *name, MPI_File file, MPI_Request *request) {
    return hand_over(post_exchange(name, NULL, NULL, 0, false, file), request, NULL);
}

int MPI_File_open(MPI_Comm comm, const char *name, int mode, MPI_Info info, MPI_File *file) { return split(__func__, comm, 0, 0, file); }
int MPI_File_close(MPI_File *file) { return disband(__func__, false, file); }
int MPI_File_write(MPI_File file, const void *buffer, int count, MPI_Datatype type, MPI_Status *status) { return MPI_SUCCESS; }

int MPI_File_iwrite_all(MPI_File file, const void *buffer, int count, MPI_Datatype type, MPI_Request *request) {
    return meet(__func__, file, request);
}

#define COLLECTIVE(name, ...) \
    int name(MPI_File file, ##__VA_ARGS__) { return meet(__func__, file, NULL); }
COLLECTIVE(MPI_File_sync)
COLLECTIVE(MPI_File_set_size, MPI_Offset size)
COLLECTIVE(MPI_File_set_view, MPI_Offset start, MPI_Datatype item, MPI_Datatype tile, const char *form, MPI_Info info)
COLLECTIVE(MPI_File_write_all, const void *buffer, int count, MPI_Datatype type, MPI_Status *status)
COLLECTIVE(MPI_File_write_ordered, const void *buffer, int count, MPI_Datatype type, MPI_Status *status)
COLLECTIVE(MPI_File_read_all, void *buffer, int count, MPI_Datatype type, MPI_Status *status)
COLLECTIVE(MPI_File_write_all_begin, const void *buffer, int count, MPI_Datatype type)
COLLECTIVE(MPI_File_write_all_end, const void *buffer, MPI_Status *status)
