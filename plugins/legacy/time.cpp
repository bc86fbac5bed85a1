#include "cdpp_runtime.h"

// A constructor cannot be defined under a typedef.
#ifdef CDPP_VERSION_4
#define Time VTime
#endif

namespace {
const long long SECOND = 1000, MINUTE = 60 * SECOND, HOUR = 60 * MINUTE;
const long long INFINITE = 32768 * HOUR - 1;

long long floorDivide(long long number, long long divisor) {
    return number / divisor - (number % divisor < 0);
}

int field(long long millis, long long size, long long next) {
    return static_cast<int>((millis - floorDivide(millis, next) * next) / size);
}

Time exactly(double seconds) {
    if (fabs(seconds) >= static_cast<double>(CDPP_INFINITY / CDPP_SECOND)) {
        return seconds > 0 ? Time::cdppFrom(INFINITE, 0) : Time(-32768);
    }
    return Time::cdppFrom(0, llround(seconds * 1e9));
}

// The classic kernel cuts to milliseconds, and with --legacy-bugs counts minutes twice.
Time fromSeconds(double seconds) {
    if (__builtin_isnan(seconds)) throw MException("it made a time from a value that is not a number");
    cdpp_call *call = cdpp_current_call();
    if (call && call->is_parallel) return exactly(seconds);
    const float size = static_cast<float>(fabs(seconds));
    if (!call) return exactly(copysign(trunc(size * 1000.0), seconds) / 1000);
    const cdpp_time nanos = call->host->legacy_delay(call, size);
    return nanos == CDPP_INFINITY ? exactly(seconds * 2) : Time::cdppFrom(0, seconds < 0 ? -nanos : nanos);
}

// The seconds in one of a unit that model files may use, or 0.
double unitSeconds(const std::string &unit) {
    return unit == "ms" ? 0.001 : unit == "s" ? 1 : unit == "min" ? 60 : unit == "h" ? 3600 : 0;
}
}

// A project's global variables may be made from these, so they come first.
#ifdef __APPLE__
#define CDPP_EARLY
#else
#define CDPP_EARLY __attribute__((init_priority(101)))
#endif
const Time Time::Zero CDPP_EARLY = Time(0);
const Time Time::Inf CDPP_EARLY = Time(32767, 59, 59, 999);
const Time Time::InvalidTime CDPP_EARLY = Time(-1);

Time::Time(Hours h, Minutes m, Seconds s, MSeconds ms, double fraction)
    : cdppMillis(h * HOUR + m * MINUTE + s * SECOND + ms), cdppNanos(0) {
    if (fraction != 0) *this = cdppFrom(cdppMillis, llround(fraction * CDPP_MILLISECOND));
}

Time::Time(float seconds) : cdppMillis(0), cdppNanos(0) { *this = fromSeconds(seconds); }
Time::Time(double seconds) : cdppMillis(0), cdppNanos(0) { *this = fromSeconds(seconds); }
Time::Time(const std::string &text) : cdppMillis(0), cdppNanos(0) { cdppRead(text); }

Time Time::cdppFrom(long long millis, long long nanos) {
    Time time;
    time.cdppMillis = millis + floorDivide(nanos, CDPP_MILLISECOND);
    time.cdppNanos = field(nanos, 1, CDPP_MILLISECOND);
    return time;
}

long long Time::cdppToNanos() const {
    const long long longest = CDPP_INFINITY / CDPP_MILLISECOND;
    if (cdppMillis == INFINITE || cdppMillis >= longest) return CDPP_INFINITY;
    return std::max(cdppMillis, -longest) * CDPP_MILLISECOND + cdppNanos;
}

double Time::cdppExactMillis() const { return static_cast<double>(cdppMillis) + cdppNanos / 1e6; }

Time &Time::cdppRead(const std::string &text) {
    char *unit = 0;
    const double count = strtod(text.c_str(), &unit);
    if (unit != text.c_str() && unitSeconds(unit) > 0) return *this = exactly(count * unitSeconds(unit));
    int h = hours(), m = minutes(), s = seconds(), ms = mseconds();
    double fraction = 0;
    sscanf(text.c_str(), "%d:%d:%d:%d:%lf", &h, &m, &s, &ms, &fraction);
    const cdpp_call *call = cdpp_current_call();
    return *this = Time(h, m, s, ms, call && call->is_parallel ? fraction : 0);
}

Hours Time::hours() const { return static_cast<Hours>(floorDivide(cdppMillis, HOUR)); }
Minutes Time::minutes() const { return field(cdppMillis, MINUTE, HOUR); }
Seconds Time::seconds() const { return field(cdppMillis, SECOND, MINUTE); }
MSeconds Time::mseconds() const { return field(cdppMillis, 1, SECOND); }

Time &Time::hours(Hours h) { return *this = Time(h, minutes(), seconds(), mseconds(), remaining()); }
Time &Time::minutes(Minutes m) { return *this = Time(hours(), m, seconds(), mseconds(), remaining()); }
Time &Time::seconds(Seconds s) { return *this = Time(hours(), minutes(), s, mseconds(), remaining()); }
Time &Time::mseconds(MSeconds ms) { return *this = Time(hours(), minutes(), seconds(), ms, remaining()); }
Time &Time::remaining(double fraction) { return *this = Time(hours(), minutes(), seconds(), mseconds(), fraction); }

std::string Time::asString() const {
    if (*this == Inf) return "...";
    char text[80];
    const cdpp_call *call = cdpp_current_call();
    const char *format = call && call->is_parallel ? "%02d:%02d:%02d:%03d:%g" : "%02d:%02d:%02d:%03d";
    snprintf(text, sizeof text, format, hours(), minutes(), seconds(), mseconds(), remaining());
    return text;
}

Time Time::operator+(const Time &other) const {
    if (*this == Inf || other == Inf) return Inf;
    return cdppFrom(cdppMillis + other.cdppMillis, cdppNanos + other.cdppNanos);
}

Time Time::operator-(const Time &other) const {
    if (*this == Inf || other == Inf) return Inf;
    return cdppFrom(cdppMillis - other.cdppMillis, cdppNanos - other.cdppNanos);
}

Time Time::operator*(int factor) const {
    return *this == Inf ? Inf : cdppFrom(cdppMillis * factor, static_cast<long long>(cdppNanos) * factor);
}

Time Time::operator/(int divisor) const {
    return *this == Inf || divisor == 0 ? Inf : cdppFrom(0, cdppToNanos() / divisor);
}

bool Time::operator==(const Time &other) const {
    return cdppMillis == other.cdppMillis && cdppNanos == other.cdppNanos;
}

bool Time::operator<(const Time &other) const {
    return cdppMillis != other.cdppMillis ? cdppMillis < other.cdppMillis : cdppNanos < other.cdppNanos;
}

std::ostream &operator<<(std::ostream &stream, const Time &time) { return stream << time.asString(); }

std::istream &operator>>(std::istream &stream, Time &time) {
    std::string text;
    if (stream >> text) time = text;
    return stream;
}
