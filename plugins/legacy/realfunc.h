// Functions of Real. They are those of cell rules, and are undefined where those are.
#ifndef CDPP_REALFUNC_H
#define CDPP_REALFUNC_H

#include "randlib.h"

namespace cdpp {
#ifdef CDPP_VERSION_4
typedef TValBool Truth;
#else
typedef bool Truth;
#endif

inline bool isWhole(double x) { return floor(x) == x; }
inline double inverse(double x) { return x == 0 ? DBL_MAX : 1 / x; }
inline double divisor(double x, double y) { return y == 0 ? x : divisor(y, fmod(x, y)); }
inline double quantised(double x, double step) { return step == 0 ? x : ::trunc(x / step + DBL_EPSILON) * step; }

inline double tangent(double x) {
    const double angle = fmod(x, 2 * M_PI);
    return fabs(fabs(angle - M_PI) - M_PI / 2) <= 7.55e-8 ? DBL_MAX : tan(angle);
}

// The ways to choose `count` of `all`, in order or not.
inline double choices(double all, double count, bool isOrdered) {
    double ways = 1;
    for (; count > 0 && ways <= DBL_MAX; --count, --all) ways *= isOrdered ? all : all / count;
    return ways;
}

inline bool hasOddFactor(double x) {
    for (double factor = 3; factor * factor <= x; factor += 2) {
        if (fmod(x, factor) == 0) return true;
    }
    return false;
}

// The prime that is `count` after x. Beyond 2^53 a double cannot count.
inline double primeAfter(double x, double count) {
    for (x = std::max(floor(x), 1.0); count > 0; count -= x == 2 || (fmod(x, 2.0) != 0 && !hasOddFactor(x))) {
        if (++x >= 9007199254740992.0) return DBL_MAX;
    }
    return x;
}
}

#define CDPP_UNARY_IF(name, domain, formula)                                                       \
    inline Real name(const Real &first) {                                                          \
        const double x = first.value();                                                            \
        return x == x && (domain) ? Real(static_cast<double>(formula)) : Real();                   \
    }
#define CDPP_BINARY_IF(name, domain, formula)                                                      \
    inline Real name(const Real &first, const Real &second) {                                      \
        const double x = first.value(), y = second.value();                                        \
        return x == x && y == y && (domain) ? Real(static_cast<double>(formula)) : Real();         \
    }
#define CDPP_UNARY(name, formula) CDPP_UNARY_IF(name, true, formula)
#define CDPP_BINARY(name, formula) CDPP_BINARY_IF(name, true, formula)
#define CDPP_WHOLE (cdpp::isWhole(x) && cdpp::isWhole(y))

CDPP_UNARY(sin, sin(x)) CDPP_UNARY(cos, cos(x)) CDPP_UNARY(tan, cdpp::tangent(x))
CDPP_UNARY(asin, asin(x)) CDPP_UNARY(acos, acos(x)) CDPP_UNARY(atan, atan(x))
CDPP_UNARY(sinh, sinh(x)) CDPP_UNARY(cosh, cosh(x)) CDPP_UNARY(tanh, tanh(x))
CDPP_UNARY(asinh, asinh(x)) CDPP_UNARY(acosh, acosh(x)) CDPP_UNARY(atanh, atanh(x))
CDPP_UNARY(sec, cdpp::inverse(cos(x))) CDPP_UNARY(cosec, cdpp::inverse(sin(x)))
CDPP_UNARY(cotan, cdpp::inverse(cdpp::tangent(x)))
CDPP_UNARY(sech, 1 / cosh(x)) CDPP_UNARY(cosech, cdpp::inverse(sinh(x)))
// CD++ defines these otherwise than textbooks do.
CDPP_UNARY(asec, atan(x / sqrt(x * x - 1)) - (x < 0) * M_PI / 2) CDPP_UNARY(acotan, atan(x) + M_PI / 2)
CDPP_UNARY(asech, x == 0 ? DBL_MAX : log(sqrt(2 - x * x) / x))
CDPP_UNARY(acosech, x == 0 ? DBL_MAX : log(sqrt(2 + x * x) / fabs(x)))
CDPP_UNARY(acotanh, x == 1 ? DBL_MAX : log((x + 1) / (x - 1)) / 2)
CDPP_BINARY_IF(power, x >= 0 && cdpp::isWhole(y), pow(x, y))

CDPP_UNARY(exp, exp(x)) CDPP_UNARY(sqrt, sqrt(x))
CDPP_UNARY_IF(ln, x > 0, log(x)) CDPP_UNARY_IF(log, x > 0, log10(x))
CDPP_BINARY_IF(logn, x > 0 && y > 0, log(x) / log(y))
CDPP_BINARY_IF(root, x >= 0 && y != 0, x == 0 ? 0 : exp(1 / y * log(x)))
CDPP_UNARY(trunc, floor(x)) CDPP_UNARY(truncUpper, ceil(x)) CDPP_UNARY(round, rint(x))
CDPP_UNARY(abs, fabs(x)) CDPP_UNARY(fractional, fmod(x, 1.0)) CDPP_UNARY(sign, (x > 0) - (x < 0))
CDPP_BINARY(remainder, fmod(x, y)) CDPP_BINARY(max, x > y ? x : y) CDPP_BINARY(min, x < y ? x : y)

