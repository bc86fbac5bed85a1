/* What the C libraries of Cygwin and Linux declare, and that of Windows lacks. It is also C. */
#if defined(_WIN32) && !defined(CDPP_CYGWIN_H)
#define CDPP_CYGWIN_H

#include <stdint.h>
#include <stdlib.h>

/* The runtime's rand() has 31 bits, and that of Windows 15. */
#undef RAND_MAX
#define RAND_MAX 2147483647

typedef unsigned char u_char;
typedef unsigned short ushort, u_short;
typedef unsigned int uint, u_int;
typedef unsigned long ulong, u_long;
typedef uint8_t u_int8_t;
typedef uint16_t u_int16_t;
typedef uint32_t u_int32_t;
typedef uint64_t u_int64_t;

#ifdef __cplusplus
extern "C" {
#endif

long random(void);
void srandom(unsigned seed);

void srand48(long seed);
unsigned short *seed48(unsigned short state[3]);
double drand48(void);
long lrand48(void);
long mrand48(void);
double erand48(unsigned short state[3]);
long nrand48(unsigned short state[3]);
long jrand48(unsigned short state[3]);

void bzero(void *bytes, size_t count);
void bcopy(const void *from, void *to, size_t count);
int bcmp(const void *first, const void *second, size_t count);
char *index(const char *text, int letter);
char *rindex(const char *text, int letter);
char *strsep(char **rest, const char *separators);
char *strndup(const char *text, size_t most);

#ifdef __cplusplus
}
#endif

#endif
