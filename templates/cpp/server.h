#ifndef SERVER_H
#define SERVER_H

#include <list>

#include "atomic.h"

// Serves customers one at a time, in order of arrival.
class Server : public Atomic {
public:
    Server(const std::string &name = "Server");
    std::string className() const { return "Server"; }

protected:
    Model &initFunction();
    Model &externalFunction(const ExternalMessage &message);
    Model &outputFunction(const InternalMessage &message);
    Model &internalFunction(const InternalMessage &message);

private:
    const Port &in;
    Port &out;
    Time serviceTime;
    // The first one is being served.
    std::list<Value> customers;
};

#endif
