// Time, which CD++ 3 and 4 call VTime.
#ifndef CDPP_TIME_H
#define CDPP_TIME_H

typedef int Hours;
typedef int Minutes;
typedef int Seconds;
typedef int MSeconds;

// Hours, minutes, seconds and milliseconds. Only the hours can be negative.
class Time {
public:
    static const Time Zero;
    static const Time Inf;
    static const Time InvalidTime;

    // A lone int counts hours, and a float or a double counts seconds.
    Time(Hours h = 0, Minutes m = 0, Seconds s = 0, MSeconds ms = 0, double fraction = 0);
    Time(float seconds);
    Time(double seconds);
    Time(const std::string &text);
    // An array, not a pointer, since 0 is a pointer too.
    template <size_t N> Time(const char (&text)[N]) : cdppMillis(0), cdppNanos(0) { cdppRead(text); }

    Time &operator=(Hours h) { return *this = Time(h); }
    Time &operator=(float seconds) { return *this = Time(seconds); }
    Time &operator=(double seconds) { return *this = Time(seconds); }
    // Fields that the text lacks stay as they were.
    Time &operator=(const std::string &text) { return cdppRead(text); }
    template <size_t N> Time &operator=(const char (&text)[N]) { return cdppRead(text); }

    Hours hours() const;
    Minutes minutes() const;
    Seconds seconds() const;
    MSeconds mseconds() const;
    Time &hours(Hours h);
    Time &minutes(Minutes m);
    Time &seconds(Seconds s);
    Time &mseconds(MSeconds ms);
    // The fraction of a millisecond.
    double remaining() const { return cdppNanos / 1e6; }
    Time &remaining(double fraction);

#ifdef CDPP_VERSION_4
    double asMsecs() const { return cdppExactMillis(); }
#else
    float asMsecs() const { return static_cast<float>(cdppExactMillis()); }
#endif
    double asSecs() const { return cdppExactMillis() / 1000; }
    std::string asString() const;

    Time operator+(const Time &other) const;
    Time operator-(const Time &other) const;
    Time operator*(int factor) const;
    Time operator*(const Time &other) const { return Time(asSecs() * other.asSecs()); }
    Time operator/(int divisor) const;
    Time &operator+=(const Time &other) { return *this = *this + other; }
    Time &operator-=(const Time &other) { return *this = *this - other; }

    bool operator==(const Time &other) const;
    bool operator<(const Time &other) const;
    bool operator!=(const Time &other) const { return !(*this == other); }
    bool operator>(const Time &other) const { return other < *this; }
    bool operator<=(const Time &other) const { return !(other < *this); }
    bool operator>=(const Time &other) const { return !(*this < other); }

    static Time cdppFrom(long long millis, long long nanos);
    long long cdppToNanos() const;

private:
    Time &cdppRead(const std::string &text);
    double cdppExactMillis() const;

    long long cdppMillis;
    int cdppNanos;
};

std::ostream &operator<<(std::ostream &stream, const Time &time);
std::istream &operator>>(std::istream &stream, Time &time);

// In CD++ 4, a time that meets a double counts as its seconds, and the result is a double.
#ifdef CDPP_VERSION_4
#define CDPP_TIME_FIRST(Result, sign)                                                              \
    inline Result operator sign(const Time &time, double number) { return time.asSecs() sign number; }
#define CDPP_EITHER_FIRST(sign)                                                                    \
    CDPP_TIME_FIRST(double, sign)                                                                  \
    inline double operator sign(double number, const Time &time) { return number sign time.asSecs(); }
CDPP_EITHER_FIRST(+) CDPP_EITHER_FIRST(-) CDPP_EITHER_FIRST(*) CDPP_EITHER_FIRST(/)
CDPP_TIME_FIRST(bool, <) CDPP_TIME_FIRST(bool, <=) CDPP_TIME_FIRST(bool, >) CDPP_TIME_FIRST(bool, >=)
#undef CDPP_EITHER_FIRST
#undef CDPP_TIME_FIRST

#define ZERO VTime::Zero
#define PINFINITY VTime::Inf
#define INVALIDTIME VTime::InvalidTime
#endif

#endif
