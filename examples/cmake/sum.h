#ifndef SUM_H
#define SUM_H

/* Returns, on rank 0, the sum of all ranks' parts, added in the order of rank. */
double ordered_sum(double part, int rank, int size);

#endif
