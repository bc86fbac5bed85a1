// What a model inherits.
#include "cdpp_runtime.h"

const Atomic::State AtomicState::active;
const Atomic::State AtomicState::passive;

bool Port::operator==(const Port &other) const {
    return cdppIndex == other.cdppIndex && cdppOwner == other.cdppOwner;
}

ModelId Port::modelId() const { return cdppOwner->id(); }

#ifndef CDPP_VERSION_4
const Value &ExternalMessage::value() const {
    if (cdppIsTuple) throw InvalidMessageException("it takes numbers, but a tuple arrived");
    return cdppNumber;
}

Value cdpp::held(const BasicMsgValue *value) {
    const RealMsgValue *number = dynamic_cast<const RealMsgValue *>(value);
    if (!number) throw MException("a message carries only a RealMsgValue; send each field on a port of its own");
    return number->v;
}

Model &Model::parent() const {
    Model *found = cdppParent();
    return found ? *found : cdpp::modelNamed("Root");
}
#endif

const MessageBag::MessageList &MessageBag::msgsOnPort(const std::string &port) const {
    if (cdppByPort.empty()) {
        for (iterator message = begin(); message != end(); ++message) {
            cdppByPort[(*message)->port().name()].push_back(*message);
        }
    }
    return cdppByPort[lowerCase(port)];
}

Model::Model(const std::string &name) : cdppName(name), cdppId(0) {
    if (const cdpp_call *call = cdpp_current_call()) cdppId = static_cast<ModelId>(call->id);
}

// Models keep references to ports, so those are never freed.
Model::~Model() {}

Model *Model::cdppParent() const {
    cdpp_call *call = cdpp::callFor("parent()");
    const bool isCalled = cdppId == static_cast<ModelId>(call->id);
    const char *name = isCalled ? call->host->parent_name(call) : call->host->parameter(call, cdppName.c_str(), "its parent");
    return name ? &cdpp::modelNamed(name) : 0;
}

Port &Model::addInputPort(const std::string &name) { return cdppAddPort(name, true); }
Port &Model::addOutputPort(const std::string &name) { return cdppAddPort(name, false); }

Port &Model::cdppAddPort(const std::string &name, bool isInput) {
    cdpp_call *call = cdpp::callFor("a port");
    const cdpp_port index = (isInput ? call->host->add_input : call->host->add_output)(call, name.c_str());
    cdppPorts.resize(std::max<size_t>(cdppPorts.size(), index + 1));
    Port *added = new Port(lowerCase(name), this, static_cast<PortId>(index));
    (isInput ? cdppInputs : cdppOutputs)[added->id()] = cdppPorts[index] = added;
    return *added;
}

Port &Model::port(const std::string &name) const {
    for (size_t index = 0; index < cdppPorts.size(); ++index) {
        if (cdppPorts[index] && cdppPorts[index]->name() == lowerCase(name)) return *cdppPorts[index];
    }
    throw InvalidPortRequest("there is no port `" + name + "`");
}

Port &Model::port(PortId id) const {
    if (static_cast<size_t>(id) < cdppPorts.size() && cdppPorts[id]) return *cdppPorts[id];
    throw InvalidPortRequest("there is no port number " + int2Str(id));
}

Model &Model::lastChange(const Time &time) {
    cdppLast = time;
    return *this;
}

Model &Model::nextChange(const Time &delay) {
    cdppNext = delay;
    return *this;
}

Model &Model::sendOutput(const Time &time, const Port &port, Value value) {
    const Value sent = Real(value).value();
    return cdppSend(time, port, false, &sent, 1);
}

Model &Model::cdppSend(const Time &time, const Port &port, bool isTuple, const double *numbers, size_t count) {
    cdpp_call *call = cdpp::callFor("an output");
    const cdpp_message message = {static_cast<cdpp_port>(port.id()), isTuple, count, numbers};
    call->host->send_stamped(call, time.cdppToNanos(), &message);
    return *this;
}

Atomic::Atomic(const std::string &name) : Model(name), cdppPhase(passive), cdppState(0), cdppKeptPhase(0) {}

Model &Atomic::externalFunction(const ExternalMessage &) {
    throw InvalidMessageException("it has no externalFunction");
}

Model &Atomic::externalFunction(const MessageBag &bag) {
    for (MessageBag::iterator message = bag.begin(); message != bag.end(); ++message) {
        externalFunction(static_cast<const ExternalMessage &>(**message));
    }
    return *this;
}

Model &Atomic::confluentFunction(const InternalMessage &message, const MessageBag &bag) {
    internalFunction(message);
    lastChange(message.time());
    externalFunction(bag);
    return *this;
}

Model &Atomic::holdIn(const State &phase, const Time &delay) {
    return state(phase).nextChange(delay);
}

Model &Atomic::state(const State &phase) {
    (cdppKeptPhase ? *cdppKeptPhase : cdppPhase) = phase;
    return *this;
}

ModelState *Atomic::allocateState() { return new AtomicState; }

ModelState *Atomic::getCurrentState() const {
    if (cdppState) return cdppState;
    cdppState = const_cast<Atomic *>(this)->allocateState();
    if (AtomicState *withPhase = dynamic_cast<AtomicState *>(cdppState)) {
        withPhase->st = cdppPhase;
        cdppKeptPhase = &withPhase->st;
    }
    return cdppState;
}

double Atomic::get_optional_double_param(const std::string &key, double otherwise) const {
    const bool isGiven = MainSimulator::Instance().existsParameter(description(), key);
    return isGiven ? get_mandatory_double_param(key) : otherwise;
}

double Atomic::get_mandatory_double_param(const std::string &key) const {
    return strtod(MainSimulator::Instance().getParameter(description(), key).c_str(), 0);
}
