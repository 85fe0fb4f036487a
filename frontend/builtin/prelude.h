/* What gcc and clang know without being told, for a parser that does not. It is
 * read before every file. A #disguise is a #define that #if cannot see. */

/* The parser needs these three. */
typedef __SIZE_TYPE__ __predefined_size_t;
typedef __WCHAR_TYPE__ __predefined_wchar_t;
typedef __PTRDIFF_TYPE__ __predefined_ptrdiff_t;

/* The types of packed enumerations. */
typedef signed char __mpidl_s08;
typedef unsigned char __mpidl_u08;
typedef short __mpidl_s16;
typedef unsigned short __mpidl_u16;
typedef int __mpidl_s32;
typedef unsigned __mpidl_u32;
typedef __INT64_TYPE__ __mpidl_s64;
typedef __UINT64_TYPE__ __mpidl_u64;

#disguise __extension__
#disguise _Nonnull
#disguise _Nullable
#disguise _Null_unspecified
#disguise __seg_fs
#disguise __seg_gs
#disguise __const__ __const
#disguise __float80 long double
#disguise __ibm128 long double
#disguise __ieee128 _Float128
#disguise __FUNCTION__ __func__
#disguise __PRETTY_FUNCTION__ __func__
#disguise __builtin_FUNCTION() __func__
#disguise __builtin_FILE() __FILE__
#disguise __builtin_LINE() __LINE__

#if __STDC_VERSION__ >= 202311L
#disguise true ((_Bool)1)
#disguise false ((_Bool)0)
#disguise nullptr ((void *)0)
#disguise constexpr const
#disguise static_assert _Static_assert
#disguise bool _Bool
#endif

/* Variable arguments. */
typedef void *__builtin_ms_va_list;
typedef void *__builtin_sysv_va_list;
void *__builtin_va_arg_impl(__builtin_va_list);
void __builtin_va_start(__builtin_va_list, ...);
void __builtin_va_end(__builtin_va_list);
#disguise __builtin_va_arg(list, ...) (*(__typeof__(__VA_ARGS__) *)__builtin_va_arg_impl(list))
#disguise __builtin_va_copy(to, from) ((void)((to) = (from)))

/* Built-ins that take a type. */
int __ccgo__types_compatible_p();
void *__builtin_converted();
#disguise __builtin_offsetof(type, member) ((__SIZE_TYPE__)&((type *)0)->member)
#disguise __builtin_types_compatible_p(a, b) __ccgo__types_compatible_p(*(__typeof__(a) *)0, *(__typeof__(b) *)0)
#disguise __builtin_convertvector(value, type) (*(type *)__builtin_converted(value))
#disguise __builtin_has_attribute(what, ...) __builtin_has_attribute()

/* Built-ins whose result has the type of an argument. The call stays in the tree. */
#disguise __mpidl_like(example, call) ((__typeof__(example))call)
#disguise __mpidl_atomic(name, object, ...) __mpidl_like(*(object), name(object, __VA_ARGS__))
#disguise __atomic_load_n(...) __mpidl_atomic(__atomic_load_n, __VA_ARGS__)
#disguise __atomic_exchange_n(...) __mpidl_atomic(__atomic_exchange_n, __VA_ARGS__)
#disguise __atomic_fetch_add(...) __mpidl_atomic(__atomic_fetch_add, __VA_ARGS__)
#disguise __atomic_fetch_sub(...) __mpidl_atomic(__atomic_fetch_sub, __VA_ARGS__)
#disguise __atomic_add_fetch(...) __mpidl_atomic(__atomic_add_fetch, __VA_ARGS__)
#disguise __atomic_sub_fetch(...) __mpidl_atomic(__atomic_sub_fetch, __VA_ARGS__)
#disguise __sync_fetch_and_add(...) __mpidl_atomic(__sync_fetch_and_add, __VA_ARGS__)
#disguise __sync_add_and_fetch(...) __mpidl_atomic(__sync_add_and_fetch, __VA_ARGS__)
#disguise __sync_val_compare_and_swap(...) __mpidl_atomic(__sync_val_compare_and_swap, __VA_ARGS__)
#disguise __sync_lock_test_and_set(...) __mpidl_atomic(__sync_lock_test_and_set, __VA_ARGS__)
#disguise __c11_atomic_load(...) __mpidl_atomic(__c11_atomic_load, __VA_ARGS__)
#disguise __c11_atomic_exchange(...) __mpidl_atomic(__c11_atomic_exchange, __VA_ARGS__)
#disguise __c11_atomic_fetch_add(...) __mpidl_atomic(__c11_atomic_fetch_add, __VA_ARGS__)
#disguise __c11_atomic_fetch_sub(...) __mpidl_atomic(__c11_atomic_fetch_sub, __VA_ARGS__)
#disguise __builtin_shuffle(a, ...) (*(__typeof__(a) *)__builtin_converted(a, __VA_ARGS__))
#disguise __builtin_shufflevector(a, ...) (*(__typeof__(a) *)__builtin_converted(a, __VA_ARGS__))

/* Built-ins whose result is no int, beyond those that the parser library lists.
 * Any other is declared when it is called. */
void __builtin_trap(void) __attribute__((noreturn));
long __builtin_expect_with_probability(long, long, double);
void *__builtin_assume_aligned(const void *, __SIZE_TYPE__, ...);
void *__builtin_memmove(void *, const void *, __SIZE_TYPE__);
void *__builtin_frame_address(unsigned);
void *__builtin_return_address(unsigned);
char *__builtin_strdup(const char *);
__SIZE_TYPE__ __builtin_dynamic_object_size(const void *, int);
long double __builtin_huge_vall(void);
double __builtin_powi(double, int);
double __builtin_fma(double, double, double);
double __builtin_fmin(double, double);
double __builtin_fmax(double, double);
double __builtin_log2(double);
double __builtin_round(double);
double _Complex __builtin_complex(double, double);
unsigned long long __builtin_ia32_rdtsc(void);
