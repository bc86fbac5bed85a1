// The plugin's side of the C interface: it drives each model as the simulators of CD++ did.
#include "cdpp_runtime.h"

namespace {
cdpp_call *current = 0;
// Whether the present call has random numbers and a clock.
bool isSimulating = false;

class MissingParameter : public IniRequestException {
public:
    MissingParameter(const std::string &inSection, const std::string &ofKey)
        : IniRequestException("the section [" + inSection + "] needs the parameter `" + ofKey + "`"),
          section(inSection), key(ofKey) {}
    const std::string section, key;
};

// The C++ atomics that have been created. A plugin's globals may be made before this file's.
struct Models {
    std::map<std::string, Model *> byName;
    std::map<ModelId, Model *> byId;
};

Models &models() {
    static Models all;
    return all;
}

// Free text for the output file and for the log, until the next function of the run ends.
std::ostringstream *texts[2];

std::ostream &text(int toLog) { return *(texts[toLog] ? texts[toLog] : texts[toLog] = new std::ostringstream); }

void passOnTexts(cdpp_call *call) {
    for (int toLog = 0; toLog < 2; ++toLog) {
        if (!texts[toLog] || texts[toLog]->tellp() <= 0) continue;
        const std::string written = texts[toLog]->str();
        call->host->write_text(call, toLog, written.data(), written.size());
        texts[toLog]->str("");
    }
}

// Fails the call with the exception that is being handled.
void failWithException(cdpp_call *call) {
    std::ostringstream reason;
    try {
        throw;
    } catch (const MissingParameter &missing) {
        reason << missing.description();
    } catch (const MException &exception) {
        reason << "it threw " << exception;
    } catch (const MException *exception) {
        reason << "it threw " << *exception;
    } catch (const std::exception &exception) {
        reason << "it threw an exception: " << exception.what();
    } catch (const std::string &thrown) {
        reason << "it threw \"" << thrown << '"';
    } catch (const char *thrown) {
        reason << "it threw \"" << thrown << '"';
    } catch (...) {
        reason << "it threw an exception";
    }
    call->host->fail(call, reason.str().c_str());
}

struct Entered {
    Entered(cdpp_call *call, bool simulates) {
        current = call;
        isSimulating = simulates;
    }
    ~Entered() {
        current = 0;
        isSimulating = false;
    }
};

struct Inputs {
    const cdpp_message *messages;
    size_t count;
};
}

cdpp_call *cdpp_current_call(void) { return isSimulating ? current : 0; }

namespace cdpp {
cdpp_call *callFor(const char *what) {
    if (!isSimulating) throw MException(std::string(what) + " is used before any component exists");
    return current;
}

// What the four functions of a model return is never used, as many forget to return anything.
struct Runtime {
    typedef void (*Step)(Atomic &model, const Time &now, const Inputs &inputs);

    static void run(Step step, void *self, cdpp_call *call, const Inputs &inputs = Inputs()) {
        const Entered entered(call, true);
        try {
            step(*static_cast<Atomic *>(self), Time::cdppFrom(0, call->now), inputs);
        } catch (...) {
            failWithException(call);
        }
        passOnTexts(call);
    }

#ifdef CDPP_VERSION_4
    static void fill(ExternalMessage &message, const Time &now, const Port &port, const cdpp_message &input) {
        if (input.is_tuple) {
            const std::vector<Real> items(input.numbers, input.numbers + input.count);
            message = ExternalMessage(now, -1, port, Tuple<Real>(&items));
        } else {
            message = ExternalMessage(now, -1, port, Real(*input.numbers));
        }
    }
#else
    static void fill(ExternalMessage &message, const Time &now, const Port &port, const cdpp_message &input) {
        static_cast<Message &>(message) = Message(now);
        message.cdppPort = &port;
        message.cdppIsTuple = input.is_tuple != 0;
        message.cdppNumber = input.is_tuple ? 0 : *input.numbers;
    }
#endif

    static Model *standIn(const std::string &name) {
        Model *model = new Model(name);
        model->cdppId = -1;
        return model;
    }

    // The bag is reused, so that it allocates nothing.
    static const MessageBag &bagOf(const Atomic &model, const Time &now, const Inputs &inputs) {
        static std::vector<ExternalMessage> messages;
        static MessageBag bag;
        messages.resize(std::max(messages.size(), inputs.count));
        bag.cdppMessages.clear();
        bag.cdppByPort.clear();
        for (size_t index = 0; index < inputs.count; ++index) {
            const cdpp_message &input = inputs.messages[index];
            fill(messages[index], now, *model.cdppPorts.at(input.port), input);
            bag.cdppMessages.push_back(&messages[index]);
        }
        return bag;
    }

    static void init(Atomic &model, const Time &now, const Inputs &) {
        model.cdppNext = Time::Inf;
        model.initFunction();
        model.cdppLast = now;
    }

    static void output(Atomic &model, const Time &now, const Inputs &) {
        if (!current->is_parallel) model.cdppNext = Time::Zero;
        InternalMessage message(now);
#ifdef CDPP_VERSION_4
        message.cdppCollects = true;
#endif
        model.outputFunction(message);
    }

