#ifdef UNOPTIMISED
#pragma GCC pop_options
#endif
