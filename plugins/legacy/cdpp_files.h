// Models were written on Windows, and parameters arrive in lower case. So their files are found in
// any case, and with backslashes.
#ifndef CDPP_FILES_H
#define CDPP_FILES_H

namespace cdpp {
// A file that `isReplaced` keeps the case of its name, so that no other file is lost.
std::string findFile(const std::string &name, bool isReplaced);
}

namespace std {
// `Usual` is the default mode, and `Always` is part of every mode.
template <class Stream, int Usual, int Always> class cdppStream : public Stream {
public:
    cdppStream() {}
    explicit cdppStream(const string &name, ios::openmode mode = ios::openmode(Usual)) { open(name, mode); }
    void open(const string &name, ios::openmode mode = ios::openmode(Usual)) {
        const bool keeps = ((int(mode) | Always) & (int(ios::in) | int(ios::app))) != 0;
        Stream::open(::cdpp::findFile(name, !keeps || (mode & ios::trunc)).c_str(), mode);
    }
};

typedef cdppStream<ifstream, ios::in, ios::in> cdppIfstream;
typedef cdppStream<ofstream, ios::out, ios::out> cdppOfstream;
typedef cdppStream<fstream, int(ios::in) | int(ios::out), 0> cdppFstream;

FILE *cdppFopen(const char *name, const char *mode);
}

using std::cdppFopen;
#define ifstream cdppIfstream
#define ofstream cdppOfstream
#define fstream cdppFstream
#define fopen cdppFopen
// As in `ios::nocreate`. A file that is opened for reading is not created.
#define nocreate in

#endif
