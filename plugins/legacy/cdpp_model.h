// Ports, messages and the atomic model.
#ifndef CDPP_MODEL_H
#define CDPP_MODEL_H

typedef int ModelId;
typedef int PortId;
class Model;

namespace cdpp {
struct Runtime;
}

class Port {
public:
    Port(const std::string &name, const Model *owner, PortId index)
        : cdppName(name), cdppOwner(owner), cdppIndex(index) {}

    const std::string &name() const { return cdppName; }
    std::string asString() const { return cdppName; }
    PortId id() const { return cdppIndex; }
    const Model &model() const { return *cdppOwner; }

    bool operator==(const Port &other) const;
    bool operator!=(const Port &other) const { return !(*this == other); }

private:
    std::string cdppName;
    const Model *cdppOwner;
    PortId cdppIndex;
};

class Message {
public:
    explicit Message(const Time &time = Time::Zero) : cdppTime(time) {}
    const Time &time() const { return cdppTime; }
    std::string asString() const { return cdppTime.asString(); }

private:
    Time cdppTime;
};

class InternalMessage : public Message {
public:
    explicit InternalMessage(const Time &time = Time::Zero) : Message(time) {}
};

class ExternalMessage : public Message {
public:
    ExternalMessage() : cdppPort(0), cdppNumber(0), cdppIsTuple(false) {}
    const Port &port() const { return *cdppPort; }
#ifdef CDPP_VERSION_4
    value_ptr value() const {
        return cdpp::toValue(cdppIsTuple, cdppIsTuple ? cdppTuple : std::vector<double>{cdppNumber});
    }
#else
    const Value &value() const { return cdppAsNumber(); }
#endif

private:
    friend struct cdpp::Runtime;
    const Value &cdppAsNumber() const;

    const Port *cdppPort;
    Value cdppNumber;
    bool cdppIsTuple;
    std::vector<double> cdppTuple;
};

// The inputs of one transition, by port name and then by arrival.
class MessageBag {
public:
    typedef std::list<const ExternalMessage *> MessageList;
    typedef std::vector<const ExternalMessage *>::const_iterator iterator;

    iterator begin() const { return cdppMessages.begin(); }
    iterator end() const { return cdppMessages.end(); }
    int size() const { return static_cast<int>(cdppMessages.size()); }
    const Time &time() const { return cdppMessages.front()->time(); }
    bool portHasMsgs(const std::string &port) const { return !msgsOnPort(port).empty(); }
    const MessageList &msgsOnPort(const std::string &port) const;

private:
    friend struct cdpp::Runtime;
    std::vector<const ExternalMessage *> cdppMessages;
    mutable std::map<std::string, MessageList> cdppByPort;
};

class Model {
public:
    explicit Model(const std::string &name = "Model");
    virtual ~Model();

    virtual std::string className() const { return "Model"; }
    const std::string &description() const { return cdppName; }
    std::string asString() const { return cdppName + "(" + cdppId + ")"; }
    ModelId id() const { return cdppId; }
    Model &parent() const;

    Port &addInputPort(const std::string &name);
    Port &addOutputPort(const std::string &name);
    Port &port(const std::string &name) const;

    const Time &lastChange() const { return cdppLast; }
    // The delay that remains until the next internal event.
    const Time &nextChange() const { return cdppNext; }
    Time absoluteNext() const { return cdppLast + cdppNext; }
    Model &lastChange(const Time &time);
    Model &nextChange(const Time &delay);

    Model &sendOutput(const Time &time, const Port &port, Value value);
#ifdef CDPP_VERSION_4
    Model &sendOutput(const Time &time, const Port &port, const AbstractValue &value) {
        const std::vector<double> numbers = value.cdppNumbers();
        return cdppSend(time, port, value.cdppIsTuple(), numbers.data(), numbers.size());
    }
    Model &sendOutput(const Time &time, const Port &port, const value_ptr &value) {
        return sendOutput(time, port, *value);
    }
#else
    Model &sendOutput(const Time &time, const Port &port, const Real &real) {
        return sendOutput(time, port, real.value());
    }
#endif

private:
    friend struct cdpp::Runtime;
    Model &cdppSend(const Time &time, const Port &port, bool isTuple, const double *numbers, size_t count);
    Port &cdppAddPort(const std::string &name, bool isInput);

    std::string cdppName;
    ModelId cdppId;
    Time cdppLast, cdppNext;
    std::vector<Port *> cdppPorts;
};

// CD++ 3 and 4 let a model keep its state in an object, for a rollback that never happens here.
class BasicState {
public:
    virtual ~BasicState() {}
    virtual void copyState(BasicState *) {}
    virtual int getSize() const { return 0; }
};

class ModelState : public BasicState {};

class Atomic : public Model {
public:
    // Some projects added states to their copy of this class, so the type has room for more.
    enum State { active, passive, cdppLastState = 0x7fff };

    Atomic(const std::string &name = "Atomic");
    virtual std::string className() const { return "Atomic"; }

    virtual Model &initFunction() = 0;
    virtual Model &externalFunction(const ExternalMessage &message);
    virtual Model &externalFunction(const MessageBag &bag);
    virtual Model &internalFunction(const InternalMessage &message) = 0;
    virtual Model &outputFunction(const InternalMessage &message) = 0;
    virtual Model &confluentFunction(const InternalMessage &message, const MessageBag &bag);

    Model &holdIn(const State &phase, const Time &delay);
    Model &passivate() { return holdIn(passive, Time::Inf); }
    const State &state() const { return cdppPhase; }
    Model &state(const State &phase);

    virtual ModelState *allocateState();
    ModelState *getCurrentState() const;

    double get_optional_double_param(const std::string &key, double otherwise = 0) const;
    double get_mandatory_double_param(const std::string &key) const;

private:
    State cdppPhase;
    mutable ModelState *cdppState;
};

class AtomicState : public ModelState {
public:
    typedef Atomic::State State;
    static const State active = Atomic::active;
    static const State passive = Atomic::passive;
};

#endif
