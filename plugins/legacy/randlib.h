// The functions of RANLIB that CD++ shipped, on the run's random stream.
#ifndef CDPP_RANDLIB_H
#define CDPP_RANDLIB_H

#include <stdint.h>

#ifdef __cplusplus
#define CDPP_INLINE inline
extern "C" {
#else
#define CDPP_INLINE static inline
#endif

double cdppUniform(void);
double cdppSample(const char *distribution, double first);
double cdppSampleWithTwo(const char *distribution, double first, double second);

// RANLIB was C, so models may include this inside `extern "C"`.
#ifdef __cplusplus
}
extern "C++" {
#endif

// They return what the x87 registers held, which is more exact than the float that was declared.
CDPP_INLINE double ranf(void) { return cdppUniform(); }
CDPP_INLINE double snorm(void) { return cdppSampleWithTwo("normal", 0, 1); }
CDPP_INLINE double sexpo(void) { return cdppSample("exponential", 1); }
CDPP_INLINE double sgamma(float shape) { return cdppSample("chi", 2.0 * shape) / 2; }
CDPP_INLINE double genunf(float low, float high) { return (float)(low + (high - low) * ranf()); }
CDPP_INLINE double gennor(float mean, float deviation) { return cdppSampleWithTwo("normal", mean, deviation); }
CDPP_INLINE double genexp(float mean) { return cdppSample("exponential", mean); }
CDPP_INLINE double genchi(float degrees) { return cdppSample("chi", degrees); }
CDPP_INLINE double gengam(float rate, float shape) { return sgamma(shape) / rate; }
CDPP_INLINE double genbet(float a, float b) { return cdppSampleWithTwo("beta", a, b); }
CDPP_INLINE double genf(float upper, float lower) {
    const double numerator = genchi(upper) / upper;
    return numerator / (genchi(lower) / lower);
}
CDPP_INLINE long ignpoi(float mean) { return (long)cdppSample("poisson", mean); }
CDPP_INLINE long ignbin(long trials, float chance) {
    return (long)cdppSampleWithTwo("binomial", (double)trials, chance);
}
CDPP_INLINE long ignuin(long low, long high) {
    const long drawn = low + (long)(ranf() * (double)(high - low + 1));
    return drawn < high ? drawn : high;
}
CDPP_INLINE double gennch(float degrees, float offset) {
    const double central = degrees > 1.000001 ? genchi(degrees - 1) : 0;
    const double shifted = snorm() + __builtin_sqrt(offset);
    return central + shifted * shifted;
}
CDPP_INLINE double gennf(float upper, float lower, float offset) {
    const double numerator = gennch(upper, offset) / upper;
    return numerator / (genchi(lower) / lower);
}
CDPP_INLINE long ignnbn(long successes, float chance) {
    return ignpoi((float)(sgamma((float)successes) * (1 - chance) / chance));
}
CDPP_INLINE void genprm(long *items, int count) {
    for (; count > 0; ++items, --count) {
        long *const other = items + ignuin(0, count - 1), first = *items;
        *items = *other;
        *other = first;
    }
}
CDPP_INLINE void genmul(long trials, const float *chances, long kinds, long *counts) {
    float rest = 1;
    for (; kinds > 1; --kinds, ++counts, ++chances) {
        *counts = trials > 0 ? ignbin(trials, *chances < rest ? *chances / rest : 1) : 0;
        trials -= *counts;
        rest -= *chances;
    }
    *counts = trials;
}
CDPP_INLINE long mltmod(long first, long second, long modulus) { return (long)((int64_t)first * second % modulus); }

#ifdef __cplusplus
}
#endif
#undef CDPP_INLINE

#endif
