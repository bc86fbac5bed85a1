#include "mainsimu.h"
#include "modeladm.h"
#include "server.h"

// The name is the one that a model file writes after the @.
void MainSimulator::registerNewAtomics() {
    SingleModelAdm::Instance().registerAtomic(NewAtomicFunction<Server>(), "Server");
}
