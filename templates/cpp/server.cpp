#include "server.h"

#include "mainsimu.h"
#include "message.h"

Server::Server(const std::string &name)
    : Atomic(name),
      in(addInputPort("in")),
      out(addOutputPort("out")),
      serviceTime(MainSimulator::Instance().getParameter(description(), "serviceTime")) {}

Model &Server::initFunction() {
    passivate();
    return *this;
}

// Called when an input arrives. Without a holdIn, a service that is under way runs on.
Model &Server::externalFunction(const ExternalMessage &message) {
    if (customers.empty()) {
        holdIn(active, serviceTime);
    }
    customers.push_back(message.value());
    return *this;
}

// Called when the time given to holdIn is up, just before internalFunction.
Model &Server::outputFunction(const InternalMessage &message) {
    sendOutput(message.time(), out, customers.front());
    return *this;
}

Model &Server::internalFunction(const InternalMessage &) {
    customers.pop_front();
    if (customers.empty()) {
        passivate();
    } else {
        holdIn(active, serviceTime);
    }
    return *this;
}
