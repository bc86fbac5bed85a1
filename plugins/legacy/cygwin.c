/* The functions of cdpp_cygwin.h, with the results that they have on Linux. */
#include "cdpp_runtime.h"

#ifdef _WIN32
#include <fcntl.h>
#include <string.h>

#include "cdpp_cygwin.h"

/* As on Cygwin and Linux, a file holds the bytes that were written, and no line end is translated. */
__attribute__((constructor(101))) static void make_files_binary(void) { _fmode = _O_BINARY; }

/* POSIX fixes this generator. The lowest 16 of its 48 bits come first. */
static unsigned short shared_state[3];

static uint64_t advance(unsigned short state[3]) {
    const uint64_t before = state[0] | (uint64_t)state[1] << 16 | (uint64_t)state[2] << 32;
    const uint64_t after = (before * 0x5DEECE66DULL + 11) & 0xFFFFFFFFFFFFULL;
    for (int part = 0; part < 3; ++part) state[part] = (unsigned short)(after >> 16 * part);
    return after;
}

CDPP_REPLACEABLE void srand48(long seed) {
    shared_state[0] = 0x330E;
    shared_state[1] = (unsigned short)seed;
    shared_state[2] = (unsigned short)((unsigned long)seed >> 16);
}

CDPP_REPLACEABLE unsigned short *seed48(unsigned short state[3]) {
    static unsigned short previous[3];
    memcpy(previous, shared_state, sizeof previous);
    memcpy(shared_state, state, sizeof previous);
    return previous;
}

CDPP_REPLACEABLE double erand48(unsigned short state[3]) { return (double)advance(state) * 0x1p-48; }
CDPP_REPLACEABLE long nrand48(unsigned short state[3]) { return (long)(advance(state) >> 17); }
CDPP_REPLACEABLE long jrand48(unsigned short state[3]) { return (int32_t)(advance(state) >> 16); }
CDPP_REPLACEABLE double drand48(void) { return erand48(shared_state); }
CDPP_REPLACEABLE long lrand48(void) { return nrand48(shared_state); }
CDPP_REPLACEABLE long mrand48(void) { return jrand48(shared_state); }

CDPP_REPLACEABLE void bzero(void *bytes, size_t count) { memset(bytes, 0, count); }
CDPP_REPLACEABLE void bcopy(const void *from, void *to, size_t count) { memmove(to, from, count); }
CDPP_REPLACEABLE int bcmp(const void *first, const void *second, size_t count) {
    return memcmp(first, second, count);
}
CDPP_REPLACEABLE char *index(const char *text, int letter) { return strchr(text, letter); }
CDPP_REPLACEABLE char *rindex(const char *text, int letter) { return strrchr(text, letter); }

CDPP_REPLACEABLE char *strsep(char **rest, const char *separators) {
    char *word = *rest;
    if (!word) return NULL;
    char *end = word + strcspn(word, separators);
    *rest = *end ? end + 1 : NULL;
    *end = '\0';
    return word;
}

CDPP_REPLACEABLE char *strndup(const char *text, size_t most) {
    const size_t length = strnlen(text, most);
    char *copy = calloc(length + 1, 1);
    return copy ? memcpy(copy, text, length) : NULL;
}
#endif
