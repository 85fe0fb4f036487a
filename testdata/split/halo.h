int next(int rank, int size);
void halo(int to, int from);
