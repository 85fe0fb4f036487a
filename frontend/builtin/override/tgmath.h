/* <tgmath.h>, in place of the compiler's, which needs overloading. Each macro calls
 * the function of its own name and gives the result the type that C17 7.25 says. */
#ifndef _TGMATH_H
#define _TGMATH_H 1

#include <complex.h>
#include <math.h>

#define __tg_type(x) \
    __typeof__(_Generic((x) + 0, float: 0.f, long double: 0.L, float _Complex: (float _Complex)0, \
                        double _Complex: (double _Complex)0, \
                        long double _Complex: (long double _Complex)0, default: 0.))
#define __tg_real_type(x) \
    __typeof__(_Generic((x) + 0, float: 0.f, float _Complex: 0.f, long double: 0.L, \
                        long double _Complex: 0.L, default: 0.))
#define __tg_1(f, x) ((__tg_type(x))f(x))
#define __tg_2(f, x, y) ((__typeof__((__tg_type(x))0 + (__tg_type(y))0))f(x, y))
#define __tg_real(f, x) ((__tg_real_type(x))f(x))

#define acos(x) __tg_1(acos, x)
#define acosh(x) __tg_1(acosh, x)
#define asin(x) __tg_1(asin, x)
#define asinh(x) __tg_1(asinh, x)
#define atan(x) __tg_1(atan, x)
#define atanh(x) __tg_1(atanh, x)
#define cbrt(x) __tg_1(cbrt, x)
#define ceil(x) __tg_1(ceil, x)
#define conj(x) __tg_1(conj, x)
#define cos(x) __tg_1(cos, x)
#define cosh(x) __tg_1(cosh, x)
#define cproj(x) __tg_1(cproj, x)
#define erf(x) __tg_1(erf, x)
#define erfc(x) __tg_1(erfc, x)
#define exp(x) __tg_1(exp, x)
#define exp2(x) __tg_1(exp2, x)
#define expm1(x) __tg_1(expm1, x)
#define floor(x) __tg_1(floor, x)
#define lgamma(x) __tg_1(lgamma, x)
#define log(x) __tg_1(log, x)
#define log10(x) __tg_1(log10, x)
#define log1p(x) __tg_1(log1p, x)
#define log2(x) __tg_1(log2, x)
#define logb(x) __tg_1(logb, x)
#define nearbyint(x) __tg_1(nearbyint, x)
#define rint(x) __tg_1(rint, x)
#define round(x) __tg_1(round, x)
#define sin(x) __tg_1(sin, x)
#define sinh(x) __tg_1(sinh, x)
#define sqrt(x) __tg_1(sqrt, x)
#define tan(x) __tg_1(tan, x)
#define tanh(x) __tg_1(tanh, x)
#define tgamma(x) __tg_1(tgamma, x)
#define trunc(x) __tg_1(trunc, x)

#define atan2(x, y) __tg_2(atan2, x, y)
#define copysign(x, y) __tg_2(copysign, x, y)
#define fdim(x, y) __tg_2(fdim, x, y)
#define fmax(x, y) __tg_2(fmax, x, y)
#define fmin(x, y) __tg_2(fmin, x, y)
#define fmod(x, y) __tg_2(fmod, x, y)
#define hypot(x, y) __tg_2(hypot, x, y)
#define nextafter(x, y) __tg_2(nextafter, x, y)
#define pow(x, y) __tg_2(pow, x, y)
#define remainder(x, y) __tg_2(remainder, x, y)

#define carg(x) __tg_real(carg, x)
#define cimag(x) __tg_real(cimag, x)
#define creal(x) __tg_real(creal, x)
#define fabs(x) __tg_real(fabs, x)

#endif
