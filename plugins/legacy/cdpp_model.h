// The atomic model, and the bag of its inputs.
#ifndef CDPP_MODEL_H
#define CDPP_MODEL_H

#ifdef CDPP_VERSION_4
#define MODEL_NAME "Model"
#define ATOMIC_NAME "Atomic"
#endif

// The inputs of one transition, by port name and then by arrival.
class MessageBag {
public:
    typedef std::list<const BasicPortMessage *> MessageList;
    typedef std::vector<const BasicPortMessage *>::const_iterator iterator;

    iterator begin() const { return cdppMessages.begin(); }
    iterator end() const { return cdppMessages.end(); }
    int size() const { return static_cast<int>(cdppMessages.size()); }
    const Time &time() const { return size() ? cdppMessages.front()->time() : Time::Inf; }
    bool portHasMsgs(const std::string &port) const { return !msgsOnPort(port).empty(); }
    const MessageList &msgsOnPort(const std::string &port) const;

#ifdef CDPP_VERSION_4
    // The bag owns what is added to it.
    MessageBag &add(const BasicPortMessage *message);
    MessageBag &eraseAll();

private:
    std::vector<std::shared_ptr<const BasicPortMessage>> cdppOwned;
#endif

private:
    friend struct cdpp::Runtime;
    std::vector<const BasicPortMessage *> cdppMessages;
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
    bool operator<(const Model &other) const { return cdppId < other.cdppId; }
#ifdef CDPP_VERSION_4
    const Model *parent() const { return cdppParent(); }
    unsigned long totalProcCount() const { return 1; }
    unsigned long localProcCount() const { return 1; }
    bool isLocalMaster() const { return true; }
#else
    Model &parent() const;
#endif

    Port &addInputPort(const std::string &name);
    Port &addOutputPort(const std::string &name);
    Port &port(const std::string &name) const;
    Port &port(PortId id) const;
    PortList &inputPorts() { return cdppInputs; }
    PortList &outputPorts() { return cdppOutputs; }
    const PortList &inputPorts() const { return cdppInputs; }
    const PortList &outputPorts() const { return cdppOutputs; }

    const Time &lastChange() const { return cdppLast; }
    // The delay that remains until the next internal event.
    const Time &nextChange() const { return cdppNext; }
    Time absoluteNext() const { return cdppLast + cdppNext; }
    Model &lastChange(const Time &time);
    Model &nextChange(const Time &delay);

    Model &sendOutput(const Time &time, const Port &port, Value value);
    // It deletes the BasicMsgValue. It is a template, since 0 is a pointer too.
    template <class Box> Model &sendOutput(const Time &time, const Port &port, Box *value) {
        sendOutput(time, port, cdpp::held(value));
        delete value;
        return *this;
    }
#ifdef CDPP_VERSION_4
    Model &sendOutput(const Time &time, const Port &port, const AbstractValue &value);
    Model &sendOutput(const Time &time, const Port &port, const value_ptr &value) {
        return sendOutput(time, port, cdpp::held(value));
    }
    Model &sendOutput(const Time &time, const Port &port, const TValBool &truth) {
        return sendOutput(time, port, Real(truth));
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
    // Null for the top model.
    Model *cdppParent() const;

    std::string cdppName;
    ModelId cdppId;
    Time cdppLast, cdppNext;
    std::vector<Port *> cdppPorts;
    PortList cdppInputs, cdppOutputs;
};

namespace cdpp {
// The latest C++ atomic of a name. Any other model has a stand-in with only its name, and the id -1.
Model &modelNamed(const std::string &name);
}

// CD++ 3 and 4 let a model keep its state in an object, for a rollback that never happens here.
class BasicState {
public:
    virtual ~BasicState() {}
    virtual void copyState(BasicState *) {}
    virtual int getSize() const { return sizeof *this; }
#ifdef CDPP_VERSION_4
    virtual void print(std::ostream &stream) { stream << lVT; }
    Time lVT;
#endif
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
    const State &state() const { return cdppKeptPhase ? *cdppKeptPhase : cdppPhase; }
    Model &state(const State &phase);

    virtual ModelState *allocateState();
    ModelState *getCurrentState() const;

    double get_optional_double_param(const std::string &key, double otherwise = 0) const;
    double get_mandatory_double_param(const std::string &key) const;

private:
    State cdppPhase;
    mutable ModelState *cdppState;
    // The `st` of the state object, once there is one.
    mutable State *cdppKeptPhase;
};

class AtomicState : public ModelState {
public:
    typedef Atomic::State State;
    static const State active = Atomic::active;
    static const State passive = Atomic::passive;

    AtomicState() : st(passive) {}
    void copyState(BasicState *other) { st = static_cast<AtomicState *>(other)->st; }
    int getSize() const { return sizeof *this; }

    State st;
};

#ifdef CDPP_VERSION_4
std::istream &operator>>(std::istream &stream, Atomic::State &phase);
#endif

#endif
