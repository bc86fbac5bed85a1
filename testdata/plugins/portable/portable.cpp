// Leans on what Cygwin and Linux on x86 have in common, and other systems do in their own way.
#include "plain.h"

// The runtime has a function of this name too.
int str2Int(const string &text) { return 100 + atoi(text.c_str()); }

class Portable : public Atomic {
public:
    explicit Portable(const string &name) : Atomic(name) {
        const char *names[] = {"chars", "clock", "own", "random", "rand48", "bytes", "stack", "c_file"};
        for (uint at = 0; at < sizeof names / sizeof *names; ++at) ports[names[at]] = &addOutputPort(names[at]);
    }

    Model &initFunction() { return holdIn(active, Time::Zero); }
    Model &internalFunction(const InternalMessage &) { return passivate(); }
    Model &externalFunction(const ExternalMessage &) { return *this; }

    Model &outputFunction(const InternalMessage &) {
        printf("a word without a line end");
        char letter = -1;
        say("chars", letter);
        say("chars", string("\xE9")[0] < 0);

        time_t stored = 0;
        say("clock", time(&stored));
        say("clock", stored);

        say("own", str2Int("1"));
        say("own", str2Value("2"));
        try {
            throw MException("caught");
        } catch (const MException &) {
            say("own", 3);
        }

        srand(5);
        const int first = rand();
        srandom(5);
        say("random", random() == first);

        ushort state[3] = {1, 2, 3};
        srand48(42);
        say("rand48", drand48());
        say("rand48", lrand48() % 1000);
        say("rand48", mrand48() % 1000);
        say("rand48", erand48(state));
        say("rand48", nrand48(state) % 1000);
        say("rand48", jrand48(state) % 1000);
        say("rand48", seed48(state)[2]);

        char list[] = "ab,cb", *rest = list;
        say("bytes", rindex(list, 'b') - index(list, 'b'));
        say("bytes", strlen(strndup(list, 4)));
        say("bytes", strlen(strsep(&rest, ",")));
        bcopy(rest, list, 2);
        say("bytes", bcmp(list, "cb", 3));
        bzero(list, 1);
        say("bytes", strlen(list));

        say("stack", fillLargeArray());

        say("c_file", minus_one_as_char());
        say("c_file", rand_is_within_its_maximum());
        say("c_file", next_of_drand48());
        return *this;
    }

private:
    void say(const char *port, double value) { sendOutput(Time::Zero, *ports[port], value); }

    static int fillLargeArray() {
        char large[7000000];
        memset(large, 1, sizeof large);
        return large[0] + large[sizeof large - 1];
    }

    map<string, Port *> ports;
};
