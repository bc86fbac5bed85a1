// The values and the messages of CD++ before version 4.
#ifndef CDPP_VALUES_H
#define CDPP_VALUES_H

// A number that may be undefined.
class Real {
public:
    Real() : cdppNumber(NAN) {}
    Real(Value number) : cdppNumber(number) {}

    Value value() const { return cdppNumber; }
    Value value(Value number) { return cdppNumber = number; }
    void ValueUndef() { cdppNumber = NAN; }
    bool IsUndefined() const { return __builtin_isnan(cdppNumber); }
    bool IsDefined() const { return !IsUndefined(); }

    void print(std::ostream &stream) const { IsDefined() ? stream << cdppNumber : stream << '?'; }
    std::string asString(int width = 12, int precision = 5) const {
        std::ostringstream text;
        print(text << std::fixed << std::setprecision(precision) << std::setw(width));
        return text.str();
    }

#define CDPP_OPERATOR(Result, sign)                                                                \
    Result operator sign(const Real &other) const { return cdppNumber sign other.cdppNumber; }
    CDPP_OPERATOR(Real, +) CDPP_OPERATOR(Real, -) CDPP_OPERATOR(Real, *) CDPP_OPERATOR(Real, /)
    CDPP_OPERATOR(bool, ==) CDPP_OPERATOR(bool, !=) CDPP_OPERATOR(bool, <) CDPP_OPERATOR(bool, >)
    CDPP_OPERATOR(bool, <=) CDPP_OPERATOR(bool, >=)
#undef CDPP_OPERATOR

private:
    Value cdppNumber;
};

inline std::ostream &operator<<(std::ostream &stream, const Real &real) {
    real.print(stream);
    return stream;
}

inline Real str2Real(const std::string &text) { return text == "?" ? Real() : Real(str2Value(text)); }

// The boxes in which CD++ 3 sends values. Only a number can be sent.
class BasicMsgValue {
public:
    virtual ~BasicMsgValue() {}
    virtual int valueSize() const { return sizeof *this; }
    virtual std::string asString() const { return ""; }
    virtual BasicMsgValue *clone() const { return new BasicMsgValue; }
};

class RealMsgValue : public BasicMsgValue {
public:
    RealMsgValue(Value number = 0) : v(number) {}
    int valueSize() const { return sizeof *this; }
    std::string asString() const { return Real(v).asString(); }
    BasicMsgValue *clone() const { return new RealMsgValue(v); }

    Value v;
};

namespace cdpp {
// It throws if the box holds no number.
Value held(const BasicMsgValue *value);
}

class Message {
public:
    explicit Message(const Time &time = Time::Zero) : cdppTime(time) {}
    const Time &time() const { return cdppTime; }
    std::string asString() const { return cdppTime.asString(); }

private:
    Time cdppTime;
};

class InternalMessage : public Message {
public:
    explicit InternalMessage(const Time &time = Time::Zero) : Message(time) {}
};

class ExternalMessage : public Message {
public:
    ExternalMessage() : cdppPort(0), cdppNumber(0), cdppIsTuple(false) {}
    const Port &port() const { return *cdppPort; }
    const Value &value() const;

private:
    friend struct cdpp::Runtime;
    const Port *cdppPort;
    Value cdppNumber;
    bool cdppIsTuple;
};

#endif
