// The sign function and the mathematical constants of CD++.
#ifndef CDPP_MATHINCL_H
#define CDPP_MATHINCL_H

#define M_INFINITO DBL_MAX
#define M_MINFINITO (-DBL_MAX)
#define M_GOLDEN 1.618033988749895
#define M_EULER_GAMMA 0.5772156649015329
#define M_ACCEL 9.80665
#define M_LIGHT 299792458

inline Value sign(Value number) { return (number > 0) - (number < 0); }

#endif
