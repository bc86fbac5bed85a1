// What CD++ 4 adds to models: its messages, and a view of the run and of the models around.
#include "cdpp_runtime.h"

namespace {
const char *lookUp(const char *section, const char *key) {
    cdpp_call *call = cdpp::callFor("the simulator");
    return call->host->parameter(call, section, key);
}

std::string fileName(const char *key) {
    const char *name = lookUp("the run", key);
    return name ? name : "/dev/null";
}

// The links of the coupled model around a model, as pairs of `port@component` or `port`.
std::vector<std::pair<std::string, std::string>> linksAround(const Model &model) {
    const char *all = model.parent() ? lookUp(model.parent()->description().c_str(), "every link") : nullptr;
    std::istringstream words(all ? all : "");
    std::vector<std::pair<std::string, std::string>> links;
    for (std::string from, to; words >> from >> to;) links.emplace_back(from, to);
    return links;
}

std::string endOf(const Port &port) { return port.name() + '@' + port.model().description(); }
}

void cdpp::readSettings() {
    if (const char *tolerance = lookUp("the run", "tolerance")) RealPrecision::Tol.precision(atof(tolerance));
    if (const char *width = lookUp("the run", "width")) Impresion::Default.Width(atoi(width));
    if (const char *precision = lookUp("the run", "precision")) Impresion::Default.Precision(atoi(precision));
}

const Time &SimLoader::stopTime() const {
    static Time stop;
    const char *given = lookUp("the run", "stop time");
    const long long nanos = given ? atoll(given) : CDPP_INFINITY;
    return stop = nanos == CDPP_INFINITY ? Time::Inf : Time::cdppFrom(0, nanos);
}

std::string SimLoader::outputName() const { return fileName("output file"); }
std::string SimLoader::logName() const { return fileName("log file"); }

ParallelRoot &ParallelRoot::Instance() {
    static ParallelRoot root;
    return root;
}

SimLoader *MainSimulator::loader() const {
    static SimLoader only;
    return &only;
}

std::ostream &MainSimulator::debugStream() const {
    static std::ostream nowhere(nullptr);
    return nowhere;
}

const InfluenceList &Port::influences() const {
    if (!cdppInfluences.empty()) return cdppInfluences;
    for (const auto &link : linksAround(model())) {
        if (link.first != endOf(*this)) continue;
        const size_t at = link.second.find('@');
        const Model &owner = at == std::string::npos ? *model().parent() : cdpp::modelNamed(link.second.substr(at + 1));
        const std::string target = link.second.substr(0, at);
        const bool hasPorts = dynamic_cast<const Atomic *>(&owner) != nullptr;
        cdppInfluences.push_back(hasPorts ? &owner.port(target) : new Port(target, &owner, -1));
    }
    cdppInfluences.sort([](const Port *first, const Port *second) { return first->model() < second->model(); });
    return cdppInfluences;
}

Model &Model::sendOutput(const Time &time, const Port &port, const AbstractValue &value) {
    static std::vector<double> numbers;
    numbers.clear();
    if (!value.cdppAddTo(numbers)) throw MException("it sent " + value.asString() + ", but a message carries only numbers");
    return cdppSend(time, port, value.type() == CellValueType::tuple, numbers.data(), numbers.size());
}

const AbstractValue &cdpp::held(const BasicMsgValue *value) {
    if (!value || !value->v) {
        throw MException("a message carries only the member `v` of a BasicMsgValue, which is not set; "
                         "put the fields in a Tuple<Real>, and give that to the constructor of BasicMsgValue");
    }
    return *value->v;
}

BasicMsgValue::~BasicMsgValue() {}
std::string BasicMsgValue::asString() const { return v ? v->asString() : ""; }

BasicMsgValue *BasicMsgValue::build_from(const AbstractValue &value) {
    if (value.type() == CellValueType::real) return new RealMsgValue(Real::from_value(value).value());
    return new TupleMsgValue<Real>(Tuple<Real>::from_value(value));
}

#define CDPP_SETTER(Class, name, Type, statement)                                                  \
    Message &Class::name(Type given) {                                                             \
        statement;                                                                                 \
        return *this;                                                                              \
    }
CDPP_SETTER(Message, time, const Time &, cdppTime = given)
CDPP_SETTER(Message, procId, ProcId, cdppProcessor = given)
CDPP_SETTER(DoneMessage, nextChange, const Time &, cdppNext = given)
CDPP_SETTER(DoneMessage, isFromSlave, bool, cdppIsSlaves = given)
CDPP_SETTER(BasicPortMessage, value, const BasicMsgValue *, cdppBox.reset(given))
CDPP_SETTER(BasicPortMessage, port, const Port &, cdppPort = &given)
CDPP_SETTER(BasicExternalMessage, senderModelId, ModelId, cdppSender = given)

Message::~Message() {}

const std::string Message::asString() const {
    cdpp_call *call = cdpp::callFor("a message");
    return type() + " / " + time().asString() + " / " + call->host->parent_name(call) + "(" + procId() + ")";
}

const std::string Message::asStringReceived() const { return "0 / L / " + asString(); }
const std::string DoneMessage::asString() const { return Message::asString() + " / " + cdppNext.asString(); }

BasicPortMessage::BasicPortMessage(const Time &time, ProcId processor, const Port &port, const BasicMsgValue *value)
    : Message(time, processor), cdppPort(&port), cdppBox(value) {}

const Port &BasicPortMessage::port() const {
    if (!cdppPort) throw InvalidMessageException("it asked for the port of a message that has none");
    return *cdppPort;
}

const value_ptr &BasicPortMessage::cdppValue() const {
    if (!cdppBox) throw InvalidMessageException("it asked for the value of a message that has none");
    return cdppBox->v;
}

const std::string BasicPortMessage::asString() const {
    return Message::asString() + " / " + port().name() + " / " + (cdppBox ? cdppBox->asString() : "");
}

ModelId BasicExternalMessage::senderModelId() const {
    if (cdppSender >= 0) return cdppSender;
    std::set<ModelId> senders;
    for (const auto &link : linksAround(port().model())) {
        const size_t at = link.first.find('@');
        if (link.second != endOf(port())) continue;
        senders.insert(at == std::string::npos ? -1 : cdpp::modelNamed(link.first.substr(at + 1)).id());
    }
    if (senders.size() != 1 || *senders.begin() < 0) {
        throw MException("the sender of an input on `" + port().name() + "` is not known; "
                         "give each sender a port of its own, or let it send its id() in a tuple");
    }
    return *senders.begin();
}

MessageBag &MessageBag::add(const BasicPortMessage *message) {
    MASSERTMSG(size() == 0 || message->time() == time(), "the messages of a bag have one time")
    const auto isBefore = [](const BasicPortMessage *first, const BasicPortMessage *second) {
        return first->port().name() < second->port().name();
    };
    cdppMessages.insert(std::upper_bound(cdppMessages.begin(), cdppMessages.end(), message, isBefore), message);
    cdppOwned.emplace_back(message);
    cdppByPort.clear();
    return *this;
}

MessageBag &MessageBag::eraseAll() { return *this = MessageBag(); }

std::istream &operator>>(std::istream &stream, Atomic::State &phase) {
    int number = 0;
    if (stream >> number) phase = static_cast<Atomic::State>(number);
    return stream;
}
