// The distributions that a model file can name.
#ifndef CDPP_DISTRI_H
#define CDPP_DISTRI_H

CDPP_EXCEPTION(InvalidDistribution);

class Distribution {
public:
    // Before version 4, a draw came from the x87's registers, with more digits than a float has.
#ifdef CDPP_VERSION_4
    typedef float cdppDraw;
#else
    typedef double cdppDraw;
#endif

    static Distribution *create(const std::string &name);
    virtual ~Distribution() {}

    // The keys of its parameters. An index beyond them throws.
    virtual int varCount() const = 0;
    std::string getVar(unsigned index) const;
    Distribution &setVar(unsigned index, float value);

    virtual cdppDraw get() = 0;

protected:
    // As in CD++, this starts the random streams again.
    Distribution();
    virtual const std::string get(unsigned index) const = 0;
    virtual Distribution &set(unsigned index, float value) = 0;
};

namespace cdpp {
class NamedDistribution : public Distribution {
public:
    int varCount() const { return cdppKeys[1] ? 2 : 1; }
    cdppDraw get();

protected:
    NamedDistribution(const char *name, const char *first, const char *second = 0);
    const std::string get(unsigned index) const { return cdppKeys[index]; }
    Distribution &set(unsigned index, float value);

private:
    const char *cdppName, *cdppKeys[2];
    double cdppValues[2];
};
}

#define CDPP_DISTRIBUTION(Name, arguments)                                                         \
    class Name : public cdpp::NamedDistribution {                                                  \
    public:                                                                                        \
        Name() : NamedDistribution arguments {}                                                    \
    }
CDPP_DISTRIBUTION(ChiDistribution, ("chi", "degreesfreedom"));
CDPP_DISTRIBUTION(ConstantDistribution, ("constant", "value"));
CDPP_DISTRIBUTION(ExponentialDistribution, ("exponential", "mean"));
CDPP_DISTRIBUTION(NormalDistribution, ("normal", "mean", "deviation"));
CDPP_DISTRIBUTION(PoissonDistribution, ("poisson", "mean"));
#undef CDPP_DISTRIBUTION

#endif
