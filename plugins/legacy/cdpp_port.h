// Ports.
#ifndef CDPP_PORT_H
#define CDPP_PORT_H

typedef int ModelId;
typedef int PortId;
class Model;
class Port;
typedef std::map<PortId, Port *> PortList;
#ifdef CDPP_VERSION_4
typedef Port Influence;
typedef std::list<const Port *> InfluenceList;
#endif

namespace cdpp {
struct Runtime;
}

class Port {
public:
    Port(const std::string &name, const Model *owner, PortId index)
        : cdppName(name), cdppOwner(owner), cdppIndex(index) {}

    const std::string &name() const { return cdppName; }
    std::string asString() const { return cdppName; }
    // It tells apart the ports of one model.
    PortId id() const { return cdppIndex; }
    const Model &model() const { return *cdppOwner; }
    ModelId modelId() const;

    bool operator==(const Port &other) const;
    bool operator!=(const Port &other) const { return !(*this == other); }

#ifdef CDPP_VERSION_4
    // The ports that it is linked to, within the enclosing model.
    const InfluenceList &influences() const;

private:
    mutable InfluenceList cdppInfluences;
#endif

private:
    std::string cdppName;
    const Model *cdppOwner;
    PortId cdppIndex;
};

#endif
