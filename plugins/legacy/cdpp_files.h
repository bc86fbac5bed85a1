// Models were written on Windows, and parameters arrive in lower case. So files that they read are
// found in any case, and with backslashes.
#ifndef CDPP_FILES_H
#define CDPP_FILES_H

namespace cdpp {
std::string findFile(const std::string &name);
}

namespace std {
class cdppIfstream : public ifstream {
public:
    cdppIfstream() {}
    explicit cdppIfstream(const string &name, ios::openmode mode = ios::in) { open(name, mode); }
    void open(const string &name, ios::openmode mode = ios::in) {
        ifstream::open(::cdpp::findFile(name).c_str(), mode);
    }
};

FILE *cdppFopen(const char *name, const char *mode);
}

using std::cdppFopen;
#define ifstream cdppIfstream
#define fopen cdppFopen

#endif
