#pragma once

#include "ngspice-glue/attach/layout.h"

namespace ngfault::glue {

// Throws Error if the circuit has no one operating point for all frequencies.
void RejectFrequencyDependentBias(const Layout& layout, abi::LoadedCircuit& circuit);

}  // namespace ngfault::glue
