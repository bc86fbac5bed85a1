// Echoes each input a second later, until one tells it how to fail.
#include <signal.h>
#include <stdexcept>
#include <unistd.h>

class Faulty : public Atomic {
public:
    explicit Faulty(const string &name) : Atomic(name), out(addOutputPort("out")), held(0), nowhere(0) {
        addInputPort("in");
        if (MainSimulator::Instance().existsParameter(name, "needs")) {
            MainSimulator::Instance().getParameter(name, MainSimulator::Instance().getParameter(name, "needs"));
        }
    }

    Model &initFunction() { return *this; }
    Model &internalFunction(const InternalMessage &) { return passivate(); }

    Model &outputFunction(const InternalMessage &message) {
        if (held == 10) throw std::runtime_error("the kettle is dry");
        return sendOutput(message.time(), out, held);
    }

    Model &externalFunction(const ExternalMessage &message) {
        held = static_cast<int>(message.value());
        MException trouble("trouble");
        switch (held) {
        case 1: MTHROW(trouble)
        case 2: MASSERT(held != 2) break;
        case 3: assert(held != 3); break;
        case 4: exit(0);
        case 5: *nowhere = 1; break;
        case 6: held = descend(held); break;
        case 7: held /= held - static_cast<int>(message.value()); break;
        case 8: return holdIn(active, Time(0, 0, -1, 0));
        case 9: throw 9;
        case 11: _exit(0);
        case 12: for (;; usleep(100000)) raise(SIGTERM);
        }
        return holdIn(active, Time(0, 0, 1, 0));
    }

private:
    static int descend(int depth) { return depth < 0 ? 0 : descend(depth + 1) + 1; }

    Port &out;
    int held;
    int *nowhere;
};
