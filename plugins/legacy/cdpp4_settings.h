// The settings of a run, which CD++ 4 keeps in globals. They are read when a component is created.
#ifndef CDPP4_SETTINGS_H
#define CDPP4_SETTINGS_H

#define CDPP_SETTING(Type, name, field)                                                            \
    Type name() const { return field; }                                                            \
    Type name(Type value) { return field = value; }

// How numbers are written: the option -w.
class Impresion {
public:
    constexpr Impresion(int precision = 3, int width = 10, bool isScientific = false, bool showsZero = true,
                        bool isFlat = false, int plane = 1)
        : cdppPrecision(precision), cdppWidth(width), cdppPlane(plane), cdppIsScientific(isScientific),
          cdppShowsZero(showsZero), cdppIsFlat(isFlat) {}
    CDPP_SETTING(int, Precision, cdppPrecision)
    CDPP_SETTING(int, Width, cdppWidth)
    CDPP_SETTING(int, FlatLogPlane, cdppPlane)
    CDPP_SETTING(bool, NotacionCientifica, cdppIsScientific)
    CDPP_SETTING(bool, PrintZero, cdppShowsZero)
    CDPP_SETTING(bool, FlatLog, cdppIsFlat)
    static Impresion Default;

private:
    int cdppPrecision, cdppWidth, cdppPlane;
    bool cdppIsScientific, cdppShowsZero, cdppIsFlat;
};

// How far apart two equal Reals may be: the option -d.
class RealPrecision {
public:
    constexpr RealPrecision(double tolerance = 1e-8) : cdppTolerance(tolerance) {}
    CDPP_SETTING(double, precision, cdppTolerance)
    static RealPrecision Tol;

private:
    double cdppTolerance;
};

// A switch for tracing. It starts off, and its stream is standard error.
class clsEvalParam {
public:
    std::ostream &Stream() const { return cdppStream ? *cdppStream : std::cerr; }
    void Stream(std::ostream *stream) { cdppStream = stream; }
    CDPP_SETTING(bool, Active, cdppIsActive)

private:
    std::ostream *cdppStream = nullptr;
    bool cdppIsActive = false;
};

#undef CDPP_SETTING

clsEvalParam &EvalDebug();
clsEvalParam &FlatDebug();
clsEvalParam &DebugCellRules();
clsEvalParam &ParserDebug();
clsEvalParam &ShowVirtualTimeWhenFinish();

typedef int MachineId;

// The command line. There is one machine, and its number is 0.
class SimLoader {
public:
    const Time &stopTime() const;
    // Each is /dev/null if no such file is written.
    std::string outputName() const;
    std::string logName() const;
    MachineId getMachineID() const { return 0; }
};

class ParallelRoot {
public:
    static ParallelRoot &Instance();
    const Time &stopTime() const { return SimLoader().stopTime(); }
    std::string description() const { return "ParallelRoot"; }
};

#endif