CDPP_UNARY_IF(fact, cdpp::isWhole(x) && x >= 0, cdpp::choices(x, x, true))
CDPP_BINARY_IF(comb, CDPP_WHOLE && x >= y && x > 0, cdpp::choices(x, y, false))
CDPP_BINARY_IF(gcd, CDPP_WHOLE, cdpp::divisor(x, y)) CDPP_BINARY_IF(mcm, CDPP_WHOLE, x / cdpp::divisor(x, y) * y)
CDPP_UNARY(nextPrime, cdpp::primeAfter(x, 1))
CDPP_UNARY_IF(nth_Prime, cdpp::isWhole(x) && x >= 1, cdpp::primeAfter(1, x))

CDPP_UNARY(radToDeg, x * 180 / M_PI) CDPP_UNARY(degToRad, x * M_PI / 180)
CDPP_BINARY_IF(hip, x >= 0 && y >= 0, sqrt(x * x + y * y)) CDPP_BINARY(rectToPolar_r, sqrt(x * x + y * y))
CDPP_BINARY(rectToPolar_angle, atan((second / first).value()))
CDPP_BINARY_IF(polarToRect_x, x >= 0, x * cos(y)) CDPP_BINARY_IF(polarToRect_y, x >= 0, x * sin(y))
CDPP_UNARY(CtoF, 9 * x / 5 + 32) CDPP_UNARY(CtoK, x + 273) CDPP_UNARY(KtoC, x - 273)
CDPP_UNARY(FtoC, (x - 32) * 5 / 9) CDPP_UNARY(KtoF, CtoF(x - 273).value()) CDPP_UNARY(FtoK, FtoC(x).value() + 273)

CDPP_UNARY(random, ranf()) CDPP_UNARY(randomSign, ranf() < 0.5 ? -1 : 1)
CDPP_UNARY_IF(randInt, x >= 0, rint(genunf(0, x))) CDPP_BINARY_IF(uniform, x <= y, genunf(x, y))
CDPP_UNARY_IF(exponential, x >= 0, genexp(x)) CDPP_UNARY_IF(poisson, x >= 0, ignpoi(x))
CDPP_UNARY_IF(chi, x > 0, genchi(x)) CDPP_BINARY_IF(normal, y >= 0, gennor(x, y))
CDPP_BINARY_IF(gamma, x > 0 && y > 0, gengam(x, y)) CDPP_BINARY_IF(f, x > 0 && y > 0, genf(x, y))
CDPP_BINARY_IF(beta, x >= 1e-37 && y >= 1e-37, genbet(x, y))
CDPP_BINARY_IF(binomial, cdpp::isWhole(x) && x >= 0 && y >= 0 && y <= 1, ignbin(static_cast<long>(x), y))

inline cdpp::Truth isUndefinedReal(const Real &x) { return cdpp::Truth(x.IsUndefined()); }
inline cdpp::Truth isInt(const Real &x) { return cdpp::Truth(cdpp::isWhole(x.value())); }
inline cdpp::Truth even(const Real &x) { return cdpp::Truth(fmod(x.value(), 2.0) == 0); }
inline cdpp::Truth odd(const Real &x) { return isInt(x) && !even(x); }
// As in CD++, 1 counts and 2 does not.
inline cdpp::Truth isPrime(const Real &x) { return cdpp::Truth(x.value() > 0 && odd(x) && !cdpp::hasOddFactor(x.value())); }

inline Real realIf(cdpp::Truth test, const Real &ifTrue, const Real &otherwise) { return test == 1 ? ifTrue : otherwise; }

#ifdef CDPP_VERSION_4
inline Real realIfu(TValBool test, const Real &ifTrue, const Real &ifFalse, const Real &ifUndefined) {
    return test == -1 ? ifUndefined : realIf(test, ifTrue, ifFalse);
}

inline value_ptr valueWithQuantum(const AbstractValue &value, const Real &step) {
    std::vector<double> numbers;
    value.cdppAddTo(numbers);
    std::vector<Real> cut(numbers.size());
    std::transform(numbers.begin(), numbers.end(), cut.begin(), [&](double x) { return cdpp::quantised(x, step.value()); });
    if (value.type() == CellValueType::real) return AbstractValue::to_value_ptr(cut.at(0));
    return AbstractValue::to_value_ptr(Tuple<Real>(&cut));
}
#else
CDPP_BINARY(valueWithQuantum, cdpp::quantised(x, y))
#endif

#undef CDPP_UNARY_IF
#undef CDPP_BINARY_IF
#undef CDPP_UNARY
#undef CDPP_BINARY
#undef CDPP_WHOLE

#endif
