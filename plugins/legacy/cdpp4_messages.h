// The messages of CD++ 4, and the boxes in which they hold values.
#ifndef CDPP4_MESSAGES_H
#define CDPP4_MESSAGES_H

typedef int ProcId;

// A model may derive a box of its own. As in CD++ 4, only `v` reaches the receiver.
class BasicMsgValue {
public:
    BasicMsgValue() {}
    BasicMsgValue(const AbstractValue &value) : v(AbstractValue::to_value_ptr(value)) {}
    virtual ~BasicMsgValue();
    static BasicMsgValue *build_from(const AbstractValue &value);

    virtual int valueSize() const { return sizeof *this; }
    virtual std::string asString() const;
    virtual BasicMsgValue *clone() const { return new BasicMsgValue(*this); }

    value_ptr v;
};

class RealMsgValue : public BasicMsgValue {
public:
    RealMsgValue() {}
    RealMsgValue(Value number) : BasicMsgValue(Real(number)) {}
    BasicMsgValue *clone() const override { return new RealMsgValue(*this); }
};

template <class T> class TupleMsgValue : public BasicMsgValue {
public:
    TupleMsgValue() {}
    TupleMsgValue(const Tuple<T> &items) : BasicMsgValue(items) {}
    int valueSize() const override { return Tuple<T>::from_value(v).size(); }
    BasicMsgValue *clone() const override { return new TupleMsgValue(*this); }
};

class Message {
public:
    virtual ~Message();
    virtual Message *clone() const = 0;
    virtual const std::string type() const = 0;

    const Time &time() const { return cdppTime; }
    Message &time(const Time &time);
    // There are no processors here, so a message from the kernel has the invalid number, -1.
    const ProcId &procId() const { return cdppProcessor; }
    Message &procId(ProcId processor);

    // Its kind, its time, the coupled model that passed it on, and what it carries.
    virtual const std::string asString() const;
    virtual const std::string asStringReceived() const;

protected:
    Message(const Time &time, ProcId processor) : cdppTime(time), cdppProcessor(processor) {}

private:
    Time cdppTime;
    ProcId cdppProcessor;
};

#define CDPP_MESSAGE(Name, kind)                                                                   \
    Name *clone() const override { return new Name(*this); }                                       \
    const std::string type() const override { return kind; }

class InitMessage : public Message {
public:
    InitMessage(const Time &time, ProcId processor) : Message(time, processor) {}
    CDPP_MESSAGE(InitMessage, "I")
};

class OutputSyncMessage : public Message {
public:
    OutputSyncMessage(const Time &time = Time::Zero, ProcId processor = -1) : Message(time, processor) {}
    CDPP_MESSAGE(OutputSyncMessage, "$")
};

// It is CollectMessage too, so that an output function may take either.
class InternalMessage : public Message {
public:
    InternalMessage(const Time &time = Time::Zero, ProcId processor = -1) : Message(time, processor) {}
    CDPP_MESSAGE(InternalMessage, cdppCollects ? "@" : "*")
    bool cdppCollects = false;
};

class DoneMessage : public Message {
public:
    DoneMessage(const Time &time = Time::Zero, ProcId processor = -1, const Time &next = Time::Inf, bool isSlaves = false)
        : Message(time, processor), cdppNext(next), cdppIsSlaves(isSlaves) {}
    CDPP_MESSAGE(DoneMessage, "D")
    const Time &nextChange() const { return cdppNext; }
    Message &nextChange(const Time &next);
    bool isFromSlave() const { return cdppIsSlaves; }
    Message &isFromSlave(bool isSlaves);
    const std::string asString() const override;

private:
    Time cdppNext;
    bool cdppIsSlaves;
};

// It owns the box that it is given.
class BasicPortMessage : public Message {
public:
    BasicPortMessage() : Message(Time::Zero, -1) {}
    BasicPortMessage(const Time &time, ProcId processor, const Port &port, const BasicMsgValue *value);

    const BasicMsgValue *value() const { return cdppBox.get(); }
    Message &value(const BasicMsgValue *value);
    const Port &port() const;
    Message &port(const Port &port);
    const std::string asString() const override;

protected:
    const value_ptr &cdppValue() const;

private:
    const Port *cdppPort = nullptr;
    std::shared_ptr<const BasicMsgValue> cdppBox;
};

class BasicExternalMessage : public BasicPortMessage {
public:
    BasicExternalMessage() {}
    BasicExternalMessage(const Time &time, ProcId processor, const Port &port, const BasicMsgValue *value,
                         ModelId sender = -1)
        : BasicPortMessage(time, processor, port, value), cdppSender(sender) {}
    CDPP_MESSAGE(BasicExternalMessage, "X")

    // It throws unless one C++ model beside the receiver is all that is linked to the port.
    ModelId senderModelId() const;
    Message &senderModelId(ModelId sender);

private:
    ModelId cdppSender = -1;
};

class BasicOutputMessage : public BasicPortMessage {
public:
    using BasicPortMessage::BasicPortMessage;
    CDPP_MESSAGE(BasicOutputMessage, "Y")
};

#undef CDPP_MESSAGE

// These two take the value out of its box.
#define CDPP_UNBOXED(Name, Base)                                                                   \
    class Name : public Base {                                                                     \
    public:                                                                                        \
        Name() {}                                                                                  \
        Name(const Time &time, ProcId processor, const Port &port, const AbstractValue &value)     \
            : Base(time, processor, port, BasicMsgValue::build_from(value)) {}                     \
        Name *clone() const override { return new Name(*this); }                                   \
        const value_ptr &value() const { return cdppValue(); }                                     \
        Message &value(const AbstractValue &held) { return Base::value(BasicMsgValue::build_from(held)); } \
        Message &value(Value number) { return value(Real(number)); }                               \
    }
CDPP_UNBOXED(ExternalMessage, BasicExternalMessage);
CDPP_UNBOXED(OutputMessage, BasicOutputMessage);
#undef CDPP_UNBOXED

#endif
