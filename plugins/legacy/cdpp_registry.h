// How a project registers its types, and how models reach the model file.
#ifndef CDPP_REGISTRY_H
#define CDPP_REGISTRY_H

struct NewFunction {
    Atomic *(*cdppCreate)(const std::string &name);
    // The name of a type that is built into cdpp, if it is one.
    const char *cdppBuiltIn;
};

template <class T> struct NewAtomicFunction : NewFunction {
    NewAtomicFunction() {
        cdppCreate = cdppNew;
        cdppBuiltIn = 0;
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
        }                                                                                          \
    };

class ModelAdmin {
public:
    typedef int AtomicType;
    AtomicType registerAtomic(const NewFunction &function, const std::string &name);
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
}

class MainSimulator {
public:
    static MainSimulator &Instance();

    // The first word of a key, in lower case. It throws if there is none.
    std::string getParameter(const std::string &section, const std::string &key) const;
    bool existsParameter(const std::string &section, const std::string &key) const;

    std::ostream &outputStream();
    std::ostream &logStream();

    // The project defines it.
    void registerNewAtomics();
};

// `cdpp build` defines it from what the sources use: the flags of cdpp_atomic_type.
extern const unsigned cdppTypeFlags;

#endif
