// What the files of the runtime share. Models do not see it.
#ifndef CDPP_RUNTIME_H
#define CDPP_RUNTIME_H

#include "cdpp_plugin.h"

// The call in progress. It is null while a project's global variables are initialised.
CDPP_LINKAGE cdpp_call *cdpp_current_call(void);

// A project may have its own function of the same name. On Windows, the way of linking sees to that.
#if defined(_WIN32) || defined(__CYGWIN__)
#define CDPP_REPLACEABLE
#else
#define CDPP_REPLACEABLE __attribute__((weak))
#endif

#ifdef __cplusplus
#include "cdpp_legacy.h"

namespace cdpp {
// The call in progress, which `what` needs.
cdpp_call *callFor(const char *what);
}
#endif

#endif
