#ifndef HALO_H
#define HALO_H

/* Sends a row to one rank, and receives another rank's. */
void swap_rows(const double *mine, double *theirs, int width, int to, int from);

#endif
