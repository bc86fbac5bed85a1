// Real, and the tuples of CD++ 4. The runtime uses none of this, as it differs between versions.
#ifndef CDPP_VALUES_H
#define CDPP_VALUES_H

#ifdef CDPP_VERSION_4
#include <memory>

class AbstractValue;
typedef std::shared_ptr<AbstractValue> value_ptr;

class AbstractValue {
public:
    virtual ~AbstractValue() {}
    virtual void print(std::ostream &stream) const = 0;
    virtual bool cdppIsTuple() const = 0;
    virtual std::vector<double> cdppNumbers() const = 0;

    std::string asString() const {
        std::ostringstream text;
        print(text);
        return text.str();
    }
    bool equals(const AbstractValue &other) const {
        return cdppIsTuple() == other.cdppIsTuple() && cdppNumbers() == other.cdppNumbers();
    }
    static value_ptr to_value_ptr(double number);
    static value_ptr to_value_ptr(const AbstractValue &value);

protected:
    template <class T> static const T &cdppAs(const AbstractValue &value, const char *kind) {
        const T *found = dynamic_cast<const T *>(&value);
        if (!found) throw MException("it expected " + std::string(kind) + ", not " + value.asString());
        return *found;
    }
};
#endif

// A number that may be undefined.
#ifdef CDPP_VERSION_4
class Real : public AbstractValue {
#else
class Real {
#endif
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

#ifdef CDPP_VERSION_4
    static const Real zero, one, tundef;
    static Real from_value(const AbstractValue &value) { return cdppAs<Real>(value, "a number"); }
    static Real from_value(const value_ptr &value) { return from_value(*value); }
    static std::shared_ptr<Real> ptr_from_value(const value_ptr &value) {
        return std::dynamic_pointer_cast<Real>(value);
    }
    bool cdppIsTuple() const override { return false; }
    std::vector<double> cdppNumbers() const override { return {cdppNumber}; }
#endif

private:
    Value cdppNumber;
};

inline std::ostream &operator<<(std::ostream &stream, const Real &real) {
    real.print(stream);
    return stream;
}

inline Real str2Real(const std::string &text) { return text == "?" ? Real() : Real(str2Value(text)); }

#ifdef CDPP_VERSION_4
typedef std::shared_ptr<Real> real_ptr;
inline const Real Real::zero(0), Real::one(1), Real::tundef;

template <class T> class Tuple : public AbstractValue {
public:
    Tuple() {}
    Tuple(const std::vector<T> *items) : cdppItems(*items) {}
    Tuple(std::initializer_list<T> items) : cdppItems(items) {}

    int size() const { return static_cast<int>(cdppItems.size()); }
    const T &operator[](int index) const {
        MASSERT(index >= 0 && index < size())
        return cdppItems[index];
    }
    void print(std::ostream &stream) const override {
        stream << '[';
        for (int index = 0; index < size(); ++index) stream << (index ? ", " : "") << cdppItems[index];
        stream << ']';
    }

    static Tuple from_value(const AbstractValue &value) { return cdppAs<Tuple>(value, "a tuple"); }
    static Tuple from_value(const value_ptr &value) { return from_value(*value); }
    static std::shared_ptr<Tuple> ptr_from_value(const value_ptr &value) {
        return std::dynamic_pointer_cast<Tuple>(value);
    }
    bool cdppIsTuple() const override { return true; }
    std::vector<double> cdppNumbers() const override {
        std::vector<double> numbers(cdppItems.size());
        std::transform(cdppItems.begin(), cdppItems.end(), numbers.begin(),
                       [](const Real &item) { return item.value(); });
        return numbers;
    }

private:
    std::vector<T> cdppItems;
};

template <class T> using tuple_ptr = std::shared_ptr<Tuple<T>>;

inline std::ostream &operator<<(std::ostream &stream, const AbstractValue &value) {
    value.print(stream);
    return stream;
}

namespace cdpp {
inline value_ptr toValue(bool isTuple, const std::vector<double> &numbers) {
    const std::vector<Real> items(numbers.begin(), numbers.end());
    if (isTuple) return std::make_shared<Tuple<Real>>(&items);
    return std::make_shared<Real>(items.at(0));
}
}

inline value_ptr AbstractValue::to_value_ptr(double number) { return std::make_shared<Real>(number); }
inline value_ptr AbstractValue::to_value_ptr(const AbstractValue &value) {
    return cdpp::toValue(value.cdppIsTuple(), value.cdppNumbers());
}
#endif

#endif
