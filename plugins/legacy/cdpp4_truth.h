// The truth values of CD++ 4: true, false and undefined.
#ifndef CDPP4_TRUTH_H
#define CDPP4_TRUTH_H

class Real;

class TValBool {
    // With a plain bool on either side, the operators are the language's own.
    template <class T>
    using cdppIfTruth = typename std::enable_if<std::is_same<T, TValBool>::value || std::is_same<T, Real>::value>::type;

public:
    static const TValBool ttrue, tfalse, tundef;

    constexpr TValBool() : cdppTruth(-1) {}
    constexpr explicit TValBool(bool truth) : cdppTruth(truth) {}
    // Takes 1, T, t, 0, F or f. Any other is undefined.
    explicit TValBool(char letter);
    // Takes 1, 0 or -1.
    TValBool(int number);

    // Undefined is -1, so an `if` takes it for true.
    operator int() const { return cdppTruth; }
    operator Real() const;
    char asChar() const { return "?FT"[cdppTruth + 1]; }

    TValBool operator!() const { return cdppTruth < 0 ? *this : TValBool(cdppTruth == 0); }
    template <class T, class = cdppIfTruth<T>> TValBool operator&&(const T &other) const {
        return !(!*this).cdppOr(!cdppFrom(other));
    }
    template <class T, class = cdppIfTruth<T>> TValBool operator||(const T &other) const { return cdppOr(other); }
    TValBool &operator&=(const TValBool &other) { return *this = *this && other; }
    TValBool &operator|=(const TValBool &other) { return *this = *this || other; }
    TValBool Xor(const TValBool &other) const { return (*this || other) && !(*this && other); }
    TValBool imp(const TValBool &other) const { return !*this || other; }
    TValBool eqv(const TValBool &other) const { return TValBool(cdppTruth == other.cdppTruth); }

private:
    static TValBool cdppFrom(const TValBool &truth) { return truth; }
    TValBool cdppOr(const TValBool &other) const;

    int cdppTruth;
};

inline std::ostream &operator<<(std::ostream &stream, const TValBool &truth) { return stream << int(truth); }

#endif
