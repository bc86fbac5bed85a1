// The C++ interface of CD++, which `cdpp build` includes before every source file. Models lean on
// indirect includes, so all of the core is here and the old header names stand for nothing.
//
// It must compile as C++98. Private names start with `cdpp`, so that they hide none of a model's.
//
// CDPP_VERSION_4      messages carry pointers to values, as in CD++ 4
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

// The runtime's rand() is that of the C library on which CD++ was used.
#undef RAND_MAX
#define RAND_MAX 2147483647

// The names of CD++ 3 and 4. They are macros because models declare them as classes.
#define VTime Time
#define CollectMessage InternalMessage
#define BasicPortMessage ExternalMessage
#define BasicExternalMessage ExternalMessage
#define ParallelMainSimulator MainSimulator
#define ParallelModelAdmin ModelAdmin
#define SingleParallelModelAdm SingleModelAdm

#include "cdpp_cygwin.h"
#include "cdpp_text.h"
#include "cdpp_errors.h"
#include "cdpp_time.h"
#include "cdpp_values.h"
#include "cdpp_model.h"
#include "cdpp_registry.h"
#include "cdpp_files.h"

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
