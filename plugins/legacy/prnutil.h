// Prints the standard containers.
#ifndef CDPP_PRNUTIL_H
#define CDPP_PRNUTIL_H

template <class T> std::ostream &operator<<(std::ostream &stream, const std::list<T> &items) {
    typedef typename std::list<T>::const_iterator Item;
    for (Item item = items.begin(); item != items.end(); ++item) stream << *item << ' ';
    return stream;
}

template <class A, class B> std::ostream &operator<<(std::ostream &stream, const std::pair<A, B> &both) {
    return stream << "First: " << both.first << "\nSecond: " << both.second << '\n';
}

template <class A, class B> std::ostream &operator<<(std::ostream &stream, const std::map<A, B> &entries) {
    typedef typename std::map<A, B>::const_iterator Entry;
    for (Entry entry = entries.begin(); entry != entries.end(); ++entry) {
        stream << entry->first << " = " << entry->second << '\n';
    }
    return stream;
}

#endif
