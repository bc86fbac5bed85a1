// Uses the interface of CD++ 4. On its input it sends the line of each expectation that fails, and
// then how many it has checked.
#import "tuple_value.h"
#include "atomic.h"
#include "distri.h"
#include "mathincl.h"
#include "parsimu.h"
#include "pmodeladm.h"
#include "prnutil.h"
#include "proot.h"
#include "qss1.h"
#include "qss_utils.h"
#include "realfunc.h"
#include "realprec.h"
#include "register.h"

#define EXPECT(...) expect(__LINE__, __VA_ARGS__)
#define THROWS(Kind, ...) try { __VA_ARGS__; EXPECT(false); } catch (const Kind &) { EXPECT(true); }

// These names are free in CD++ 4, which is C++11.
struct Time { int tick; };
typedef unsigned char byte;
byte early = Real::one.value() + (TValBool::tundef == -1) + Impresion::Default.Width();

struct Order : BasicMsgValue {
    Order(int item, int count) : BasicMsgValue(Tuple<Real>{Real(item), Real(count)}) {}
    BasicMsgValue *clone() const { return new Order(*this); }
};

struct Twice : Distribution {
    int varCount() const { return 1; }
    float get() { return 2 * half; }
    const string get(unsigned) const { return "half"; }
    Distribution &set(unsigned, float value) { half = value; return *this; }
    float half;
};

template <class T> string shown(const T &value) {
    ostringstream text;
    text << value;
    return text.str();
}

bool isNear(double first, double second) { return fabs(first - second) < 1e-6; }

struct Clerk : Atomic {
    Port &out = addOutputPort("out");
    explicit Clerk(const string &name) : Atomic(name) {}
    Model &initFunction() { return holdIn(AtomicState::active, VTime(0, 0, 1, 0)); }
    Model &internalFunction(const InternalMessage &) { return passivate(); }
    Model &outputFunction(const CollectMessage &message) {
        return sendOutput(message.time(), out, new Order(4, message.type() == "@" ? 2 : 0));
    }
};

struct Auditor : Atomic {
    Port &in = addInputPort("in"), &out = addOutputPort("out");
    vector<int> failures;
    int checked = 0;

    explicit Auditor(const string &name) : Atomic(name) {}
    void expect(int line, bool holds) { holds ? void(++checked) : failures.push_back(line); }
    Model &initFunction() { return passivate(); }
    Model &internalFunction(const InternalMessage &) { return passivate(); }
    Model &outputFunction(const CollectMessage &message) {
        for (int line : failures) sendOutput(message.time(), out, -line);
        return sendOutput(message.time(), out, new RealMsgValue(checked));
    }
    Model &externalFunction(const MessageBag &bag) {
        reals(), truths(), tuples(), mathematics(), messages(bag), models(), simulator();
        return holdIn(AtomicState::active, ZERO);
    }

    void reals() {
        const Real none, tiny(5e-9);
        EXPECT(early == 14 && (Real(1) / tiny).IsUndefined() && (none + 1).IsUndefined());
        EXPECT(Real(-INFINITY).value() == DBL_MAX && (Real(DBL_MAX) * 2).value() == DBL_MAX);
        EXPECT(Real(0.1) + 0.2 == Real(0.3) && tiny == 0 && Real(2e-8) != 0 && Real(0) < tiny && tiny <= 0);
        EXPECT(none == none && none != 1 && none <= none && !(none < none));
        EXPECT((none < 1).asChar() == '?' && none.Equal(1).asChar() == '?' && bool(none >= 1) && bool(!(none > 1)));
        const value_ptr held = AbstractValue::to_value_ptr(1.5), unknown = AbstractValue::from_string("?");
        EXPECT(held->asString() == "     1.50000" && held->asString(4, 1) == " 1.5" && Value2StrReal(1.5) == held->asString());
        EXPECT(shown(*unknown) == "nan" && shown(none) == "?" && held->type() == CellValueType::real);
        EXPECT(Real::ptr_from_value(*held)->value() == 1.5 && !Tuple<Real>::ptr_from_value(held));
        EXPECT(_isUndefined(UNDEFINED) && isInfinite(1 / 0.0) && RealPrecision::Tol.precision() == 1e-8);
        THROWS(MException, Tuple<Real>::from_value(held))
        THROWS(MException, AbstractValue::from_string("[1, x]"))
    }

    void truths() {
        const TValBool all[] = {TValBool::tfalse, TValBool::tundef, TValBool::ttrue};
        string ands, ors, xors, imps, eqvs;
        for (const TValBool &a : all) {
            for (const TValBool &b : all) {
                ands += (a && b).asChar(), ors += (a || b).asChar(), xors += a.Xor(b).asChar();
                imps += a.imp(b).asChar(), eqvs += a.eqv(b).asChar();
            }
        }
        EXPECT(ands == "FFFF??F?T" && ors == "F?T??TTTT" && xors == "F?T???T?F");
        EXPECT(imps == "TTT??TF?T" && eqvs == "TFFFTFFFT" && TValBool('t') == TValBool::ttrue);
        THROWS(AssertException, TValBool wrong = Real(2))
    }

    void tuples() {
        const Tuple<Real> pair{1, Real()};
        EXPECT(pair == Tuple<Real>{1 + 1e-9, Real()} && pair != Tuple<Real>{1, 2} && pair != Real(1));
        EXPECT(*AbstractValue::from_string("[1, ?]") == pair && pair.asString() == "[1, ?]");
        Tuple<Real> read;
        Real after;
        istringstream text("[3,4] 5");
        text >> read >> after;
        EXPECT(read[1] == 4 && after == 5 && read.type() == CellValueType::tuple && Tuple<string>{"a"}.size() == 1);
    }

