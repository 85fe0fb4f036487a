/* What follows is not worth the compiler's time. */
#if defined __clang__
#pragma clang optimize off
#elif defined __OPTIMIZE__ && !defined __INTEL_COMPILER && !defined __NVCOMPILER
#define UNOPTIMISED
#pragma GCC push_options
#pragma GCC optimize("O0")
#endif
