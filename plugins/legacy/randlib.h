// The functions of RANLIB that CD++ shipped, on the run's random stream.
#ifndef CDPP_RANDLIB_H
#define CDPP_RANDLIB_H

// RANLIB was C, so models may include this inside `extern "C"`.
extern "C++" {
namespace cdpp {
double uniform();
double sample(const char *distribution, double first);
double normal(double mean, double deviation);
double gamma(double shape);
double beta(double a, double b);
long binomial(long trials, double chance);
}

// They return what the x87 registers held, which is more exact than the float that was declared.
inline double ranf() { return cdpp::uniform(); }
inline double snorm() { return cdpp::normal(0, 1); }
inline double sexpo() { return cdpp::sample("exponential", 1); }
inline double sgamma(float shape) { return cdpp::gamma(shape); }
inline double genunf(float low, float high) { return static_cast<float>(low + (high - low) * ranf()); }
inline double gennor(float mean, float deviation) { return cdpp::normal(mean, deviation); }
inline double genexp(float mean) { return cdpp::sample("exponential", mean); }
inline double genchi(float degrees) { return cdpp::sample("chi", degrees); }
inline double gengam(float rate, float shape) { return cdpp::gamma(shape) / rate; }
inline double genbet(float a, float b) { return cdpp::beta(a, b); }
inline double genf(float upper, float lower) {
    const double numerator = genchi(upper) / upper;
    return numerator / (genchi(lower) / lower);
}
inline long ignpoi(float mean) { return static_cast<long>(cdpp::sample("poisson", mean)); }
inline long ignbin(long trials, float chance) { return cdpp::binomial(trials, chance); }
inline long ignuin(long low, long high) {
    return std::min(high, low + static_cast<long>(ranf() * static_cast<double>(high - low + 1)));
}
}

#endif
