// The sign function and the mathematical constants of CD++.
#ifndef CDPP_MATHINCL_H
#define CDPP_MATHINCL_H

#define M_INFINITO DBL_MAX
#define M_MINFINITO (-DBL_MAX)
#define M_GOLDEN 1.618033988749895
#define M_EULER_GAMMA 0.5772156649015329
#define M_CATALAN 0.9159655941772

// The physical constants are those of 1986, in the units that CD++ chose.
#define M_ACCEL 9.80665
#define M_AMU 1.6605402e-27
#define M_AVOGADRO 6.0221367e23
#define M_BOHR_MAGNETON 9.2740154e-24
#define M_BOHR_RADIUS 5.29177249e-11
#define M_BOLTZMANN 1.380658e-23
#define M_ELECTRON_CHARGE 1.60217733e-19
#define M_ELECTRON_MASS 9.1093898e-28
#define M_FARADAY 96485.309
#define M_GRAV 6.67258e-11
#define M_IDEAL_GAS 22.4141
#define M_LIGHT 299792458
#define M_NEUTRON_MASS 1.6749286e-24
#define M_PEM 1836.152701
#define M_PLANCK 6.6260755e-34
#define M_PROTON_MASS 1.6726231e-24
#define M_RYDBERG 10973731.534
#define M_STEFAN_BOLTZMANN 5.67051e-8

inline Value sign(Value number) { return (number > 0) - (number < 0); }

#endif
