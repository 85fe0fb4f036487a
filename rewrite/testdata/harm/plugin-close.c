/* A plug-in, which -DPLUGIN builds, makes a communicator and is unloaded with the name of its file. */
#include <mpi.h>
#ifdef PLUGIN
void make_team(MPI_Comm *team) { MPI_Comm_dup(MPI_COMM_WORLD, team); }
#else
#include <dlfcn.h>
#include <stdio.h>
#include <unistd.h>
int main(int argc, char **argv)
{
    MPI_Comm team;
    void (*make)(MPI_Comm *), *plugin;
    int rank, x = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    plugin = dlopen("./plugin.so", RTLD_NOW);
    *(void **)&make = dlsym(plugin, "make_team");
    make(&team);
    dlclose(plugin);
    if (rank == 0) {
        sleep(1);
        MPI_Send(&x, 1, MPI_INT, 1, argc - 1, team);
    } else if (rank == 1) {
        MPI_Recv(&x, 1, MPI_INT, 0, 0, team, MPI_STATUS_IGNORE); /* stuck: on the communicator made at */
    }
    printf("rank %d done\n", rank);
    MPI_Comm_free(&team);
    MPI_Finalize();
    return 0;
}
#endif
