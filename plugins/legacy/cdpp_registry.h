// How a project registers its types, and how models reach the model file.
#ifndef CDPP_REGISTRY_H
#define CDPP_REGISTRY_H

struct NewFunction {
    Atomic *(*cdppCreate)(const std::string &name);
    // The name of a type that is built into cdpp, if it is one.
    const char *cdppBuiltIn;
    // If it has neither, why its source could not be built.
    const char *cdppWhyNot;
};

template <class T> struct NewAtomicFunction : NewFunction {
    NewAtomicFunction() {
        cdppCreate = cdppNew;
        cdppBuiltIn = cdppWhyNot = 0;
    }
    static Atomic *cdppNew(const std::string &name) { return new T(name); }
};

// What the header of a built-in atomic, such as queue.h, stands for.
#define CDPP_BUILT_IN(Class, name)                                                                 \
    class Distribution;                                                                            \
    class Class;                                                                                   \
    template <> struct NewAtomicFunction<Class> : NewFunction {                                    \
        NewAtomicFunction() {                                                                      \
            cdppCreate = 0;                                                                        \
            cdppBuiltIn = name;                                                                    \
            cdppWhyNot = 0;                                                                        \
        }                                                                                          \
    };

class ModelAdmin {
public:
    typedef int AtomicType;
    AtomicType registerAtomic(const NewFunction &function, const std::string &name);

    // These find the C++ atomics that have been created, and throw for any other model.
    Model &model(const std::string &name) const;
    Model &model(ModelId id) const;
};

class SingleModelAdm {
public:
    static ModelAdmin &Instance();
};

namespace cdpp {
// Without a registration file, every class derived from Atomic is registered, if it can be created.
template <class T> void registerIfCreatable(const char *name, char (*)[sizeof(new T(std::string()))]) {
    SingleModelAdm::Instance().registerAtomic(NewAtomicFunction<T>(), name);
}
template <class T> void registerIfCreatable(const char *, ...) {}

// What `cdpp build` registers in place of a type whose source is missing or broken.
inline NewFunction unbuilt(const char *reason) {
    const NewFunction none = {0, 0, reason};
    return none;
}

#ifdef CDPP_VERSION_4
void readSettings();
#endif
}

class MainSimulator {
public:
    static MainSimulator &Instance();

    // The first word of a key, in lower case. It throws if there is none.
    std::string getParameter(const std::string &section, const std::string &key) const;
    bool existsParameter(const std::string &section, const std::string &key) const;

    std::ostream &outputStream();
    std::ostream &logStream();

#ifdef CDPP_VERSION_4
    SimLoader *loader() const;
    std::string outputName() const { return loader()->outputName(); }
    std::string logName() const { return loader()->logName(); }
    MachineId getMachineID() const { return loader()->getMachineID(); }
    // What is written to it is dropped, as in CD++ 4 without its option -D.
    std::ostream &debugStream() const;
    std::ostream &evalDebugStream() const { return EvalDebug().Stream(); }
    bool evalDebug() const { return EvalDebug().Active(); }
#endif

    // The project defines it.
    void registerNewAtomics();
};

#ifdef CDPP_VERSION_4
void register_atomics_on(ModelAdmin &admin);
#endif

// `cdpp build` defines it from what the sources use: the flags of cdpp_atomic_type.
extern const unsigned cdppTypeFlags;

#endif
