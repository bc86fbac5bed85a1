// The reader of CD++ 4 for files like model files, with which a model can read its own.
#ifndef CDPP4_INI_H
#define CDPP4_INI_H

// Sections of keys, each with its words. All are in lower case, and what is missing throws.
class Ini {
public:
    typedef std::list<std::string> IdList;
    typedef std::map<std::string, IdList> DefList;
    typedef std::map<std::string, DefList> GroupList;

    Ini &parse(std::istream &stream);
    Ini &parse(const std::string &file);
    Ini &save(std::ostream &stream);
    Ini &save(const std::string &file);

    const GroupList &groupList() const { return cdppSections; }
    const DefList &group(const std::string &section) const;
    const IdList &definition(const std::string &section, const std::string &key) const;
    bool exists(const std::string &section) const;
    bool exists(const std::string &section, const std::string &key) const;
    static std::string join(const IdList &words);

    Ini &addGroup(const std::string &section);
    Ini &addDefinition(const std::string &section, const std::string &key);
    Ini &addId(const std::string &section, const std::string &key, const std::string &word);

private:
    GroupList cdppSections;
};

#endif