    static void internal(Atomic &model, const Time &now, const Inputs &) {
        if (current->is_parallel) model.cdppNext = Time::Zero;
        model.internalFunction(InternalMessage(now));
        model.cdppLast = now;
    }

    static void external(Atomic &model, const Time &now, const Inputs &inputs) {
        model.cdppNext = model.absoluteNext() - now;
        model.externalFunction(bagOf(model, now, inputs));
        model.cdppLast = now;
    }

    static void confluent(Atomic &model, const Time &now, const Inputs &inputs) {
        model.cdppNext = Time::Zero;
        model.confluentFunction(InternalMessage(now), bagOf(model, now, inputs));
        model.cdppLast = now;
    }
};

Model &modelNamed(const std::string &name) {
    Model *&model = models().byName[name];
    return *(model ? model : model = Runtime::standIn(name));
}
}

namespace {
using cdpp::Runtime;

void *create(cdpp_call *call, const void *data) {
    const Entered entered(call, true);
    const NewFunction &function = *static_cast<const NewFunction *>(data);
    if (function.cdppWhyNot) {
        call->host->fail(call, function.cdppWhyNot);
        return 0;
    }
    try {
#ifdef CDPP_VERSION_4
        cdpp::readSettings();
#endif
        Atomic *created = function.cdppCreate(call->name);
        models().byName[call->name] = models().byId[created->id()] = created;
        return created;
    } catch (const MissingParameter &missing) {
        if (lowerCase(missing.section) == call->name) call->host->missing_parameter(call, missing.key.c_str());
        failWithException(call);
    } catch (...) {
        failWithException(call);
    }
    return 0;
}

void init(void *self, cdpp_call *call) { Runtime::run(Runtime::init, self, call); }
void output(void *self, cdpp_call *call) { Runtime::run(Runtime::output, self, call); }
void internal(void *self, cdpp_call *call) { Runtime::run(Runtime::internal, self, call); }

void external(void *self, cdpp_call *call, cdpp_time, const cdpp_message *messages, size_t count) {
    const Inputs inputs = {messages, count};
    Runtime::run(Runtime::external, self, call, inputs);
}

void confluent(void *self, cdpp_call *call, const cdpp_message *messages, size_t count) {
    const Inputs inputs = {messages, count};
    Runtime::run(Runtime::confluent, self, call, inputs);
}

cdpp_time timeAdvance(void *self, cdpp_call *) { return static_cast<Atomic *>(self)->nextChange().cdppToNanos(); }

const char *phase(void *self, cdpp_call *) {
    return static_cast<Atomic *>(self)->state() == Atomic::passive ? "passive" : "active";
}
}

ModelAdmin::AtomicType ModelAdmin::registerAtomic(const NewFunction &function, const std::string &name) {
    static AtomicType count = 0;
    if (function.cdppBuiltIn) {
        current->host->add_alias(current, name.c_str(), function.cdppBuiltIn);
        return count++;
    }
    // CD++ never destroyed a model, so destructors are untried and are not run.
    const cdpp_atomic_type type = {sizeof(cdpp_atomic_type), name.c_str(), cdppTypeFlags, new NewFunction(function),
                                   create, timeAdvance, output, ::internal, external, confluent, init, phase, 0};
    current->host->add_atomic(current, &type);
    return count++;
}

Model &ModelAdmin::model(const std::string &name) const {
    Model &found = cdpp::modelNamed(lowerCase(name));
    if (found.id() < 0) throw InvalidModelIdException("no C++ atomic `" + name + "` has been created");
    return found;
}

Model &ModelAdmin::model(ModelId id) const {
    if (!models().byId.count(id)) throw InvalidModelIdException("no C++ atomic has the id " + int2Str(id));
    return *models().byId[id];
}

ModelAdmin &SingleModelAdm::Instance() {
    static ModelAdmin admin;
    return admin;
}

MainSimulator &MainSimulator::Instance() {
    static MainSimulator simulator;
    return simulator;
}

bool MainSimulator::existsParameter(const std::string &section, const std::string &key) const {
    cdpp_call *call = cdpp::callFor("a parameter");
    return call->host->parameter(call, section.c_str(), key.c_str()) != 0;
}

std::string MainSimulator::getParameter(const std::string &section, const std::string &key) const {
    cdpp_call *call = cdpp::callFor("a parameter");
    const char *word = call->host->parameter(call, section.c_str(), key.c_str());
    if (!word) throw MissingParameter(section, key);
    return word;
}

std::ostream &MainSimulator::outputStream() { return text(0); }
std::ostream &MainSimulator::logStream() { return text(1); }

CDPP_PLUGIN(call) {
    const Entered entered(call, false);
    // Standard output carries the results.
    std::cout.rdbuf(std::cerr.rdbuf());
    try {
        MainSimulator::Instance().registerNewAtomics();
    } catch (...) {
        failWithException(call);
    }
}
