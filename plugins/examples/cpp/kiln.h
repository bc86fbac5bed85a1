// An example in the style of CD++: a kiln that fires pots in batches.
//
//     cdpp run -m pottery.ma -t 00:00:20:000 --plugin .
#ifndef KILN_H
#define KILN_H

#include <list>

#include "atomic.h"

class Kiln : public Atomic {
public:
    explicit Kiln(const string &name = "Kiln");
    string className() const { return "Kiln"; }

protected:
    Model &initFunction();
    Model &externalFunction(const ExternalMessage &message);
    Model &internalFunction(const InternalMessage &message);
    Model &outputFunction(const InternalMessage &message);

private:
    Model &fireIfFull();

    const Port &in;
    Port &out;
    Time firing;
    size_t capacity;
    // The first of them are in the kiln while it is active.
    list<Value> pots;
};

#endif
