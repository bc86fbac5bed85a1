// The distributions that a model file can name.
#ifndef CDPP_DISTRI_H
#define CDPP_DISTRI_H

CDPP_EXCEPTION(InvalidDistribution);

class Distribution {
public:
    // As in CD++, this starts the random streams again.
    static Distribution *create(const std::string &name);
    virtual ~Distribution() {}

    // The keys of its parameters.
    virtual int varCount() const { return static_cast<int>(cdppKeys.size()); }
    virtual std::string getVar(int index) const { return cdppKeys.at(index); }
    virtual void setVar(int index, float value) { cdppValues.at(index) = value; }

    virtual double get();

private:
    std::string cdppName;
    std::vector<std::string> cdppKeys;
    std::vector<double> cdppValues;
};

#endif
