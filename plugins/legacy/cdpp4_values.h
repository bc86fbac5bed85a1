// The values of CD++ 4: numbers that may be undefined, and tuples.
#ifndef CDPP4_VALUES_H
#define CDPP4_VALUES_H

#define UNDEFINED NAN
#define REAL_VALUE_ISNAN(number) std::isnan(number)
#define _isUndefined(number) std::isnan(number)
#define isInfinite(number) std::isinf(number)

// A global `tuple` would clash with std::tuple.
namespace cdpp {
namespace kinds {
enum CellValueType { real, tuple };
}
}
using cdpp::kinds::CellValueType;
using cdpp::kinds::real;

class AbstractValue;
class BasicMsgValue;
template <class T> class Tuple;
typedef std::shared_ptr<AbstractValue> value_ptr;
typedef std::shared_ptr<Real> real_ptr;
template <class T> using tuple_ptr = std::shared_ptr<Tuple<T>>;

class AbstractValue {
public:
    virtual ~AbstractValue() {}
    virtual CellValueType type() const = 0;
    virtual void print(std::ostream &stream) const = 0;
    virtual std::string asString(int width = Impresion::Default.Width(),
                                 int precision = Impresion::Default.Precision()) const = 0;
    virtual bool equals(const AbstractValue &other) const = 0;

    // They are only friends, or they would apply to whatever converts to a Real.
    friend TValBool operator==(const AbstractValue &first, const AbstractValue &second);
    friend TValBool operator!=(const AbstractValue &first, const AbstractValue &second);
    friend std::ostream &operator<<(std::ostream &stream, const AbstractValue &value);

    // Reads a number, `?`, or a tuple such as [1, 2].
    static value_ptr from_string(const std::string &text);
    static value_ptr to_value_ptr(double number);
    static value_ptr to_value_ptr(const AbstractValue &value);

    // Adds what a message would carry, and says whether it can carry this.
    virtual bool cdppAddTo(std::vector<double> &) const { return false; }

protected:
    virtual value_ptr clone() const = 0;
};

namespace cdpp {
// These throw if there is no value.
const AbstractValue &held(const value_ptr &value);
const AbstractValue &held(const BasicMsgValue *value);
inline const AbstractValue &held(const AbstractValue &value) { return value; }
[[noreturn]] void refuseValue(const AbstractValue &value, CellValueType expected);

// The conversions to a kind of value, from any way of holding one.
template <class Kind, CellValueType Type> struct Conversions {
    template <class Holder> static Kind from_value(const Holder &value) {
        const Kind *found = dynamic_cast<const Kind *>(&held(value));
        if (!found) refuseValue(held(value), Type);
        return *found;
    }
    // A copy, or null if the value is of another kind.
    template <class Holder> static std::shared_ptr<Kind> ptr_from_value(const Holder &value) {
        const Kind *found = dynamic_cast<const Kind *>(&held(value));
        return std::shared_ptr<Kind>(found ? new Kind(*found) : nullptr);
    }
};
}

class Real : public AbstractValue, public cdpp::Conversions<Real, CellValueType::real> {
public:
    static Real zero, one, tundef;

    constexpr Real() : cdppNumber(NAN) {}
    // CD++ 4 turns an infinity of either sign into the largest positive number.
    constexpr Real(Value number) : cdppNumber(__builtin_isinf(number) ? DBL_MAX : number) {}
    explicit Real(const TValBool &truth) : cdppNumber(int(truth) < 0 ? NAN : int(truth)) {}

    Value value() const { return cdppNumber; }
    Value value(Value number) { return cdppNumber = number; }
    void ValueUndef() { cdppNumber = NAN; }
    bool IsUndefined() const { return __builtin_isnan(cdppNumber); }
    bool IsDefined() const { return !IsUndefined(); }
    // It throws unless this is 0, 1 or undefined.
    operator TValBool() const;

    Real operator+(const Real &other) const { return cdppNumber + other.cdppNumber; }
    Real operator-(const Real &other) const { return cdppNumber - other.cdppNumber; }
    Real operator*(const Real &other) const { return cdppNumber * other.cdppNumber; }
    // Undefined if the divisor equals 0.
    Real operator/(const Real &other) const;

