/* What differs in the C library on which CD++ was used. The plugin is linked so that its own code
 * calls these. They are C, so that no declaration of the system's has to be matched exactly. */
#include "cdpp_runtime.h"

static uint64_t state_before_the_run = 1;

CDPP_REPLACEABLE int rand(void) {
    cdpp_call *call = cdpp_current_call();
    if (call) return call->host->c_rand(call);
    state_before_the_run = state_before_the_run * 6364136223846793005ULL + 1;
    return (int)(state_before_the_run >> 32 & 0x7fffffff);
}

CDPP_REPLACEABLE void srand(unsigned seed) {
    cdpp_call *call = cdpp_current_call();
    if (call) call->host->c_srand(call, seed);
    state_before_the_run = seed;
}

CDPP_REPLACEABLE long random(void) { return rand(); }

CDPP_REPLACEABLE void srandom(unsigned seed) { srand(seed); }

#ifdef _WIN32
typedef int64_t Seconds;
#else
typedef long Seconds;
#endif

CDPP_REPLACEABLE Seconds time(Seconds *place) {
    cdpp_call *call = cdpp_current_call();
    const Seconds seconds = call ? (Seconds)call->host->c_clock(call) : 0;
    if (place) *place = seconds;
    return seconds;
}

#ifdef _WIN32
/* The headers of Windows turn `time` into this function, or into a call through this import. */
Seconds _time64(Seconds *place) { return time(place); }
Seconds (*__imp__time64)(Seconds *) = _time64;
#else
int getpid(void);
void exit(int status) __attribute__((noreturn));
void _Exit(int status) __attribute__((noreturn));

static int simulator_process;

__attribute__((constructor(101))) static void note_process(void) { simulator_process = getpid(); }

/* cdpp saves the results at `exit`. A process that the model has forked must not save them again. */
CDPP_REPLACEABLE void _exit(int status) {
    if (getpid() == simulator_process) exit(status);
    _Exit(status);
}
#endif
