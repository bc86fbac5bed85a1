// The values of CD++ 4, and the settings that they follow.
#include "cdpp_runtime.h"

// These are constants to the compiler, so a project's globals can be made from them.
Impresion Impresion::Default(5, 12);
RealPrecision RealPrecision::Tol;
const TValBool TValBool::ttrue(true), TValBool::tfalse(false), TValBool::tundef;
Real Real::zero(0.0), Real::one(1.0), Real::tundef;

template class Tuple<Real>;
template class std::vector<Real>;

TValBool::TValBool(char letter) : cdppTruth(-1) {
    if (letter && strchr("1Tt0Ff", letter)) cdppTruth = strchr("1Tt", letter) != nullptr;
}

TValBool::TValBool(int number) : cdppTruth(number) {
    MASSERTMSG(number >= -1 && number <= 1, "a truth value is 1, 0 or -1, not " + int2Str(number))
}

TValBool::operator Real() const { return Real(*this); }

TValBool TValBool::cdppOr(const TValBool &other) const {
    if (cdppTruth == 1 || other.cdppTruth == 1) return ttrue;
    return std::min(cdppTruth, other.cdppTruth);
}

value_ptr AbstractValue::from_string(const std::string &text) {
    std::istringstream stream(text);
    Tuple<Real> items;
    Real number;
    const bool isTuple = (stream >> std::ws).peek() == '[';
    if (!(isTuple ? stream >> items : stream >> number)) throw MException("`" + text + "` is no number and no tuple");
    return isTuple ? to_value_ptr(items) : to_value_ptr(number);
}

value_ptr AbstractValue::to_value_ptr(double number) { return std::make_shared<Real>(number); }
value_ptr AbstractValue::to_value_ptr(const AbstractValue &value) { return value.clone(); }

TValBool operator==(const AbstractValue &first, const AbstractValue &second) { return TValBool(first.equals(second)); }
TValBool operator!=(const AbstractValue &first, const AbstractValue &second) { return !(first == second); }

std::ostream &operator<<(std::ostream &stream, const AbstractValue &value) {
    value.print(stream);
    return stream;
}

const AbstractValue &cdpp::held(const value_ptr &value) {
    if (!value) throw MException("it used a pointer that holds no value");
    return *value;
}

void cdpp::refuseValue(const AbstractValue &value, CellValueType expected) {
    std::ostringstream reason;
    reason << "it expected " << (expected == CellValueType::real ? "a number" : "a tuple") << ", not " << value;
    throw MException(reason.str());
}

Real::operator TValBool() const {
    MASSERTMSG(IsUndefined() || cdppNumber == 0 || cdppNumber == 1, "a truth value is 0, 1 or ?, not " + asString(0))
    return IsUndefined() ? TValBool::tundef : TValBool(cdppNumber == 1);
}

Real Real::operator/(const Real &other) const { return other == 0 ? Real() : Real(cdppNumber / other.cdppNumber); }

TValBool Real::Equal(const Real &other) const {
    if (IsUndefined() != other.IsUndefined()) return TValBool::tundef;
    const double slack = RealPrecision::Tol.precision();
    return TValBool(!(cdppNumber < other.cdppNumber - slack || cdppNumber > other.cdppNumber + slack));
}

TValBool Real::Less(const Real &other) const {
    return IsUndefined() != other.IsUndefined() ? TValBool::tundef : TValBool(cdppNumber < other.cdppNumber);
}

bool Real::equals(const AbstractValue &other) const {
    const Real *number = dynamic_cast<const Real *>(&other);
    return number && Equal(*number) == 1;
}

CellValueType Real::type() const { return CellValueType::real; }
value_ptr Real::clone() const { return to_value_ptr(cdppNumber); }
void Real::print(std::ostream &stream) const { stream << (IsDefined() ? cdppNumber : NAN); }

std::string Real::asString(int width, int precision) const {
    std::ostringstream text;
    text << std::fixed << std::setprecision(precision) << std::setw(width) << *this;
    return text.str();
}

bool Real::cdppAddTo(std::vector<double> &numbers) const {
    numbers.push_back(cdppNumber);
    return true;
}

std::ostream &operator<<(std::ostream &stream, const Real &number) {
    return number.IsDefined() ? stream << number.value() : stream << '?';
}

std::istream &operator>>(std::istream &stream, Real &number) {
    double read = NAN;
    if ((stream >> std::ws).peek() == '?' ? stream.ignore() : stream >> read) number = read;
    return stream;
}

Real str2Real(const std::string &text) { return text[0] == '?' ? Real() : Real(str2Value(text)); }

#define CDPP_SWITCH(name)                                                                          \
    clsEvalParam &name() {                                                                         \
        static clsEvalParam only;                                                                  \
        return only;                                                                               \
    }
CDPP_SWITCH(EvalDebug)
CDPP_SWITCH(FlatDebug)
CDPP_SWITCH(DebugCellRules)
CDPP_SWITCH(ParserDebug)
CDPP_SWITCH(ShowVirtualTimeWhenFinish)
