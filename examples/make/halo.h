#ifndef HALO_H
#define HALO_H

#define CELLS 4

/* Fills cells[0] and cells[CELLS + 1] from the neighbouring ranks. */
void exchange_halo(double cells[CELLS + 2]);

#endif
