/* What follows is not worth the compiler's time. */
#if defined __clang__
#pragma clang optimize off
#elif defined SETS_EFFORT
#pragma GCC optimize("O0")
#endif
