// The C++ interface of CD++, which `cdpp build` includes before every source file. Models lean on
// indirect includes, so all of the core is here and the old header names stand for nothing.
//
// But for version 4, it must compile as C++98.
// Private names start with `cdpp`, so that they hide none of a model's.
//
// CDPP_VERSION_4      the interface of CD++ 4, which is C++11
// CDPP_FEW_STD_NAMES  only the common names of std are global
#ifndef CDPP_LEGACY_H
#define CDPP_LEGACY_H

#include <assert.h>
#include <ctype.h>
#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include <algorithm>
#include <deque>
#include <fstream>
#include <functional>
#include <iomanip>
#include <iostream>
#include <list>
#include <map>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#ifdef CDPP_VERSION_4
#include <cmath>
#include <limits>
#include <memory>
#include <set>
// Nearly every model has it from the template of CD++ 4, and it is slow unless precompiled.
#include <random>
#ifdef __GLIBCXX__
#define _GLIBCXX_PERMIT_BACKWARD_HASH
#include <ext/hash_map>
using __gnu_cxx::hash_map;
#endif
#endif

// The runtime's rand() is that of the C library on which CD++ was used.
#undef RAND_MAX
#define RAND_MAX 2147483647

// The names of CD++ 3 and 4. They are macros because models declare them as classes.
#define CollectMessage InternalMessage
#define ParallelMainSimulator MainSimulator
#define ParallelModelAdmin ModelAdmin
#define SingleParallelModelAdm SingleModelAdm
#ifdef CDPP_VERSION_4
#define Time VTime
#else
#define VTime Time
#define BasicPortMessage ExternalMessage
#define BasicExternalMessage ExternalMessage
#endif

#include "cdpp_cygwin.h"
#include "cdpp_text.h"
#include "cdpp_errors.h"
#include "cdpp_time.h"
#include "cdpp_port.h"
#ifdef CDPP_VERSION_4
#include "cdpp4_settings.h"
#include "cdpp4_truth.h"
#include "cdpp4_values.h"
#include "cdpp4_messages.h"
#include "cdpp4_ini.h"
#else
#include "cdpp_values.h"
#endif
#include "cdpp_model.h"
#include "cdpp_registry.h"
#include "cdpp_files.h"

// In CD++ 4 the name is free, so a model may have a member `Time`.
#ifdef CDPP_VERSION_4
#undef Time
typedef VTime Time;
#endif

namespace cdpp {
// Stands in for a local variable that a function returns by reference. The copy is never freed.
template <class T> T &lasting(T &local) { return *new T(local); }

// Stands in for `string::npos` in a comparison. With 32-bit addresses, an unsigned could equal it.
struct NoPosition {
    operator size_t() const { return std::string::npos; }
};
inline bool operator==(unsigned position, NoPosition) { return position == UINT_MAX; }
template <class T> bool operator==(T position, NoPosition) { return size_t(position) == std::string::npos; }
template <class T> bool operator!=(T position, NoPosition none) { return !(position == none); }
template <class T> bool operator==(NoPosition none, T position) { return position == none; }
template <class T> bool operator!=(NoPosition none, T position) { return !(position == none); }
}

// Before C++98 the library had no namespace, and derived comparisons from == and <.
#ifdef CDPP_FEW_STD_NAMES
using std::cerr; using std::cin; using std::cout; using std::deque; using std::endl;
using std::ends; using std::flush; using std::fstream; using std::ifstream; using std::ios;
using std::istream; using std::istringstream; using std::less; using std::list;
using std::make_pair; using std::map; using std::max; using std::min; using std::multimap;
using std::ofstream; using std::ostream; using std::ostringstream; using std::pair;
using std::setfill; using std::setprecision; using std::setw; using std::string;
using std::stringstream; using std::vector;
using std::abs; using std::boolalpha; using std::dec; using std::fixed; using std::hex;
using std::ios_base; using std::resetiosflags; using std::scientific; using std::setiosflags;
using std::showpoint; using std::ws;
using namespace std::rel_ops;
#else
using namespace std;
#endif

#endif
