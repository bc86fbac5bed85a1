// For CD++ 4: sends the size and the sum of each bag of numbers and tuples.
#include <numeric>

#include "atomic.h"
#include "pmodeladm.h"
#include "register.h"
#include "tuple_value.h"

class Tally : public Atomic {
public:
    explicit Tally(const string &name)
        : Atomic(name), numbers(addInputPort("number")), out(addOutputPort("out")),
          delay(get_mandatory_double_param("delay")), sum(get_optional_double_param("start", 100)) {
        addInputPort("pair");
    }

protected:
    Model &initFunction() override { return passivate(); }
    Model &internalFunction(const InternalMessage &) override { return passivate(); }

    Model &externalFunction(const MessageBag &bag) override {
        size = bag.size();
        for (auto message : bag.msgsOnPort("pair")) {
            const auto pair = Tuple<Real>::from_value(message->value());
            sum = sum + pair[0] * pair[1];
        }
        for (const auto *message : bag) {
            if (message->port() == numbers) sum = sum + Real::from_value(message->value());
        }
        return holdIn(AtomicState::active, delay);
    }

    Model &outputFunction(const CollectMessage &message) override {
        return sendOutput(message.time(), out, Tuple<Real>{Real(size), sum});
    }

private:
    const Port &numbers;
    Port &out;
    VTime delay;
    Real sum;
    int size = 0;
};

void register_atomics_on(ParallelModelAdmin &admin) { admin.registerAtomic(NewAtomicFunction<Tally>(), "tally"); }
