// Functions of Real.
#ifndef CDPP_REALFUNC_H
#define CDPP_REALFUNC_H

#include "randlib.h"

#define CDPP_UNARY(name, formula)                                                                  \
    inline Real name(const Real &first) {                                                          \
        const double x = first.value();                                                            \
        return first.IsDefined() ? Real(static_cast<double>(formula)) : Real();                    \
    }
#define CDPP_BINARY(name, formula)                                                                 \
    inline Real name(const Real &first, const Real &second) {                                      \
        const double x = first.value(), y = second.value();                                        \
        return first.IsDefined() && second.IsDefined() ? Real(static_cast<double>(formula)) : Real(); \
    }

CDPP_UNARY(sin, sin(x)) CDPP_UNARY(cos, cos(x)) CDPP_UNARY(tan, tan(x))
CDPP_UNARY(asin, asin(x)) CDPP_UNARY(acos, acos(x)) CDPP_UNARY(atan, atan(x))
CDPP_UNARY(sinh, sinh(x)) CDPP_UNARY(cosh, cosh(x)) CDPP_UNARY(tanh, tanh(x))
CDPP_UNARY(asinh, asinh(x)) CDPP_UNARY(acosh, acosh(x)) CDPP_UNARY(atanh, atanh(x))
CDPP_UNARY(sec, 1 / cos(x)) CDPP_UNARY(cosec, 1 / sin(x)) CDPP_UNARY(cotan, 1 / tan(x))
CDPP_UNARY(radToDeg, x * 180 / M_PI) CDPP_UNARY(degToRad, x * M_PI / 180)
CDPP_UNARY(exp, exp(x)) CDPP_UNARY(ln, log(x)) CDPP_UNARY(log, log10(x)) CDPP_UNARY(sqrt, sqrt(x))
CDPP_UNARY(trunc, floor(x)) CDPP_UNARY(truncUpper, ceil(x)) CDPP_UNARY(round, rint(x))
CDPP_UNARY(abs, fabs(x)) CDPP_UNARY(fractional, fmod(x, 1.0)) CDPP_UNARY(sign, (x > 0) - (x < 0))
CDPP_UNARY(fact, tgamma(x + 1))
CDPP_BINARY(power, pow(x, y)) CDPP_BINARY(root, pow(x, 1 / y)) CDPP_BINARY(logn, log(x) / log(y))
CDPP_BINARY(remainder, fmod(x, y)) CDPP_BINARY(hip, hypot(x, y))
CDPP_BINARY(max, x > y ? x : y) CDPP_BINARY(min, x < y ? x : y)

CDPP_UNARY(randInt, rint(genunf(0, x))) CDPP_UNARY(exponential, genexp(x))
CDPP_UNARY(chi, genchi(x)) CDPP_UNARY(poisson, ignpoi(x))
CDPP_BINARY(uniform, genunf(x, y)) CDPP_BINARY(normal, gennor(x, y))
CDPP_BINARY(gamma, gengam(x, y)) CDPP_BINARY(beta, genbet(x, y))
CDPP_BINARY(binomial, ignbin(static_cast<long>(x), y))
inline Real random(const Real &) { return ranf(); }
inline Real randomSign(const Real &) { return ranf() < 0.5 ? -1 : 1; }

inline bool isInt(const Real &real) { return floor(real.value()) == real.value(); }
inline bool even(const Real &real) { return fmod(real.value(), 2.0) == 0; }
inline bool odd(const Real &real) { return isInt(real) && !even(real); }

#undef CDPP_UNARY
#undef CDPP_BINARY

#endif
