// The polynomials of the QSS integrators of CD++ 4. Coefficients start with the constant term.
#ifndef CDPP_QSS_UTILS_H
#define CDPP_QSS_UTILS_H

namespace cdpp {
inline VTime earliest(const double *roots, int count) {
    VTime first = VTime::Inf;
    for (int index = 0; index < count; ++index) {
        if (roots[index] > 0) first = std::min(first, VTime(roots[index]));
    }
    return first;
}

// As in CD++ 4, a leading coefficient counts only if it is a thousandth of the next.
inline bool leads(const double *terms, int order) {
    return terms[order] != 0 && 1000 * fabs(terms[order]) >= fabs(terms[order - 1]);
}
}

// Each gives the time of the first root ahead, or infinity.
inline VTime minposroot_1(const double *terms) {
    const double root = terms[1] == 0 ? -1 : -terms[0] / terms[1];
    return root == 0 ? VTime::Zero : cdpp::earliest(&root, 1);
}

inline VTime minposroot_2(const double *terms) {
    if (!cdpp::leads(terms, 2)) return minposroot_1(terms);
    const double spread = sqrt(terms[1] * terms[1] - 4 * terms[2] * terms[0]);
    const double roots[] = {(spread - terms[1]) / (2 * terms[2]), -(spread + terms[1]) / (2 * terms[2])};
    return cdpp::earliest(roots, 2);
}

inline VTime minposroot_3(const double *terms) {
    if (!cdpp::leads(terms, 3)) return minposroot_2(terms);
    // With t = x - shift, the polynomial is x^3 + 3 p x - 2 q.
    const double shift = terms[2] / (3 * terms[3]), slope = terms[1] / terms[3];
    const double p = slope / 3 - shift * shift;
    const double q = (shift * slope - terms[0] / terms[3]) / 2 - shift * shift * shift;
    const double discriminant = p * p * p + q * q;
    if (discriminant >= 0) {
        const double root = cbrt(q + sqrt(discriminant)) + cbrt(q - sqrt(discriminant)) - shift;
        return cdpp::earliest(&root, 1);
    }
    double roots[3];
    for (int turn = 0; turn < 3; ++turn) {
        roots[turn] = 2 * sqrt(-p) * cos((acos(q / sqrt(-p * p * p)) + 2 * M_PI * turn) / 3) - shift;
    }
    return cdpp::earliest(roots, 3);
}

inline VTime minposroot(const double *terms, int order) {
    MASSERTMSG(order >= 1 && order <= 3, "the order of QSS is 1, 2 or 3")
    return order == 1 ? minposroot_1(terms) : order == 2 ? minposroot_2(terms) : minposroot_3(terms);
}

// Moves the polynomial's origin ahead.
inline void advance_time(double *terms, const VTime &delay, int order) {
    MASSERTMSG(order >= 1 && order <= 3, "the order of QSS is 1, 2 or 3")
    for (int done = 0; done < order; ++done) {
        for (int index = order - 1; index >= done; --index) terms[index] += delay.asSecs() * terms[index + 1];
    }
}

#endif
