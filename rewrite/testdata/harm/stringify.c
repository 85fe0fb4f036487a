/* A macro passes a call on to another, which prints it. */
#include <mpi.h>
#include <stdio.h>
#define TRACE_AT(call, line) (printf("line %d: %s\n", line, #call), call)
#define TRACE(call) TRACE_AT(call, __LINE__)
int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    TRACE(MPI_Finalize());
    return 0;
}
