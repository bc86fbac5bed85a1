// The functions of RANLIB that CD++ shipped, on the run's random stream.
#ifndef CDPP_RANDLIB_H
#define CDPP_RANDLIB_H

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

#ifdef __cplusplus
}
#endif
#undef CDPP_INLINE

#endif
