// The class Ini of CD++ 4.
#include "cdpp_runtime.h"

#include <numeric>

Ini &Ini::parse(std::istream &stream) {
    std::string section, key;
    for (std::string line; std::getline(stream, line);) {
        std::istringstream words(line.substr(0, line.find('%')));
        for (std::string word; words >> word;) {
            const size_t colon = word.find(':');
            // A time has colons too.
            const bool startsWithKey = colon != std::string::npos && !isNumeric(word.substr(0, colon));
            if (word.front() == '[' && word.back() == ']' && word.find(',') == std::string::npos) {
                addGroup(section = word.substr(1, word.size() - 2));
            } else if (startsWithKey) {
                addDefinition(section, key = word.substr(0, colon));
                if (colon + 1 < word.size()) addId(section, key, word.substr(colon + 1));
            } else if ((words >> std::ws).peek() == ':' && !isNumeric(word)) {
                words.ignore();
                addDefinition(section, key = word);
            } else {
                addId(section, key, word);
            }
        }
    }
    return *this;
}

Ini &Ini::parse(const std::string &file) {
    std::ifstream stream(file);
    return parse(stream);
}

Ini &Ini::save(std::ostream &stream) {
    for (const auto &section : cdppSections) {
        stream << '[' << section.first << "]\n";
        for (const auto &key : section.second) {
            stream << key.first << " :";
            for (const std::string &word : key.second) stream << ' ' << word;
            stream << '\n';
        }
    }
    return *this;
}

Ini &Ini::save(const std::string &file) {
    std::ofstream stream(file);
    return save(stream);
}

const Ini::DefList &Ini::group(const std::string &section) const {
    if (!exists(section)) throw IniRequestException("there is no section [" + section + "]");
    return cdppSections.at(lowerCase(section));
}

const Ini::IdList &Ini::definition(const std::string &section, const std::string &key) const {
    if (!exists(section, key)) throw IniRequestException("the section [" + section + "] has no key `" + key + "`");
    return group(section).at(lowerCase(key));
}

bool Ini::exists(const std::string &section) const { return cdppSections.count(lowerCase(section)) != 0; }

bool Ini::exists(const std::string &section, const std::string &key) const {
    return exists(section) && group(section).count(lowerCase(key)) != 0;
}

std::string Ini::join(const IdList &words) { return std::accumulate(words.begin(), words.end(), std::string()); }

Ini &Ini::addGroup(const std::string &section) {
    cdppSections[lowerCase(section)];
    return *this;
}

Ini &Ini::addDefinition(const std::string &section, const std::string &key) {
    cdppSections[lowerCase(section)][lowerCase(key)];
    return *this;
}

Ini &Ini::addId(const std::string &section, const std::string &key, const std::string &word) {
    cdppSections[lowerCase(section)][lowerCase(key)].push_back(lowerCase(word));
    return *this;
}
