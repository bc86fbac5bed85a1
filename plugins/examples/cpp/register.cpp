#include "mainsimu.h"
#include "modeladm.h"

#include "generat.h"
#include "kiln.h"

void MainSimulator::registerNewAtomics() {
    SingleModelAdm::Instance().registerAtomic(NewAtomicFunction<Generator>(), "Potter");
    SingleModelAdm::Instance().registerAtomic(NewAtomicFunction<Kiln>(), "Kiln");
}
