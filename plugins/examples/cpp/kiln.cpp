#include "kiln.h"

#include "mainsimu.h"
#include "message.h"
#include "strutil.h"

Kiln::Kiln(const string &name)
    : Atomic(name), in(addInputPort("in")), out(addOutputPort("out")),
      firing(MainSimulator::Instance().getParameter(description(), "firing")),
      capacity(str2Int(MainSimulator::Instance().getParameter(description(), "capacity"))) {
    MASSERT(capacity > 0);
}

Model &Kiln::initFunction() { return passivate(); }

Model &Kiln::externalFunction(const ExternalMessage &message) {
    if (message.port() == in) pots.push_back(message.value());
    // A firing that is under way keeps its time.
    if (state() == passive) fireIfFull();
    return *this;
}

Model &Kiln::outputFunction(const InternalMessage &message) {
    list<Value>::const_iterator pot = pots.begin();
    for (size_t sent = 0; sent < capacity; ++sent) sendOutput(message.time(), out, *pot++);
    return *this;
}

Model &Kiln::internalFunction(const InternalMessage &) {
    for (size_t taken = 0; taken < capacity; ++taken) pots.pop_front();
    return fireIfFull();
}

Model &Kiln::fireIfFull() {
    if (pots.size() < capacity) return passivate();
    return holdIn(active, firing);
}
