#ifdef SETS_EFFORT
#pragma GCC pop_options
#endif
