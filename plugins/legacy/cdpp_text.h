// Conversions between text and numbers.
#ifndef CDPP_TEXT_H
#define CDPP_TEXT_H

typedef double Value;

// Text that is no number gives 0. Fractions are read in single precision.
float str2float(const std::string &text);
Value str2Value(const std::string &text);
int str2Int(const std::string &text);
std::string int2Str(int number);
inline float char2float(char digit) { return static_cast<float>(digit - '0'); }

std::string lowerCase(const std::string &text);
std::string upcase(const std::string &text);
std::string trimSpaces(const std::string &text);
bool isNumeric(const std::string &text);

#ifdef CDPP_VERSION_4
inline bool isDigitOrSpace(const std::string &text) { return text.find_first_not_of("0123456789 \t") == std::string::npos; }
inline std::string substringLenght(const std::string &text, int length) { return text.substr(0, std::max(length, 0)); }
typedef std::hash<std::string> HashString;

// One value, as printf would write it.
template <class T> std::string opadd(const char *format, T value) {
    std::vector<char> text(std::max(snprintf(nullptr, 0, format, value), 0) + 1);
    snprintf(text.data(), text.size(), format, value);
    return text.data();
}
#endif

// Cygwin's C library had these.
#ifndef _WIN32
int stricmp(const char *first, const char *second);
int strnicmp(const char *first, const char *second, size_t count);
#endif

std::string operator+(const std::string &text, int number);
std::string operator+(const std::string &text, double number);
std::string operator+(const std::string &text, long number);
std::string operator+(const std::string &text, unsigned number);
std::string operator+(const std::string &text, unsigned long number);

#endif
