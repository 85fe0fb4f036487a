/* The body is compiled in every build. GCC takes half the time at this level, for code that is as quick. */
#if defined __OPTIMIZE__ && !defined __clang__ && !defined __INTEL_COMPILER && !defined __NVCOMPILER
#define SETS_EFFORT
#pragma GCC push_options
#pragma GCC optimize("O1", "optimize-sibling-calls")
#endif
