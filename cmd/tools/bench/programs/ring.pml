/* The ring of patterns.c, on 16 ranks for 100 trips, with rendezvous channels. */
#define SIZE 16
chan link[SIZE] = [0] of { bit };

active [SIZE] proctype rank()
{
    byte trip = 0;
    do
    :: trip < 100 ->
        if
        :: _pid % 2 == 0 -> link[(_pid + 1) % SIZE]!0; link[_pid]?_
        :: else -> link[_pid]?_; link[(_pid + 1) % SIZE]!0
        fi;
        trip++
    :: else -> break
    od
}
