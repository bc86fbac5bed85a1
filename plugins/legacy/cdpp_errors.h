// Exceptions and assertions.
#ifndef CDPP_ERRORS_H
#define CDPP_ERRORS_H

class MException {
public:
    typedef std::list<std::string> TextList;
    typedef std::list<std::string> LocationList;

    MException(const std::string &text = "") : cdppDescription(text) {}
    virtual ~MException() {}

    virtual const std::string type() const { return "MException"; }
    const std::string &description() const { return cdppDescription; }
    const TextList &textList() const { return cdppTexts; }
    const LocationList &locationList() const { return cdppLocations; }

    MException &addText(const std::string &text);
    MException &addLocation(const std::string &location);
    std::ostream &print(std::ostream &stream) const;

private:
    std::string cdppDescription;
    TextList cdppTexts;
    LocationList cdppLocations;
};

std::ostream &operator<<(std::ostream &stream, const MException &exception);

#define CDPP_EXCEPTION_FROM(Base, Name)                                                            \
    class Name : public Base {                                                                     \
    public:                                                                                        \
        Name(const std::string &text = "") : Base(text) {}                                         \
        const std::string type() const { return #Name; }                                           \
    }
#define CDPP_EXCEPTION(Name) CDPP_EXCEPTION_FROM(MException, Name)

CDPP_EXCEPTION(AssertException);
CDPP_EXCEPTION(InvalidMessageException);
CDPP_EXCEPTION(InvalidModelIdException);
CDPP_EXCEPTION(InvalidPortRequest);
CDPP_EXCEPTION(InvalidProcessorIdException);
CDPP_EXCEPTION(InvalidAtomicTypeException);
CDPP_EXCEPTION(IniException);
CDPP_EXCEPTION_FROM(IniException, IniParseException);
// What getParameter throws for a missing section or key.
CDPP_EXCEPTION_FROM(IniException, IniRequestException);

// Models use these with and without a semicolon after them.
#define MEXCEPTION_LOCATION() (std::string(__FILE__ ":") + int2Str(__LINE__))
#define MTHROW(exception)                                                                          \
    {                                                                                              \
        (exception).addLocation(MEXCEPTION_LOCATION());                                            \
        throw exception;                                                                           \
    }
#define MASSERTMSG(condition, text)                                                                \
    if (!(condition)) {                                                                            \
        AssertException cdppFailure("the assertion `" #condition "` failed");                      \
        cdppFailure.addText(text);                                                                 \
        MTHROW(cdppFailure)                                                                        \
    }
#define MASSERT(condition) MASSERTMSG(condition, "")
#define MASSERT_ERR(text)                                                                          \
    {                                                                                              \
        std::cerr << text;                                                                         \
        exit(-1);                                                                                  \
    }

#endif