    void mathematics() {
        EXPECT(power(Real(2), Real(0.5)).IsUndefined() && ln(Real(0)).IsUndefined() && comb(5, 2) == 10 && fact(5) == 120);
        EXPECT(gcd(Real(12), Real(18)) == 6 && mcm(4, 6) == 12 && nth_Prime(5) == 11 && nextPrime(7) == 11 && KtoF(373) == 212);
        EXPECT(isPrime(7) && !isPrime(9) && realIfu(Real() < 1, 1, 2, 3) == 3 && *valueWithQuantum(Real(7), 2) == Real(6));
        double cubic[] = {-6, 11, -6, 1}, lone[] = {-8, 0, 0, 1}, square[] = {-4, 0, 1}, line[] = {1, 1};
        EXPECT(isNear(minposroot(cubic, 3).asSecs(), 1) && isNear(minposroot(lone, 3).asSecs(), 2));
        EXPECT(minposroot(square, 2) == VTime(2.0) && minposroot(line, 1) == PINFINITY);
        advance_time(cubic, VTime(1.0), 3);
        EXPECT(cubic[0] == 0 && cubic[1] == 2 && cubic[2] == -3 && M_PLANCK < 1e-33);
        ConstantDistribution constant;
        NormalDistribution normal;
        Twice twice;
        EXPECT(constant.setVar(0, 3).get() == 3 && normal.getVar(1) == "deviation" && twice.setVar(0, 4).get() == 8);
        THROWS(MException, normal.setVar(2, 0))
        long items[] = {1, 2, 3}, counts[3];
        float chances[] = {0.5, 0.25};
        genprm(items, 3), genmul(10, chances, 3, counts);
        EXPECT(items[0] * items[1] * items[2] == 6 && counts[0] + counts[1] + counts[2] == 10);
        EXPECT(opadd("%03d", 7) == "007" && isDigitOrSpace("1 2") && substringLenght("abc", 2) == "ab");
        EXPECT(VTime(0, 0, 1).remaining(0.5).asMsecs() == 1000.5 && shown(list<int>{1, 2}) == "1 2 ");
    }

    void messages(const MessageBag &bag) {
        const BasicPortMessage *first = *bag.begin();
        const ExternalMessage &message = *static_cast<const ExternalMessage *>(first);
        EXPECT(*first->value()->v == Tuple<Real>{4, 2} && message.value() == first->value()->v);
        EXPECT(message.asStringReceived() == "0 / L / X / 00:00:01:000:0 / office(-1) / in / [4, 2]");
        EXPECT(message.senderModelId() == SingleParallelModelAdm::Instance().model("Clerk").id());
        MessageBag own;
        own.add(new OutputMessage(message.time(), 0, out, Real(1))).add(message.clone());
        EXPECT(own.size() == 2 && (*own.begin())->type() == "X" && own.eraseAll().size() == 0);
        EXPECT(InitMessage(ZERO, 3).procId() == 3 && DoneMessage(ZERO, 0, PINFINITY, false).type() == "D");
        THROWS(MException, sendOutput(message.time(), out, new RealMsgValue))
    }

    void models() {
        EXPECT(inputPorts().size() == 1 && *outputPorts().begin()->second == port(out.id()) && in.modelId() == id());
        EXPECT(parent()->description() == "office" && parent()->parent()->description() == "top" && !parent()->parent()->parent());
        const InfluenceList &targets = SingleParallelModelAdm::Instance().model("clerk").port("out").influences();
        EXPECT(targets.size() == 1 && *targets.front() == in && out.influences().front()->name() == "result");
        AtomicState &kept = *static_cast<AtomicState *>(getCurrentState());
        istringstream text("0");
        text >> kept.st;
        EXPECT(state() == AtomicState::active);
        passivate();
        EXPECT(kept.st == AtomicState::passive);
        THROWS(InvalidModelIdException, SingleParallelModelAdm::Instance().model("nobody"))
    }

    void simulator() {
        ParallelMainSimulator &main = ParallelMainSimulator::Instance();
        main.debugStream() << "unseen" << endl;
        EXPECT(main.loader()->stopTime() == VTime(0, 0, 9) && ParallelRoot::Instance().stopTime() == VTime(9.0));
        EXPECT(main.outputName() == "got.out" && main.logName() == "/dev/null" && main.getMachineID() == 0);
        THROWS(IniRequestException, main.getParameter("nowhere", "key"))
        Ini file;
        istringstream text("[Shop] % open\nHours : 00:08:00:000 late\nsize:3");
        EXPECT(file.parse(text).definition("shop", "hours") == Ini::IdList{"00:08:00:000", "late"});
        EXPECT(file.definition("SHOP", "size").front() == "3" && !file.exists("shop", "open"));
        THROWS(IniException, file.group("bank"))
    }
};

void register_atomics_on(ParallelModelAdmin &admin) {
    admin.registerAtomic(NewAtomicFunction<QSS1>(), QSS1_MODEL_NAME);
    admin.registerAtomic(NewAtomicFunction<Clerk>(), "clerk");
    admin.registerAtomic(NewAtomicFunction<Auditor>(), "auditor");
}
