#include "halo.h"

int next(int rank, int size) { return (rank + 1) % size; }