    // Equality is within RealPrecision::Tol, and order is exact.
    TValBool Equal(const Real &other) const;
    TValBool NotEqual(const Real &other) const { return TValBool(!equals(other)); }
    TValBool Less(const Real &other) const;
    TValBool Greater(const Real &other) const { return other.Less(*this); }
    TValBool LessEqual(const Real &other) const { return TValBool(equals(other)) || Less(other); }
    TValBool GreaterEqual(const Real &other) const { return TValBool(equals(other)) || Greater(other); }
    TValBool operator==(double number) const { return TValBool(equals(Real(number))); }
    TValBool operator!=(double number) const { return NotEqual(number); }
    TValBool operator<(const Real &other) const { return Less(other); }
    TValBool operator>(const Real &other) const { return Greater(other); }
    TValBool operator<=(const Real &other) const { return LessEqual(other); }
    TValBool operator>=(const Real &other) const { return GreaterEqual(other); }

    CellValueType type() const override;
    void print(std::ostream &stream) const override;
    std::string asString(int width = Impresion::Default.Width(),
                         int precision = Impresion::Default.Precision()) const override;
    bool equals(const AbstractValue &other) const override;
    bool cdppAddTo(std::vector<double> &numbers) const override;

protected:
    value_ptr clone() const override;

private:
    Value cdppNumber;
};

std::ostream &operator<<(std::ostream &stream, const Real &number);
std::istream &operator>>(std::istream &stream, Real &number);
Real str2Real(const std::string &text);
inline std::string Value2StrReal(double number) { return Real(number).asString(); }

template <class T> class Tuple : public AbstractValue, public cdpp::Conversions<Tuple<T>, CellValueType::tuple> {
public:
    Tuple() {}
    Tuple(const std::vector<T> *items) : cdppItems(*items) {}
    Tuple(std::initializer_list<T> items) : cdppItems(items) {}

    int size() const { return static_cast<int>(cdppItems.size()); }
    const T &operator[](int index) const;

    CellValueType type() const override { return CellValueType::tuple; }
    void print(std::ostream &stream) const override;
    // The width and the precision do not apply to a tuple.
    std::string asString(int = 0, int = 0) const override;
    bool equals(const AbstractValue &other) const override;
    bool cdppAddTo(std::vector<double> &numbers) const override {
        return cdppAddAll(numbers, typename std::is_convertible<T, Real>::type());
    }

protected:
    value_ptr clone() const override;

private:
    bool cdppAddAll(std::vector<double> &, std::false_type) const { return false; }
    template <class Yes> bool cdppAddAll(std::vector<double> &numbers, Yes) const {
        return std::all_of(cdppItems.begin(), cdppItems.end(), [&](const Real &item) { return item.cdppAddTo(numbers); });
    }

    std::vector<T> cdppItems;
};

template <class T> const T &Tuple<T>::operator[](int index) const {
    MASSERT(index >= 0 && index < size())
    return cdppItems[index];
}

template <class T> void Tuple<T>::print(std::ostream &stream) const {
    stream << '[';
    for (int index = 0; index < size(); ++index) stream << (index ? ", " : "") << cdppItems[index];
    stream << ']';
}

template <class T> std::string Tuple<T>::asString(int, int) const {
    std::ostringstream text;
    print(text);
    return text.str();
}

template <class T> bool Tuple<T>::equals(const AbstractValue &other) const {
    const Tuple *same = dynamic_cast<const Tuple *>(&other);
    return same && cdppItems == same->cdppItems;
}

template <class T> value_ptr Tuple<T>::clone() const { return value_ptr(new Tuple(*this)); }

// Reads [1, 2]. After anything else the stream has failed, and the tuple is as it was.
template <class T> std::istream &operator>>(std::istream &stream, Tuple<T> &read) {
    const auto takes = [&](char mark) { return (stream >> std::ws).peek() == mark && stream.ignore(); };
    std::vector<T> items;
    if (!takes('[')) stream.setstate(std::ios::failbit);
    for (T item = T(); stream && !takes(']'); items.push_back(item)) {
        if (!items.empty() && !takes(',')) stream.setstate(std::ios::failbit);
        stream >> item;
    }
    if (stream) read = Tuple<T>(&items);
    return stream;
}

// The runtime has these, so that no model's file has to compile them.
extern template class Tuple<Real>;
extern template class std::vector<Real>;

#endif
