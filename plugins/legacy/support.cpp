// Text, exceptions, random numbers, files and memory.
#include "cdpp_runtime.h"

#include <dirent.h>
#include <new>
#include <sys/stat.h>

#include "distri.h"
#include "randlib.h"

CDPP_REPLACEABLE float str2float(const std::string &text) { return strtof(text.c_str(), 0); }
CDPP_REPLACEABLE Value str2Value(const std::string &text) { return strtof(text.c_str(), 0); }
CDPP_REPLACEABLE int str2Int(const std::string &text) { return atoi(text.c_str()); }

template <class T> static std::string printed(const char *format, T number) {
    char text[32];
    snprintf(text, sizeof text, format, number);
    return text;
}

CDPP_REPLACEABLE std::string int2Str(int number) { return printed("%d", number); }
CDPP_REPLACEABLE std::string operator+(const std::string &text, int number) {
    return text + printed("%02d", number);
}
CDPP_REPLACEABLE std::string operator+(const std::string &text, double number) {
    return text + printed("%03.3g", number);
}
CDPP_REPLACEABLE std::string operator+(const std::string &text, long number) {
    return text + printed("%02ld", number);
}
CDPP_REPLACEABLE std::string operator+(const std::string &text, unsigned number) {
    return text + printed("%02u", number);
}
CDPP_REPLACEABLE std::string operator+(const std::string &text, unsigned long number) {
    return text + printed("%02lu", number);
}

static std::string mapped(std::string text, int (*change)(int)) {
    for (size_t at = 0; at < text.size(); ++at) {
        text[at] = static_cast<char>(change(static_cast<unsigned char>(text[at])));
    }
    return text;
}

CDPP_REPLACEABLE std::string lowerCase(const std::string &text) { return mapped(text, tolower); }
CDPP_REPLACEABLE std::string upcase(const std::string &text) { return mapped(text, toupper); }

CDPP_REPLACEABLE std::string trimSpaces(const std::string &text) {
    std::string kept(text);
    kept.erase(std::remove(kept.begin(), kept.end(), ' '), kept.end());
    return kept;
}

CDPP_REPLACEABLE bool isNumeric(const std::string &text) {
    return text.find_first_not_of("0123456789") == std::string::npos;
}

#ifndef _WIN32
CDPP_REPLACEABLE int stricmp(const char *first, const char *second) { return strcasecmp(first, second); }
CDPP_REPLACEABLE int strnicmp(const char *first, const char *second, size_t count) {
    return strncasecmp(first, second, count);
}
#endif

MException &MException::addText(const std::string &text) {
    if (!text.empty()) cdppTexts.push_back(text);
    return *this;
}

MException &MException::addLocation(const std::string &location) {
    cdppLocations.push_back(location);
    return *this;
}

std::ostream &MException::print(std::ostream &stream) const { return stream << *this << '\n'; }

std::ostream &operator<<(std::ostream &stream, const MException &exception) {
    typedef std::list<std::string>::const_iterator Item;
    const std::list<std::string> &texts = exception.textList(), &places = exception.locationList();
    stream << exception.type();
    if (!exception.description().empty()) stream << ": " << exception.description();
    for (Item text = texts.begin(); text != texts.end(); ++text) stream << ": " << *text;
    for (Item place = places.begin(); place != places.end(); ++place) stream << " (" << *place << ')';
    return stream;
}

static double draw(const char *distribution, const double *parameters, size_t count) {
    cdpp_call *call = cdpp::callFor("a random number");
    return call->host->sample(call, distribution, parameters, count);
}

Distribution::Distribution() {
    if (cdpp_call *call = cdpp_current_call()) call->host->reseed(call);
}

Distribution *Distribution::create(const std::string &name) {
    const std::string kind = lowerCase(name);
    if (kind == "chi") return new ChiDistribution;
    if (kind == "constant") return new ConstantDistribution;
    if (kind == "exponential") return new ExponentialDistribution;
    if (kind == "normal") return new NormalDistribution;
    if (kind == "poisson") return new PoissonDistribution;
    throw InvalidDistribution("there is no distribution `" + name + "`");
}

static unsigned checked(unsigned index, int count) {
    if (index >= static_cast<unsigned>(count)) throw MException("the distribution has no parameter number " + int2Str(index));
    return index;
}

std::string Distribution::getVar(unsigned index) const { return get(checked(index, varCount())); }
Distribution &Distribution::setVar(unsigned index, float value) { return set(checked(index, varCount()), value); }

namespace cdpp {
NamedDistribution::NamedDistribution(const char *name, const char *first, const char *second)
    : cdppName(name), cdppKeys(), cdppValues() {
    cdpp_call *call = cdpp_current_call();
    // The first CD++ called the mean of a Poisson distribution `lambda`.
    const bool isLambda = call && !strcmp(name, "poisson") && !call->host->parameter(call, 0, first) &&
                          call->host->parameter(call, 0, "lambda");
    cdppKeys[0] = isLambda ? "lambda" : first;
    cdppKeys[1] = second;
}

Distribution &NamedDistribution::set(unsigned index, float value) {
    cdppValues[index] = value;
    return *this;
}

Distribution::cdppDraw NamedDistribution::get() { return static_cast<cdppDraw>(draw(cdppName, cdppValues, varCount())); }
}

double cdppUniform() {
    cdpp_call *call = cdpp::callFor("a random number");
    return call->host->random(call);
}

double cdppSample(const char *distribution, double first) { return draw(distribution, &first, 1); }

double cdppSampleWithTwo(const char *distribution, double first, double second) {
    const double parameters[] = {first, second};
    return draw(distribution, parameters, 2);
}

namespace cdpp {
static bool exists(const std::string &path) {
    struct stat facts;
    return stat(path.c_str(), &facts) == 0;
}

// The entry of a folder that has this name in any case, or else the name.
static std::string entryIn(const std::string &folder, const std::string &name) {
    DIR *entries = exists(folder + name) ? 0 : opendir((folder + ".").c_str());
    if (!entries) return name;
    std::string found = name;
    while (const dirent *entry = readdir(entries)) {
        if (lowerCase(entry->d_name) == lowerCase(name)) found = entry->d_name;
    }
    closedir(entries);
    return found;
}

std::string findFile(const std::string &name, bool isReplaced) {
    if (exists(name)) return name;
    std::string path;
    size_t start = 0;
    for (size_t end; (end = name.find_first_of("/\\", start)) != std::string::npos; start = end + 1) {
        path += entryIn(path, name.substr(start, end - start)) + '/';
    }
    return path + (isReplaced ? name.substr(start) : entryIn(path, name.substr(start)));
}
}

#undef fopen
FILE *std::cdppFopen(const char *name, const char *mode) {
    return fopen(cdpp::findFile(name, *mode == 'w').c_str(), mode);
}

#if __cplusplus < 201103L
#define CDPP_MAY_THROW throw(std::bad_alloc)
#else
#define CDPP_MAY_THROW
#endif

// Many models read members that they never set, and were recorded when fresh memory was zero.
// The standard `delete` frees this.
CDPP_REPLACEABLE void *operator new(size_t size) CDPP_MAY_THROW {
    void *memory = calloc(1, size ? size : 1);
    if (!memory) throw std::bad_alloc();
    return memory;
}

CDPP_REPLACEABLE void *operator new[](size_t size) CDPP_MAY_THROW { return operator new(size); }
