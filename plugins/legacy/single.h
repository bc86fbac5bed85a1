// The one object of a class.
#ifndef CDPP_SINGLE_H
#define CDPP_SINGLE_H

template <class T> struct Singleton {
    static T *Instance() {
        static T *const only = new T();
        return only;
    }
};

#endif
